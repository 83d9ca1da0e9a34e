package actor

import (
	"time"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// SensorPeriod is the time between the readings of a thermometer or a clock.
const SensorPeriod = time.Second

// Periodic says when a sensor publishes: every period, and at once for a mind that has just come online.
type Periodic struct{ next time.Time }

// Topics implements Actor.
func (p *Periodic) Topics() []string {
	return []string{topics.Presence{Service: topics.RobotMind}.Topic()}
}

// Deadline implements Actor.
func (p *Periodic) Deadline() time.Time { return p.next }

// Due reports whether to publish after an event, and if so starts the next period.
func (p *Periodic) Due(c *Context, event any, period time.Duration) bool {
	if _, tick := event.(Tick); tick && !c.Due(p.next) {
		return false
	}
	p.next = c.Now.Add(period)
	return true
}
