package clean

import (
	"math"
	"strconv"
	"strings"

	"github.com/spazzino/spazzino/internal/maps/savedmap"
	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// spotSide is the side of a spot, in metres.
const spotSide = 1.5

// Part is a room, a zone or a spot. A job finishes one before it begins the next.
type Part struct {
	Name  string      `json:"name"`
	Rects []grid.Rect `json:"rects"`
	// Unsaved marks a zone or a spot.
	Unsaved bool `json:"unsaved,omitempty"`
	// Zone is a zone as it was drawn, for a vacuum.
	Zone *topics.Area `json:"zone,omitempty"`
}

// findParts returns what a command names, in the order in which it is cleaned.
func findParts(r *mission.Robot, order topics.StartClean) ([]Part, error) {
	if (len(order.Rooms) > 0 || order.Partial()) && r.Saved.Floor == nil {
		return nil, topics.Refuse(topics.CodeNotOnMap, "There is no saved map to find rooms on. Clean the whole floor once.")
	}
	var parts []Part
	for _, name := range order.Rooms {
		rects, err := r.Saved.FindRooms([]string{name})
		if err != nil {
			return nil, err
		}
		parts = append(parts, Part{Name: r.Saved.RoomName(name), Rects: rects})
	}
	for i, zone := range order.Zones {
		zone.Name = "Zone " + strconv.Itoa(i+1)
		checked, _, err := savedmap.CheckAreas([]topics.Area{zone}, nil)
		if err != nil {
			return nil, err
		}
		parts = append(parts, Part{zone.Name, savedmap.Cells(checked[0]), true, &checked[0]})
	}
	if spot := order.Spot; spot != nil {
		around := int(math.Round((spotSide/max(r.Body.CellSize, 0.05) - 1) / 2))
		parts = append(parts, Part{"Spot", []grid.Rect{topics.Area{From: *spot, To: *spot}.Rect().Grow(max(1, around))}, true, nil})
	}
	for _, part := range parts[len(order.Rooms):] {
		if count(r.Saved.Floor, part.Rects, grid.State.Free) == 0 {
			return nil, topics.Refuse(topics.CodeNotOnMap, "The %s has no known floor. Draw it on the floor.", strings.ToLower(part.Name))
		}
	}
	return parts, nil
}

// count counts the cells within some rectangles that are in a wanted state.
func count(m *grid.Map, within []grid.Rect, wanted func(grid.State) bool) (n int) {
	for cell, state := range m.All() {
		if wanted(state) && contains(within, cell) {
			n++
		}
	}
	return n
}

// present returns what the job is cleaning now; nil for the whole floor.
func (j *Job) present() []grid.Rect {
	if len(j.Parts) == 0 {
		return j.Rooms
	}
	return j.Parts[j.Part].Rects
}

// advance goes on to the next part, or to the next pass, and reports whether there is one.
func (j *Job) advance(r *mission.Robot) bool {
	switch {
	case j.Part+1 < len(j.Parts):
		j.Part++
	case j.Pass+1 < j.Passes:
		j.Part, j.Pass = 0, j.Pass+1
		r.JobMap.Restore()
		r.JobMap.Map.Replace(grid.Cleaned, grid.Floor)
		r.JobMap.Enter(r.Pose.Cell)
	default:
		return false
	}
	j.Waits, j.Rounds, j.Course = 0, 0, mission.Course{}
	return true
}

// Scope implements mission.Mission.
func (j *Job) Scope() mission.Scope {
	scope := mission.Scope{Cleans: true, Pass: j.Pass + 1, Passes: max(1, j.Passes)}
	for _, part := range j.Parts {
		scope.Rooms = append(scope.Rooms, part.Name)
	}
	return scope
}
