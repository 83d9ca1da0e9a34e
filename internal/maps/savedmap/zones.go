package savedmap

import (
	"slices"

	"github.com/spazzino/spazzino/internal/files/typed"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// roomName returns the name of a room as its first area spells it.
func (m *Map) roomName(name string) string {
	for _, room := range m.Rooms {
		if typed.SameName(room.Name, name) {
			return room.Name
		}
	}
	return name
}

// Locate gives a vacuum's task this map: its id, and its rooms and no-go areas in metres.
func (m *Map) Locate(task topics.Navigate, cellSize float64) topics.Navigate {
	task.Floor, task.Only = m.FloorID, slices.Clone(task.Only)
	for i, name := range task.Only {
		task.Only[i] = m.roomName(name)
	}
	for _, room := range m.Rooms {
		name := m.roomName(room.Name)
		i := slices.IndexFunc(task.Rooms, func(z topics.Zone) bool { return z.Name == name })
		if i < 0 {
			i, task.Rooms = len(task.Rooms), append(task.Rooms, topics.Zone{Name: name})
		}
		task.Rooms[i].Areas = append(task.Rooms[i].Areas, geom.Outline(room.Rect(), cellSize))
	}
	for _, fence := range m.Fences() {
		task.NoGo = append(task.NoGo, geom.Outline(fence, cellSize))
	}
	return task
}
