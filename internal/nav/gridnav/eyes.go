package gridnav

import (
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/robot/move"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// earlySightings is how many sightings are kept for a move whose answer is still on its way.
const earlySightings = 8

// eyes pairs a move with the sighting taken where it ended. The two travel by
// different services, and waiting for both makes a job's moves independent of
// which comes first.
type eyes struct {
	// open says that sighting holds for the present pose.
	open     bool
	sighting topics.Sighting

	awaited  string
	deadline time.Time
	heard    []topics.Sighting
}

func (e *eyes) close() { *e = eyes{heard: e.heard} }

// await waits for the meaning of a scan. With no scan, no sonar had anything to say.
func (e *eyes) await(c *actor.Context, scan string) {
	if e.open = scan == ""; !e.open {
		e.awaited, e.deadline = scan, c.Now.Add(move.Grace)
	}
}

func (e *eyes) hear(s topics.Sighting) {
	if s.Scan != "" {
		e.heard = append(e.heard[max(0, len(e.heard)+1-earlySightings):], s)
	}
}

// arrived reports, once, that the awaited sighting is here.
func (e *eyes) arrived() bool {
	i := slices.IndexFunc(e.heard, func(s topics.Sighting) bool { return s.Scan == e.awaited })
	if i >= 0 {
		*e = eyes{open: true, sighting: e.heard[i]}
	}
	return i >= 0
}
