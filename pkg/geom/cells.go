package geom

import (
	"math"

	"github.com/spazzino/spazzino/pkg/grid"
)

// Cell returns the cell that holds p, on a grid of cells with a side of size
// metres. Cell 0,0 is centred on the origin, and a grid's Y grows the other way.
func (p Point) Cell(size float64) grid.Cell {
	return grid.Cell{X: int(math.Floor(p.X/size + 0.5)), Y: int(math.Floor(-p.Y/size + 0.5))}
}

// Centre returns the middle of a cell with a side of size metres.
func Centre(c grid.Cell, size float64) Point { return Point{float64(c.X) * size, float64(-c.Y) * size} }

// GridPose returns the cell that holds p, with the nearest of the four headings.
func (p Pose) GridPose(size float64) grid.Pose {
	quarters := int(math.Round(NormalizeAngle(p.Theta) / (math.Pi / 2)))
	return grid.Pose{Cell: p.Cell(size), Heading: grid.Heading((quarters + int(grid.Right)) & 3)}
}

// FromGrid returns the pose on the middle of a cell with a side of size metres.
func FromGrid(p grid.Pose, size float64) Pose {
	return Pose{Centre(p.Cell, size), NormalizeAngle(float64(int(p.Heading)-int(grid.Right)) * math.Pi / 2)}
}
