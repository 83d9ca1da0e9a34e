// Package clean is the cleaning mission: cover the floor, try the suspected
// obstacles again, and go to the end-point.
package clean

import (
	"slices"

	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Kinds holds the mission of startClean.
var Kinds = []mission.Kind{{
	Name: "clean", Command: topics.StartClean{}, AtStart: true, AnyBody: true, AnyFloor: true,
	New: func(command topics.Command, r *mission.Robot) (mission.Mission, error) {
		return New(r, command.(topics.StartClean))
	},
	Blank: func() mission.Mission { return &Job{} },
	Resumes: func(command topics.Command) bool {
		start := command.(topics.StartClean)
		return !start.Fresh && len(start.Rooms) == 0 && !start.Partial() && start.Passes <= 1
	},
	HomeFirst: func(command topics.Command) bool { return command.(topics.StartClean).HomeFirst },
}}

// Job is a cleaning job. It is stored as JSON.
type Job struct {
	mission.Defaults
	// Rooms is what to clean; the whole floor if empty.
	Rooms  []grid.Rect    `json:"rooms,omitempty"`
	Begun  bool           `json:"begun,omitempty"`
	Course mission.Course `json:"course"`
	// AwaitsTour says that the job goes by quick tours until the saved map has its thorough one.
	AwaitsTour bool `json:"awaitsTour,omitempty"`
	// Covered says that the planner has found nothing more to do.
	Covered bool `json:"covered,omitempty"`
	// Waits counts the tries at a blocked way since the count of cleaned cells was WaitsAt.
	Waits   int `json:"waits,omitempty"`
	WaitsAt int `json:"waitsAt,omitempty"`
	// Rounds counts the extra tries at obstacles that look loose. Thorough says that every obstacle has had a second one.
	Rounds   int      `json:"rounds,omitempty"`
	Thorough bool     `json:"thorough,omitempty"`
	Standby  *Standby `json:"standby,omitempty"`
	// Ending is the drive to the end-point, once all is clean.
	Ending *mission.Travel `json:"ending,omitempty"`
	// Stuck says that the job gave up, so that resuming it tries every obstacle again.
	Stuck bool `json:"stuck,omitempty"`

	// Parts divide the Rooms. Part and Pass count, from 0, where the job is.
	Parts  []Part `json:"parts,omitempty"`
	Part   int    `json:"part,omitempty"`
	Pass   int    `json:"pass,omitempty"`
	Passes int    `json:"passes,omitempty"`
	// Doors are the drives to those that were shut in the last job.
	Doors []mission.Travel `json:"doors,omitempty"`
	// Sweep is what a vacuum's navigator calls the job.
	Sweep string `json:"sweep,omitempty"`

	stage topics.Stage
}

// New returns a job that cleans what a command names, or else the whole floor.
func New(r *mission.Robot, order topics.StartClean) (*Job, error) {
	parts, err := findParts(r, order)
	j := &Job{Parts: parts, Passes: order.Passes}
	for _, part := range parts {
		j.Rooms = append(j.Rooms, part.Rects...)
	}
	if len(parts) == 0 {
		for _, door := range r.Saved.Doors {
			j.Doors = append(j.Doors, mission.Travel{To: door, Waits: mission.MaxWaits})
		}
	}
	return j, err
}

// tourShare is the share of the floor from which on a job keeps to its quick tours. The thorough one would cross too much that is done.
const tourShare = 0.25

// Next implements mission.Mission.
func (j *Job) Next(r *mission.Robot) mission.Action {
	if r.IsVacuum() {
		return j.sweep(r)
	}
	action := j.next(r)
	if _, drives := action.(mission.Drive); drives {
		j.stage = topics.StageCleaning
	} else if j.stage == "" {
		j.stage = topics.StagePlanning
	}
	if j.Ending != nil {
		j.stage = topics.StageReturning
	}
	return action
}

// Stage implements mission.Mission: a grid robot is planning until its first move.
func (j *Job) Stage() topics.Stage { return j.stage }

// Stopped implements mission.Mission.
func (j *Job) Stopped(*mission.Robot, *topics.Refusal) { j.stage = "" }

func (j *Job) next(r *mission.Robot) mission.Action {
	if !j.Begun {
		j.Begun, j.AwaitsTour = true, r.Saved.Floor != nil && len(j.Rooms) == 0
	}
	if drive, ok := j.tryDoors(r); ok {
		return drive
	}
	if j.AwaitsTour && r.Saved.Tour != nil {
		j.AwaitsTour = false
		if cleaned, floor := r.JobMap.Progress(); *r.Saved.Tour != "" && float64(cleaned-1) < tourShare*float64(floor) {
			// The planner fits the tour to the robot's pose, to what is done, and to the obstacles due for another try.
			j.Course.Rest = grid.Route{Moves: *r.Saved.Tour}
			return j.plan(r)
		}
	}
	if j.Stuck {
		r.JobMap.RecheckAll()
		*j = Job{Rooms: j.Rooms, Parts: j.Parts, Pass: j.Pass, Passes: j.Passes, Begun: true}
	}
	if j.Ending != nil {
		return j.end(r)
	}
	if j.Standby != nil {
		return j.standBy(r)
	}
	if drive, ok := j.Course.Next(r); ok {
		drive.Selective = r.Selective && !j.Thorough
		return drive
	}
	if !j.Covered {
		return j.plan(r)
	}
	j.Covered = false
	return j.afterCovering(r)
}

func (j *Job) plan(r *mission.Robot) mission.Action {
	return mission.Ask{
		Question: topics.Plan{
			Goal: topics.GoalCover, Map: j.confine(r.JobMap.Map), Pose: r.Pose, End: destination(r),
			Rest: j.Course.Rest, SonarRange: r.Body.SonarRange, Strategy: r.Strategy,
		},
		Then: func(reply topics.Reply) error {
			j.Course.Set(r, reply.Moves)
			j.Covered = reply.OK && reply.Moves == ""
			return reply.Err()
		},
	}
}

// afterCovering decides what follows when no work is within reach.
func (j *Job) afterCovering(r *mission.Robot) mission.Action {
	if cleaned, _ := r.JobMap.Progress(); cleaned != j.WaitsAt {
		j.Waits, j.Rounds, j.WaitsAt = 0, 0, cleaned
	}
	if j.Waits < j.patience(r) {
		j.Waits++
		r.JobMap.Restore()
		return mission.Wait{For: mission.WaitTime}
	}
	if action := j.recheck(r); action != nil {
		return action
	}
	if j.advance(r) {
		return j.plan(r)
	}
	j.noteMissed(r)
	j.Ending = &mission.Travel{To: destination(r)}
	return j.end(r)
}

func (j *Job) end(r *mission.Robot) mission.Action {
	if hasEndPoint(r) && r.JobMap.End == nil && len(j.Rooms) == 0 {
		return j.barred(r)
	}
	switch action := j.Ending.Next(r).(type) {
	case mission.Finish:
		return mission.Finish{SaveMap: len(j.Rooms) == 0}
	case mission.GiveUp:
		return j.barred(r)
	default:
		return action
	}
}

// barred gives up on the end-point, but not before every obstacle has been tried twice.
func (j *Job) barred(r *mission.Robot) mission.Action {
	if r.Recheck && r.Selective && !j.Thorough {
		return j.recheckAll(r)
	}
	j.Stuck = true
	return mission.GiveUp{Why: topics.Refuse(topics.CodeObstacle,
		"An obstacle bars the way to the end-point. The floor on this side is clean. Clear the way, and start again.")}
}

func hasEndPoint(r *mission.Robot) bool { return slices.Contains(r.Body.WallSonars, topics.EndSonar) }

// destination is the end-point if there is one and it has been found, else the start-point.
func destination(r *mission.Robot) grid.Cell {
	if hasEndPoint(r) && r.JobMap.End != nil {
		return *r.JobMap.End
	}
	return grid.Cell{}
}
