package geom

import "github.com/spazzino/spazzino/pkg/grid"

// Polygon is the corners of an area, in order. The last is joined to the first.
type Polygon []Point

// Outline returns the area of a rectangle of cells with a side of size metres.
func Outline(r grid.Rect, size float64) Polygon {
	corner := func(x, y int) Point { return Centre(grid.Cell{X: x, Y: y}, size).Add(Point{-size / 2, size / 2}) }
	return Polygon{corner(r.Min.X, r.Min.Y), corner(r.Min.X, r.Max.Y), corner(r.Max.X, r.Max.Y), corner(r.Max.X, r.Min.Y)}
}

// Contains reports whether a point lies inside, by the even-odd rule.
func (g Polygon) Contains(p Point) bool {
	inside := false
	for i, a := range g {
		b := g[(i+1)%len(g)]
		if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			inside = !inside
		}
	}
	return inside
}
