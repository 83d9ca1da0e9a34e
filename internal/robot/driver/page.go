package driver

import (
	"math"
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/robot/driver/unibo"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// sonarSlack is how much longer than its period a wall sonar may take on a slow page.
const sonarSlack = 300 * time.Millisecond

// Page is what W-Env and VirtualRobot share: a world in a browser page, whose
// clock may run fast if the page is our own simulator, and its wall sonars.
//
// Those cannot be asked. One reports as soon as the robot is in its beam, and
// then once a period. So a sonar that has been silent for longer does not see
// the robot, and only one that has spoken lately is worth waiting for.
type Page struct {
	body    topics.Body
	session *Session
	rested  time.Time
	last    map[string]report // of the sonars in body
}

type report struct {
	topics.Reading
	at time.Time
}

// NewPage begins to follow a page that has just been reached.
func NewPage(body topics.Body, s *Session) *Page {
	p := &Page{body: body, session: s, rested: time.Now(), last: map[string]report{}}
	for _, name := range body.WallSonars {
		p.last[name] = report{at: p.rested} // it may have spoken just before we came
	}
	return p
}

// WallTime converts a time on the page's clock to ours.
func (p *Page) WallTime(d time.Duration) time.Duration { return p.body.WallTime(Ms(d)) }

// PageTime is the inverse of WallTime.
func (p *Page) PageTime(d time.Duration) time.Duration {
	return time.Duration(float64(d) * p.body.Speed)
}

// Hear takes a sonar's report, and passes it on.
func (p *Page) Hear(s unibo.Sonar, at time.Time) {
	cells := s.Distance / unibo.Units(unibo.Speed, Duration(p.body.StepMs))
	r := topics.Reading{Sonar: unibo.SonarName(s.Name), Distance: math.Round(cells*p.body.CellSize*10_000) / 100}
	if r.Sonar == topics.FrontSonar || topics.CheckName(r.Sonar) != nil || math.IsInf(r.Distance, 0) {
		return
	}
	if slices.Contains(p.body.WallSonars, r.Sonar) {
		p.last[r.Sonar] = report{r, at}
	}
	p.session.Sensed(r)
}

// Look returns what the wall sonars read of the robot, which has just come to
// rest after an order. It calls hear to take in one more message by a deadline.
func (p *Page) Look(o Order, hear func(deadline time.Time) error) ([]topics.Reading, error) {
	if o.Move.Drives() {
		p.rested = time.Now()
	}
	var readings []topics.Reading
	for _, name := range p.body.WallSonars {
		for !Closed(o.Halt) {
			last := p.last[name]
			due := last.at.Add(p.WallTime(unibo.SonarPeriod) + sonarSlack)
			if !time.Now().Before(due) {
				break
			}
			if last.Sonar != "" && !last.at.Before(p.rested) {
				readings = append(readings, last.Reading)
				break
			}
			if err := hear(due); err != nil {
				return nil, err
			}
		}
	}
	return readings, nil
}
