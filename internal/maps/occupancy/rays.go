package occupancy

import (
	"image"
	"math"

	"github.com/spazzino/spazzino/pkg/geom"
)

// Echo is a place where a beam met a surface.
type Echo struct {
	geom.Point
	// Normal is the unit vector that the surface faces, or zero if that is not known.
	Normal geom.Point
}

// Short returns the point of the beam from origin that is a margin in front of
// the surface. For a beam that grazes a wall, that is far short of its end.
func (e Echo) Short(origin geom.Point, margin float64) geom.Point {
	beam := e.Sub(origin)
	depth := math.Abs(beam.Dot(e.Normal))
	if e.Normal == (geom.Point{}) {
		depth = beam.Norm() / 2
	}
	if depth <= margin {
		return origin
	}
	return origin.Add(beam.Scale(1 - margin/depth))
}

// wallMargin keeps a beam from clearing the wall that it ends on.
const wallMargin = 0.03

// Insert adds one scan, and reports whether any cell's state changed. It leaves
// out a scan that would take the grid past MaxCells.
func (g *Grid) Insert(origin geom.Point, echoes []Echo) (changed bool) {
	low, high := origin, origin
	for _, e := range echoes {
		low, high = geom.Point{X: min(low.X, e.X), Y: min(low.Y, e.Y)}, geom.Point{X: max(high.X, e.X), Y: max(high.Y, e.Y)}
	}
	if !(high.Norm()+low.Norm() < 1e6) || !g.include(image.Rectangle{Min: Cell(low), Max: Cell(high).Add(image.Pt(1, 1))}.Inset(-1)) {
		return false
	}
	g.touched = g.touched[:0]
	for _, e := range echoes { // first, so that an echo counts for more than the beams that pass beside it
		g.touch(g.index(Cell(e.Point)))
	}
	hits, width := len(g.touched), g.area.Dx()
	for _, e := range echoes {
		for w := g.walk(origin, e.Short(origin, wallMargin)); w.left > 0; w.step() {
			g.touch(w.row()*width + w.column())
		}
	}
	for n, i := range g.touched {
		before, gain := g.cells[i]&^updated, missGain
		if n < hits {
			gain = hitGain
		}
		odds := int(before)
		if before == 0 {
			odds = even
		}
		g.cells[i] = byte(min(max(odds+gain, lowest), highest))
		changed = changed || state(before) != state(g.cells[i])
	}
	return changed
}

func (g *Grid) touch(i int) {
	if g.cells[i] < updated {
		g.cells[i] |= updated
		g.touched = append(g.touched, int32(i))
	}
}

// Blocked reports whether an occupied cell lies on the line between two points.
func (g *Grid) Blocked(from, to geom.Point) bool {
	for w := g.walk(from, to); w.left > 0; w.step() {
		if g.At(g.area.Min.Add(image.Pt(w.column(), w.row()))) == Occupied {
			return true
		}
	}
	return false
}

// walker steps along a line a cell at a time, in fixed point from the grid's corner.
type walker struct {
	x, y, dx, dy int64
	left         int
}

const fractionBits = 24

func (g *Grid) walk(from, to geom.Point) walker {
	const one = 1 << fractionBits
	way := to.Sub(from).Scale(1 / Resolution)
	steps := math.Floor(max(math.Abs(way.X), math.Abs(way.Y))) + 1
	return walker{
		x: int64((from.X/Resolution - float64(g.area.Min.X)) * one), y: int64((from.Y/Resolution - float64(g.area.Min.Y)) * one),
		dx: int64(way.X / steps * one), dy: int64(way.Y / steps * one), left: int(steps) + 1,
	}
}

func (w *walker) step()       { w.x, w.y, w.left = w.x+w.dx, w.y+w.dy, w.left-1 }
func (w *walker) column() int { return int(w.x >> fractionBits) }
func (w *walker) row() int    { return int(w.y >> fractionBits) }
