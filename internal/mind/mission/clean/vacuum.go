package clean

import (
	"strconv"

	"github.com/spazzino/spazzino/internal/maps/jobmap"
	"github.com/spazzino/spazzino/internal/mind/mission"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// sweep is Next for a vacuum, whose navigator plans the whole job and ends it on the dock.
func (j *Job) sweep(r *mission.Robot) mission.Action {
	switch {
	case j.Sweep == "":
		j.Sweep = r.JobMap.FloorID + "-" + strconv.FormatInt(r.Now.UnixMilli(), 36)
		r.JobMap.Sweep, r.JobMap.Unreached = &jobmap.Sweep{Job: j.Sweep}, nil
	case r.Arrived:
		j.Ending = &mission.Travel{}
		return mission.Finish{SaveMap: true}
	}
	return mission.Navigate{Task: topics.Navigate{Task: topics.TaskClean, Job: j.Sweep, Only: j.Names}}
}
