package explore

import (
	"cmp"
	"slices"

	"github.com/spazzino/spazzino/pkg/grid"
)

// Strategy chooses the unknown cell to try next. The frontier is never empty,
// and lists the cells in order of the drive to them, shortest first. The den is 0,0.
type Strategy func(frontier []grid.Cell) grid.Cell

// DefaultStrategy names the strategy of a command that names none.
const DefaultStrategy = "rings"

// Strategies are by name. To add one, list it here: the retreats, the map and
// the promise never to bump a cell twice do not depend on the choice.
var Strategies = map[string]Strategy{
	DefaultStrategy: func(frontier []grid.Cell) grid.Cell {
		return slices.MinFunc(frontier, func(a, b grid.Cell) int { return cmp.Compare(ring(a), ring(b)) })
	},
	"nearest": func(frontier []grid.Cell) grid.Cell { return frontier[0] },
}

// ring numbers the squares around the den.
func ring(c grid.Cell) int { return max(c.X, -c.X, c.Y, -c.Y) }

// frontier lists the unknown cells that can be tried from a pose, nearest first, and of equals the one ahead.
func frontier(m *grid.Map, from grid.Pose) []grid.Cell {
	var cells []grid.Cell
	for _, cell := range m.Reachable(from.Cell) {
		for _, heading := range [...]grid.Heading{from.Heading, from.Heading.TurnLeft(), from.Heading.TurnRight(), from.Heading.Opposite()} {
			if next := cell.Next(heading); m.At(next) == grid.Unknown {
				cells = append(cells, next)
			}
		}
	}
	return cells
}

// retrace returns the way back along some moves: a half turn, then the moves reversed with left and right swapped.
func retrace(moves string) string {
	back := []grid.Move{grid.TurnLeft, grid.TurnLeft}
	for _, move := range slices.Backward([]grid.Move(moves)) {
		switch move {
		case grid.TurnLeft:
			move = grid.TurnRight
		case grid.TurnRight:
			move = grid.TurnLeft
		}
		back = append(back, move)
	}
	return string(back)
}
