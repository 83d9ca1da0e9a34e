package lamp

import (
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Switch is what every lamp has in common: it follows the orders, and goes off
// by itself when an order lapses or the broker is lost. The zero value is off.
type Switch struct {
	On    bool
	offAt time.Time
}

// Topics implements actor.Actor.
func (s *Switch) Topics() []string { return []string{topics.Lamp{}.Topic()} }

// Deadline implements actor.Actor.
func (s *Switch) Deadline() time.Time { return s.offAt }

// Follow takes any event, and reports whether On has changed.
func (s *Switch) Follow(c *actor.Context, event any) bool {
	was := s.On
	switch e := event.(type) {
	case topics.Lamp:
		*s = Switch{On: e.On}
		if e.On && e.HoldMs > 0 {
			s.offAt = c.Now.Add(time.Duration(e.HoldMs) * time.Millisecond)
		}
	case actor.Disconnected, actor.Shutdown:
		*s = Switch{}
	}
	if c.Due(s.offAt) {
		*s = Switch{}
	}
	return s.On != was
}

// Mock is a lamp that only says what it would show.
type Mock struct{ Switch }

// Handle implements actor.Actor.
func (m *Mock) Handle(c *actor.Context, event any) {
	if _, connected := event.(actor.Connected); m.Follow(c, event) || connected {
		c.Send(topics.HueMockState{On: m.On})
	}
}
