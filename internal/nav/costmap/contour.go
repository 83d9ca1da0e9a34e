package costmap

import (
	"image"

	"github.com/spazzino/spazzino/pkg/geom"
)

// Contours returns the lines on which the clearance has some value, with the
// obstacles to their right. It is marching squares, after Lorensen and Cline (1987).
// A closed line ends with its first point.
func (m *Map) Contours(clearance float64) [][]geom.Point {
	t := tracer{m: m, level: float32(clearance), seen: NewGrid[uint8](m.Bounds)}
	var lines [][]geom.Point
	for y := m.Bounds.Min.Y; y < m.Bounds.Max.Y; y++ {
		for x := m.Bounds.Min.X; x < m.Bounds.Max.X; x++ {
			px := image.Pt(x, y)
			if !t.roomy(px) {
				continue
			}
			for side, step := range steps[:4] {
				if !t.roomy(px.Add(step)) && t.seen.Get(px)&(1<<side) == 0 {
					lines = append(lines, t.trace(px, side))
				}
			}
		}
	}
	return lines
}

type tracer struct {
	m     *Map
	level float32
	seen  Grid[uint8] // a bit for each side of a pixel
}

func (t *tracer) roomy(px image.Point) bool { return t.m.clearance.Get(px) >= t.level }

// trace walks from a roomy pixel, whose neighbour on one side is not, until it is back.
func (t *tracer) trace(px image.Point, side int) []geom.Point {
	var line []geom.Point
	for t.seen.Get(px)&(1<<side) == 0 {
		t.seen.Set(px, t.seen.Get(px)|1<<side)
		out := px.Add(steps[side])
		here, there := t.m.clearance.Get(px), t.m.clearance.Get(out)
		line = append(line, Centre(px).Add(Centre(out).Sub(Centre(px)).Scale(float64((here-t.level)/(here-there)))))
		switch ahead := steps[(side+1)%4]; {
		case t.roomy(out.Add(ahead)):
			px, side = out.Add(ahead), (side+3)%4
		case t.roomy(px.Add(ahead)):
			px = px.Add(ahead)
		default:
			side = (side + 1) % 4
		}
	}
	return append(line, line[0])
}

// Simplify returns the points of a line that keep it within a tolerance of its course (Douglas and Peucker, 1973).
func Simplify(line []geom.Point, tolerance float64) []geom.Point {
	if len(line) <= 2 {
		return append([]geom.Point(nil), line...)
	}
	first, last := line[0], line[len(line)-1]
	worst, at := tolerance, 0
	for i := 1; i < len(line)-1; i++ {
		if d := line[i].Distance(Closest(line[i], first, last)); d > worst {
			worst, at = d, i
		}
	}
	if at == 0 {
		return []geom.Point{first, last}
	}
	return append(Simplify(line[:at+1], tolerance), Simplify(line[at:], tolerance)[1:]...)
}

// Closest returns the point of the line from a to b that is nearest to p.
func Closest(p, a, b geom.Point) geom.Point {
	way := b.Sub(a)
	if along := p.Sub(a).Dot(way); along > 0 {
		return a.Add(way.Scale(min(1, along/way.Dot(way))))
	}
	return a
}

// Length returns the length of a line through some points.
func Length(line []geom.Point) (length float64) {
	for i := 1; i < len(line); i++ {
		length += line[i].Distance(line[i-1])
	}
	return length
}
