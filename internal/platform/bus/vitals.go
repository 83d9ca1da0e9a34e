package bus

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/spazzino/spazzino/internal/platform/health"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// stuckAfter is how long the loop may go without a turn. It takes one every repeatEvery at least.
const stuckAfter = 3 * repeatEvery

// vitals is what a monitor sees of a loop.
type vitals struct {
	service, robot string

	online                                    atomic.Bool
	connections, received, refused, published atomic.Int64

	mutex    sync.Mutex
	lastTurn time.Time
	mind     *topics.MindState // nil in any other service
}

func (v *vitals) turn() {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	v.lastTurn = time.Now()
}

func (v *vitals) sent(m topics.Message) {
	v.published.Add(1)
	if state, ok := m.(topics.MindState); ok {
		v.mutex.Lock()
		defer v.mutex.Unlock()
		v.mind = new(state)
	}
}

// Health implements monitor.Part.
func (v *vitals) Health() (name, trouble string) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	switch silence := time.Since(v.lastTurn); {
	case !v.online.Load():
		trouble = "not connected to the broker"
	case silence > stuckAfter:
		trouble = "stuck for " + silence.Round(time.Second).String()
	}
	return v.service, trouble
}

// Samples implements monitor.Part.
func (v *vitals) Samples() []health.Sample {
	var samples []health.Sample
	add := func(name, help string, value float64, labels ...string) {
		labels = append([]string{"robot", v.robot, "service", v.service}, labels...)
		samples = append(samples, health.Sample{Name: "spazzino_" + name, Help: help, Value: value, Labels: labels})
	}
	add("connected", "Whether the service is connected to the broker.", health.Flag(v.online.Load()))
	add("connections_total", "Connections made to the broker.", float64(v.connections.Load()))
	add("messages_received_total", "Messages received.", float64(v.received.Load()))
	add("messages_published_total", "Messages published, besides presence.", float64(v.published.Load()))
	add("commands_refused_total", "Commands that were malformed, too large, retained or too fast.", float64(v.refused.Load()))

	v.mutex.Lock()
	defer v.mutex.Unlock()
	if mind := v.mind; mind != nil {
		for _, state := range []topics.Activity{topics.Idle, topics.Working, topics.Stopped, topics.Finished} {
			add("state", "What the robot is doing: 1 for one of the states.", health.Flag(mind.State == state), "state", string(state))
		}
		add("pose_uncertain", "Whether a person must confirm where the robot is.", health.Flag(mind.Uncertain))
		add("cleaned_cells", "Cells cleaned in this job.", float64(mind.Cleaned))
		add("floor_cells", "Cells of floor known so far.", float64(mind.Floor))
	}
	return samples
}
