package mind

import (
	"math"
	"time"

	"github.com/spazzino/spazzino/internal/nav"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	// Until a job has run on a saved map, a cell is taken to cost this many steps of a grid robot, or a vacuum this many seconds.
	stepsPerCell, secondsPerCell = 2, 2
	// priorShare is the share of the floor for which the expected pace counts, beside the job's own.
	priorShare = 0.3
)

// estimate is the time that a job has left. It changes only with the count of cleaned cells, and so costs no messages.
type estimate struct {
	cleaned, seconds int
}

// secondsLeft returns the estimate for the running cleaning job, or 0 if there is none.
func (e *executive) secondsLeft(now time.Time, robot nav.Status, cleaned, floor int) int {
	r := e.running
	if r == nil || r.task != e.memory.Job || !e.memory.Mapped {
		return 0
	}
	scope := r.Mission.Scope()
	done, all := (scope.Pass-1)*floor+cleaned, scope.Passes*floor
	if !scope.Cleans || all == 0 {
		return 0
	}
	if r.estimate.seconds == 0 || r.estimate.cleaned != done {
		prior := priorShare * float64(floor)
		pace := (prior*e.expectedPace(robot.Body) + r.Record.Seconds + now.Sub(r.since).Seconds()*robot.Body.Speed) / (prior + float64(done))
		r.estimate = estimate{done, max(1, int(math.Round(pace*float64(all-done))))}
	}
	return r.estimate.seconds
}

// expectedPace returns the seconds that a cell took in the last such job on this map. The first, which explored, is no guide.
func (e *executive) expectedPace(body topics.Body) float64 {
	for _, job := range e.history.jobs {
		alike := job.Mission == e.running.Kind && job.Map == e.maps.inUse.Name && job.Rooms == nil
		if alike && e.maps.inUse.Runs > 1 && job.Outcome == topics.Finished && job.Cleaned > 0 {
			return job.Seconds / float64(job.Cleaned*max(1, job.Passes))
		}
	}
	if body.Base != nil {
		return secondsPerCell
	}
	return stepsPerCell * body.StepMs / 1000
}
