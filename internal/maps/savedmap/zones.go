package savedmap

import (
	"slices"

	"github.com/spazzino/spazzino/internal/files/typed"
	"github.com/spazzino/spazzino/pkg/geom"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// RoomName returns the name of a room as its first area spells it.
func (m *Map) RoomName(name string) string {
	for _, room := range m.Rooms {
		if typed.SameName(room.Name, name) {
			return room.Name
		}
	}
	return name
}

// RoomNames lists each room once.
func (m *Map) RoomNames() (names []string) {
	for _, room := range m.Rooms {
		if name := m.RoomName(room.Name); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// RoomAt returns the name of the room that holds a cell, or "".
func (m *Map) RoomAt(cell grid.Cell) string {
	for _, room := range m.Rooms {
		if room.Rect().Contains(cell) && polygon(room).Contains(centre(cell)) {
			return m.RoomName(room.Name)
		}
	}
	return ""
}

// Locate gives a vacuum's task this map: its id, and its rooms and no-go areas in metres.
func (m *Map) Locate(task topics.Navigate, cellSize float64) topics.Navigate {
	task.Floor = m.FloorID
	for _, room := range m.Rooms {
		name := m.RoomName(room.Name)
		i := slices.IndexFunc(task.Rooms, func(z topics.Zone) bool { return z.Name == name })
		if i < 0 {
			i, task.Rooms = len(task.Rooms), append(task.Rooms, topics.Zone{Name: name})
		}
		task.Rooms[i].Areas = append(task.Rooms[i].Areas, InMetres(room, cellSize)...)
	}
	task.NoGo = append(task.NoGo, m.NoGoInMetres(cellSize)...)
	return task
}

// NoGoInMetres returns what a vacuum must keep out of. Its map is never an imported one.
func (m *Map) NoGoInMetres(cellSize float64) (polygons []geom.Polygon) {
	for _, area := range m.NoGo {
		if !area.Off {
			polygons = append(polygons, InMetres(area, cellSize)...)
		}
	}
	return polygons
}
