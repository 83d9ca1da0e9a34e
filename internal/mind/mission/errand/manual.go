package errand

import (
	"time"

	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// drive lets a person drive. Only startDrive begins it, so a steer that comes after a Stop moves nothing.
var drive = mission.Kind{
	Name: "manual", Command: topics.StartDrive{}, AnyBody: true, Commands: []topics.Command{topics.Steer{}},
	New: func(_ topics.Command, r *mission.Robot) (mission.Mission, error) { return &manual{heard: r.Now}, nil },
}

type manual struct {
	mission.Defaults
	steer topics.Steer
	heard time.Time
}

// Obey implements mission.Mission.
func (m *manual) Obey(r *mission.Robot, command topics.Command) error {
	m.steer, m.heard = command.(topics.Steer), r.Now
	return nil
}

// Next implements mission.Mission. A vacuum's navigator hears each steer itself.
func (m *manual) Next(r *mission.Robot) mission.Action {
	const firm = 0.5
	switch age := r.Now.Sub(m.heard); {
	case r.Arrived || !r.IsVacuum() && age >= topics.DriveIdle:
		return mission.Finish{Idle: true}
	case r.IsVacuum():
		return mission.Navigate{Task: topics.Navigate{Task: topics.TaskManual}}
	case age >= topics.SteerLife || r.Made == grid.Bump:
	case m.steer.Turn >= firm:
		return mission.Drive{Move: grid.TurnLeft}
	case m.steer.Turn <= -firm:
		return mission.Drive{Move: grid.TurnRight}
	case m.steer.Forward >= firm:
		return mission.Drive{Move: grid.Forward, Once: true}
	}
	return mission.Wait{For: time.Duration(float64(m.heard.Add(topics.DriveIdle).Sub(r.Now)) * r.Body.Speed)}
}
