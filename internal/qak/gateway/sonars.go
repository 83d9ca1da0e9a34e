package gateway

import (
	"math"
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/robot/driver/unibo"
	"github.com/spazzino/spazzino/pkg/qak"
	topics "github.com/spazzino/spazzino/proto-topics"
)

var sonarTopics = []string{topics.Scan{}.Topic(), topics.Distance{}.Topic()}

// relaySonars passes readings on as the courses' events.
func (b *Bridge) relaySonars(c *actor.Context, event any) {
	switch e := event.(type) {
	case topics.Distance:
		b.emit(c, "sonardata", qak.Term("distance", whole(*e.Cm)))
	case topics.Scan:
		var told []string // a scan may repeat a sonar, and its last reading is the newest
		for _, reading := range slices.Backward(e.Readings) {
			if !slices.Contains(told, reading.Sonar) {
				told = append(told, reading.Sonar)
				b.relayReading(c, reading, e.Cell)
			}
		}
	}
}

func (b *Bridge) relayReading(c *actor.Context, reading topics.Reading, cell float64) {
	if reading.Sonar == topics.FrontSonar {
		b.emit(c, "sonarRobot", qak.Term("sonar", whole(reading.Distance)))
		return
	}
	// A wall sonar speaks in the units of the courses' scenes, for which their programs have thresholds.
	step := time.Duration(b.robot.body.StepMs * float64(time.Millisecond))
	units := whole(reading.Distance / cell * unibo.Units(unibo.Speed, step))
	content := qak.Term("sonar", -units)
	b.emit(c, "sonardata", content)
	b.update(basicRobot, content)
	b.emit2018(c, "sonar", false, qak.Quote(reading.Sonar), "player", max(units, -units))
}

// whole rounds to a number that the courses' programs can read.
func whole(x float64) int { return int(math.Round(max(-math.MaxInt32, min(x, math.MaxInt32)))) }
