package virtualbus

import (
	"time"

	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Run is the outcome of one job. The moves and Reachable are the simulator's word, and the rest is the mind's.
type Run struct {
	State     topics.Activity `json:"state"`
	Reason    topics.Code     `json:"reason"`
	Detail    string          `json:"detail,omitempty"`
	Moves     string          `json:"moves"`
	Steps     int             `json:"steps"`
	Turns     int             `json:"turns"`
	Bumps     int             `json:"bumps"`
	Cost      int             `json:"cost"`
	Cleaned   int             `json:"cleaned"`
	Reachable int             `json:"reachable"`
}

// RunJob puts the robot on its start-point, facing down, and runs a new job to its end.
func (s *Suite) RunJob(start topics.Command) (Run, error) {
	if s.Simulator.Robot.Moves() != "" {
		if err := s.reset(); err != nil {
			return Run{}, err
		}
	}
	if err := s.Work(start); err != nil {
		return Run{}, err
	}
	route := grid.Route{Moves: s.Simulator.Robot.Moves()}
	_, reachable := s.Simulator.Robot.Coverage()
	return Run{
		State: s.State.State, Reason: s.State.Reason, Detail: s.State.Detail, Moves: route.Moves,
		Steps: route.Count(grid.Forward) + route.Count(grid.Back), Turns: route.Count(grid.TurnLeft) + route.Count(grid.TurnRight),
		Bumps: route.Count(grid.Bump), Cost: route.Cost(), Cleaned: s.State.Cleaned, Reachable: reachable,
	}, nil
}

func (s *Suite) reset() error {
	s.Run(time.Second) // for the next tour to arrive, since cancelling would end its planning
	if err := s.Do(topics.CancelJob{}); err != nil {
		return err
	}
	err := s.Do(topics.PlaceRobot{})
	for tries := 0; err != nil && tries < 600; tries++ { // a cat may be in the way
		s.Run(time.Second)
		err = s.Do(topics.PlaceRobot{})
	}
	if err != nil {
		return err
	}
	s.Run(time.Second)
	return s.Do(topics.ConfirmPose{})
}
