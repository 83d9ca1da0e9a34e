package homeassistant

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// none is the state of a text sensor with nothing to say.
const none = "none"

// headline is the part of the status that is published without delay.
type headline struct {
	State   string `json:"state"`
	Reason  string `json:"reason"`
	Detail  string `json:"detail"`
	Refusal string `json:"refusal"`
}

// status is the payload of the state topic.
type status struct {
	headline
	// Progress is in percent, and null during a job on a floor of unknown size.
	Progress *int    `json:"progress"`
	Area     float64 `json:"area"`
	// Segments are the rooms, by id. A room's id is its name.
	Segments map[string]string `json:"segments"`
}

func (b *Bridge) status() status {
	s := status{
		headline: headline{
			State: activity(b.mind), Reason: cmp.Or(string(b.mind.Reason), none), Detail: b.mind.Detail,
			Refusal: fmt.Sprintf("%.255s", cmp.Or(b.refusal, none)), // the most that a sensor holds
		},
		Progress: progress(b.mind), Area: math.Round(float64(b.mind.Cleaned)*b.floor.CellSize*b.floor.CellSize*100) / 100,
		Segments: map[string]string{},
	}
	listed := map[string]bool{}
	for _, room := range b.rooms {
		if key := strings.ToLower(room.Name); !listed[key] {
			listed[key], s.Segments[room.Name] = true, room.Name
		}
	}
	return s
}

// activity returns one of the six states of a vacuum.
func activity(s topics.MindState) string {
	stopped := s.State == topics.Stopped
	switch {
	case s.State == topics.Working && s.Mission == "home":
		return "returning"
	case s.State == topics.Working:
		return "cleaning"
	case stopped && s.Reason != topics.CodeUser && s.Reason != topics.CodeShutdown:
		return "error"
	case s.Pose.Cell == grid.Cell{} && (!stopped || s.Paused == ""):
		return "docked"
	case s.Paused != "":
		return "paused"
	}
	return "idle"
}

func progress(s topics.MindState) *int {
	onErrand := s.Mission == "home" || s.Mission == "goto" || s.Mission == topics.PilotMission
	if !s.Mapped && (s.Paused != "" || s.State == topics.Working && !onErrand) {
		return nil
	}
	return new(min(100, 100*s.Cleaned/max(1, s.Floor)))
}
