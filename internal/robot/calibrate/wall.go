package calibrate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/robot/driver"
	"github.com/spazzino/spazzino/internal/robot/move"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const wallPlan = `The robot will drive ahead until it meets a wall, and back again, three times.
It should stand on its start-point, facing a wall across clear floor. Stop robot-adapter first.`

const (
	wallRuns = 3
	// longestRun bounds the search for a wall.
	longestRun = 30 * time.Second
	// clearance is the share of a step that is left between the last cell's centre and the wall.
	clearance = 0.2
	// unevenShare is how much of a step the runs may differ by.
	unevenShare = 0.25
)

// againstWall finds the step time at which a whole number of steps fit before the wall ahead.
func (s *session) againstWall() (Times, error) {
	step := driver.Duration(s.body.StepMs)
	var runs []time.Duration
	for range wallRuns {
		run, hit, err := s.travel(topics.MoveForward, longestRun)
		if err == nil {
			_, _, err = s.travel(topics.MoveBack, run)
		}
		switch {
		case err != nil:
			return Times{}, err
		case !hit:
			return Times{}, fmt.Errorf("the robot met no wall in %v: check that its page is open, and turn it towards a nearer one", longestRun)
		case run < step:
			return Times{}, errors.New("the robot is less than a step from the wall: turn it towards clear floor")
		}
		fmt.Fprintf(s.Out, "The wall is %v away.\n", run.Round(time.Millisecond))
		runs = append(runs, run)
	}
	slices.Sort(runs)
	if spread := runs[wallRuns-1] - runs[0]; float64(spread) > unevenShare*float64(step) {
		fmt.Fprintf(s.Out, "The runs differ by %v. Give the page more of the machine, or the robot will lose its way.\n", spread.Round(time.Millisecond))
	}
	run := float64(runs[wallRuns/2])
	cells := cmp.Or(float64(s.Cells), math.Round(run/float64(step)-clearance))
	fmt.Fprintf(s.Out, "That makes %g steps. Its turns are exact, and need no time.\n", cells)
	step, err := checkStep(time.Duration(run / (cells + clearance)))
	return Times{Step: step}, err
}

// travel drives for a time or until it hits something, in moves of a permitted length.
func (s *session) travel(motion topics.Motion, limit time.Duration) (ran time.Duration, hit bool, err error) {
	for limit-ran >= time.Millisecond && !hit && err == nil {
		var moved topics.Moved
		moved, err = s.do(motion, min(limit-ran, move.MaxTime))
		ran, hit = ran+driver.Duration(moved.Ms), moved.Outcome == topics.OutcomeObstacle
	}
	return ran, hit, err
}
