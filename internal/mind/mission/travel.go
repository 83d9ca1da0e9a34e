package mission

import (
	"time"

	"github.com/spazzino/spazzino/pkg/geom"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// A robot whose only way is blocked by something new tries it again this often, this far apart.
const (
	MaxWaits = 24
	WaitTime = 5 * time.Second
)

// Travel takes the robot to a cell by the shortest known way, round whatever
// turns up. It needs no planner, so the robot can come home without one. It is stored as JSON.
type Travel struct {
	Defaults
	To grid.Cell `json:"to"`
	// Facing is the heading to arrive with, if it matters.
	Facing *grid.Heading `json:"facing,omitempty"`
	Course Course        `json:"course"`
	Waits  int           `json:"waits,omitempty"`

	handedOver bool // to a vacuum's navigator
}

// Arrived reports whether the robot is there.
func (t *Travel) Arrived(r *Robot) bool {
	if r.IsVacuum() {
		return t.handedOver && r.Arrived
	}
	return r.Pose.Cell == t.To && (t.Facing == nil || r.Pose.Heading == *t.Facing)
}

// Next implements Mission.
func (t *Travel) Next(r *Robot) Action {
	if t.Arrived(r) {
		return Finish{}
	}
	if r.IsVacuum() {
		return t.navigate(r)
	}
	if drive, ok := t.Course.Next(r); ok {
		return drive
	}
	if route, found := t.route(r); found {
		t.Course.Set(r, route.Moves)
		return Drive{Move: route.Moves[0], Route: route.Moves}
	}
	doubts := len(r.JobMap.Doubts)
	r.JobMap.Restore()
	if _, hope := t.route(r); doubts > 0 && hope && t.Waits < MaxWaits {
		t.Waits++
		return Wait{WaitTime}
	}
	t.Waits = 0
	return GiveUp{topics.Refuse(topics.CodeObstacle, "The way to cell %v is blocked. Clear it, and try again.", t.To)}
}

// navigate sends a vacuum to the middle of the cell, or onto its dock if that is the start-point.
func (t *Travel) navigate(r *Robot) Action {
	t.handedOver = true
	if t.To == (grid.Cell{}) {
		return Navigate{topics.Navigate{Task: topics.TaskDock}}
	}
	task := topics.Navigate{Task: topics.TaskGoTo, To: geom.Centre(t.To, r.Body.CellSize)}
	if t.Facing != nil {
		task.Theta = new(geom.FromGrid(grid.Pose{Heading: *t.Facing}, r.Body.CellSize).Theta)
	}
	return Navigate{task}
}

func (t *Travel) route(r *Robot) (grid.Route, bool) {
	if t.Facing == nil {
		return r.JobMap.Map.Path(r.Pose, t.To)
	}
	return r.JobMap.Map.PathToPose(r.Pose, grid.Pose{Cell: t.To, Heading: *t.Facing})
}
