package gridnav

import (
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/maps/jobmap"
	"github.com/spazzino/spazzino/internal/nav"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// New returns the navigator of a grid robot that stands on its start-point.
func New() nav.Navigator { return &seam{} }

// seam implements nav.Navigator.
type seam struct{ Navigator }

func (s *seam) Handle(c *actor.Context, event any, on *jobmap.Map) nav.Result {
	news := s.Navigator.Handle(c, event, on)
	return nav.Result{Made: news.Made, Failure: news.Trouble}
}

func (s *seam) Status(now time.Time) nav.Status {
	status := nav.Status{
		Body: s.Body(), Connected: s.Connected(), Hindrance: s.Hindrance(now), Moving: s.Moving(), Busy: s.Busy(),
		Pose: s.Footing.Pose, AtStart: s.Footing.Pose.Cell == grid.Cell{} && s.Footing.OffsetMs == 0,
		Uncertain: s.Footing.Uncertain, Sighting: s.Sighting(),
	}
	status.Nearest, status.Offset = s.Nearest()
	return status
}

var (
	awayFromStart = topics.Refuse(topics.CodeNotAtStart,
		"A new job begins at the start-point, and the robot is elsewhere. Send it home first (goHome).")
	unseenAtStart = topics.Refuse(topics.CodeNotAtStart,
		"sonar1 does not see the robot at the start-point. Put it there facing down, and confirm that (confirmPose).")
)

func (s *seam) CheckStart(c *actor.Context) (bool, error) {
	switch {
	case s.Footing.Pose.Cell != grid.Cell{}:
		return true, awayFromStart
	case !slices.Contains(s.Body().WallSonars, topics.StartSonar):
		return true, nil
	case !s.Look(c):
		return false, nil
	case s.Sighting().AtStart:
		return true, nil
	case s.Footing.OffsetMs > 0:
		return true, awayFromStart
	}
	return true, unseenAtStart
}

func (s *seam) Drive(c *actor.Context, goal nav.Goal) {
	s.Navigator.Drive(c, goal.Move, goal.Retry)
	s.Foresee(goal.Route)
}

func (s *seam) Correct(correction nav.Correction) {
	switch correction.Kind {
	case nav.Placed:
		s.Place(Footing{Pose: correction.Pose})
	case nav.Displaced:
		s.Footing.Uncertain = true
	case nav.MapChanged:
		s.Forget()
		s.Place(Footing{Pose: grid.Pose{Heading: s.Footing.Pose.Heading}, Uncertain: s.Footing.Uncertain})
	case nav.Waited:
		s.Blink()
	}
}

func (s *seam) Stored() any { return &s.Footing }
