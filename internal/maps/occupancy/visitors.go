package occupancy

import "image"

const (
	// A cell with odds up to wellKnown has been seen empty many times.
	wellKnown = even + 10*missGain
	// A visitor is at most visitorSize cells across, and is seen for at most
	// visitorScans: two minutes, at the rate of a vacuum's localizer.
	visitorSize, visitorScans = 11, 400
)

// stay is the first and the last scan that saw something new on well-known floor.
type stay struct{ first, last int }

func (g *Grid) noteEcho(c image.Point) {
	if odds := g.cells[g.index(c)] &^ updated; odds != 0 && odds <= wellKnown {
		if g.arrivals == nil {
			g.arrivals = map[image.Point]stay{}
		}
		g.arrivals[c] = stay{g.scans, g.scans}
	} else if s, arrived := g.arrivals[c]; arrived {
		g.arrivals[c] = stay{s.first, g.scans}
	}
}

// ForgetVisitors clears what may have been a pet or a person at rest: small things
// that have appeared on well-known floor since the last call, and were not seen to
// stay. It leaves their cells only just free, so one that is still there is back
// at its next echo, and is then kept.
func (g *Grid) ForgetVisitors() (changed bool) {
	for c := range g.arrivals {
		if g.At(c) != Occupied {
			delete(g.arrivals, c)
		}
	}
	for c := range g.arrivals {
		cells, extent, stayed := g.takeThing(c)
		if max(extent.Dx(), extent.Dy()) <= visitorSize && stayed <= visitorScans {
			for _, c := range cells {
				g.cells[g.index(c)], changed = even, true
			}
		}
	}
	g.arrivals = nil
	return changed
}

// takeThing removes an arrival, and those that are joined to it across gaps of up to two cells.
func (g *Grid) takeThing(start image.Point) (cells []image.Point, extent image.Rectangle, stayed int) {
	const reach = 3
	take := func(c image.Point) {
		if s, arrived := g.arrivals[c]; arrived {
			delete(g.arrivals, c)
			cells, extent, stayed = append(cells, c), extent.Union(image.Rect(c.X, c.Y, c.X+1, c.Y+1)), max(stayed, s.last-s.first)
		}
	}
	take(start)
	for i := 0; i < len(cells); i++ {
		for y := -reach; y <= reach; y++ {
			for x := -reach; x <= reach; x++ {
				take(cells[i].Add(image.Pt(x, y)))
			}
		}
	}
	return cells, extent, stayed
}
