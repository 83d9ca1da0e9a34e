// Package led implements the led service, and drives its GPIO line.
package led

import (
	"fmt"
	"time"

	"github.com/spazzino/spazzino/internal/home/lamp"
	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// retryEvery is how often a line that has failed is set again.
const retryEvery = time.Second

// Line is a GPIO output, on which 1 lights the LED.
type Line interface {
	SetValue(value int) error
	Close() error
}

// LED is the actor. It follows the lamp orders, and stays lit while an alarm holds.
type LED struct {
	// Line starts dark.
	Line Line

	order, alarm lamp.Switch
	state        topics.LEDState
	retryAt      time.Time
}

// Topics implements actor.Actor.
func (l *LED) Topics() []string { return append(l.order.Topics(), topics.Alarm{}.Topic()) }

// Deadline implements actor.Actor.
func (l *LED) Deadline() time.Time {
	return actor.Earliest(l.order.Deadline(), l.alarm.Deadline(), l.retryAt)
}

// Handle implements actor.Actor.
func (l *LED) Handle(c *actor.Context, event any) {
	switch e := event.(type) {
	case topics.Lamp:
		l.order.Follow(c, e)
	case topics.Alarm:
		l.alarm.Follow(c, topics.Lamp(e))
	default:
		l.order.Follow(c, e)
		l.alarm.Follow(c, e)
	}
	state := topics.LEDState{On: l.order.On || l.alarm.On, Alarm: l.alarm.On}
	if state.On != l.state.On || l.state.Problem != "" {
		l.retryAt = time.Time{}
		if err := l.set(state.On); err != nil {
			state.Problem, l.retryAt = err.Error(), c.Now.Add(retryEvery)
			if l.state.Problem == "" {
				c.Notify(err)
			}
		}
	}
	if _, connected := event.(actor.Connected); connected || state != l.state {
		l.state = state
		c.Send(state)
	}
}

func (l *LED) set(on bool) error {
	value := 0
	if on {
		value = 1
	}
	if err := l.Line.SetValue(value); err != nil {
		return fmt.Errorf("cannot switch the LED: %w", err)
	}
	return nil
}
