package vacuum

import (
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

var errNoCells = topics.Refuse(topics.CodeInvalid, "The simulated vacuum has no cells or timed moves. Start the simulator with --household to put things in its way.")

// Service is the simulator's part on the broker: it is seen to be online, and puts the robot back on its dock.
type Service struct{ *Server }

// Topics implements actor.Actor.
func (Service) Topics() []string { return nil }

// Deadline implements actor.Actor.
func (Service) Deadline() time.Time { return time.Time{} }

// Handle implements actor.Actor.
func (s Service) Handle(c *actor.Context, event any) {
	switch e := event.(type) {
	case topics.Drive:
		c.Reply(e.Answer(errNoCells))
	case topics.SetObstacle:
		c.Reply(e.Answer(errNoCells))
	case topics.PlaceRobot:
		s.With((*Simulation).CarryHome)
		c.Reply(e.Answer(nil))
	}
}
