// Package roomgen makes up homes that look like the maps of real vacuums: rooms,
// doors, furniture, ragged walls and thin passages.
package roomgen

import (
	"math/rand/v2"

	"github.com/spazzino/spazzino/pkg/grid"
)

// Home returns a home with about the given number of Floor cells, all connected.
// The rest of its rectangle, whose corner is 0,0, is Blocked. Equal arguments
// give equal homes on every machine.
func Home(seed uint64, cells int) *grid.Map {
	cells = min(max(cells, 1), grid.MaxFloor)
	var best []grid.Cell
	miss := func(floor []grid.Cell) int { return max(len(floor)-cells, cells-len(floor)) }
	area := 2*cells + 8
	for try := uint64(0); len(best) == 0 || try < 30 && miss(best) > cells/25; try++ {
		floor := largestPart(draw(seed, try, area))
		if len(floor) > 0 && len(floor) <= grid.MaxFloor && (len(best) == 0 || miss(floor) < miss(best)) {
			best = floor
		}
		area = int(min(int64(area)*int64(cells+len(floor))/int64(2*len(floor)+1), int64(4*cells))) + 4
	}
	return cropped(best)
}

// Start returns the first Floor cell in reading order, where benchmarks begin.
func Start(home *grid.Map) grid.Cell {
	for c, state := range home.All() {
		if state == grid.Floor {
			return c
		}
	}
	return home.Bounds().Min
}

// style is what sets one home apart from another.
type style struct {
	roomSide  int // the longest wall that is left undivided
	furniture int // pieces per 1,000 cells
	legs      int // lone blocked cells per 1,000
	ragged    int // per cent of the cells along walls that the scan got wrong
	tilt      int // cells per 100 by which walls stray from the axes
}

func pickStyle(r *rand.Rand, area int) style {
	s := style{
		roomSide:  10 + r.IntN(12) + min(area/200, 12),
		furniture: 12 + r.IntN(26),
		legs:      r.IntN(6) * r.IntN(8),
		ragged:    r.IntN(26),
		tilt:      [...]int{0, 0, 0, 0, 3, 6, 12, 30}[r.IntN(8)],
	}
	switch r.IntN(12) {
	case 0: // a drawn plan with bare rooms
		return style{roomSide: s.roomSide + r.IntN(20), furniture: r.IntN(10)}
	case 1: // a drawn plan with furniture
		s.ragged, s.tilt = 0, 0
	case 2: // a warren of cubicles
		return style{roomSide: 4 + r.IntN(6), ragged: r.IntN(3)}
	}
	return s
}

type builder struct {
	style
	*rand.Rand
	plan grid.Map
}

// draw lays out a home in a rectangle of the given area. The style depends on the seed alone.
func draw(seed, try uint64, area int) *grid.Map {
	r := rand.New(rand.NewPCG(seed, 0))
	b := builder{style: pickStyle(r, area), Rand: rand.New(rand.NewPCG(seed, try+1))}
	width, squareness := 1, 100+r.IntN(70)
	for width*width < area*squareness/100 {
		width++
	}
	b.divide(rect(0, 0, width, max(area/width, 1)))
	b.fray()
	return b.tilted()
}

func rect(x, y, width, height int) grid.Rect {
	return grid.Rect{Min: grid.Cell{X: x, Y: y}, Max: grid.Cell{X: x + width, Y: y + height}}
}

func (b *builder) fill(r grid.Rect, s grid.State) {
	for c := range r.Cells() {
		b.plan.Set(c, s)
	}
}

// divide fills r with rooms, and cuts doors through the walls between them.
func (b *builder) divide(r grid.Rect) {
	long := max(r.Width(), r.Height())
	if long <= b.roomSide {
		b.furnish(r)
		return
	}
	at, thickness := long/4+b.IntN(long/2), 1+b.IntN(5)/3
	first, second, across := r, r, grid.Right
	if r.Width() == long {
		first.Max.X, second.Min.X = r.Min.X+at, r.Min.X+at+thickness
	} else {
		first.Max.Y, second.Min.Y, across = r.Min.Y+at, r.Min.Y+at+thickness, grid.Down
	}
	b.divide(first)
	b.divide(second)
	wall := min(r.Width(), r.Height())
	for range 1 + b.IntN(4)/3 + wall/(2*b.roomSide) {
		width := min(1+b.IntN(1+b.roomSide/5), wall)
		along := b.IntN(wall - width + 1)
		for i := along; i < along+width; i++ {
			if across == grid.Right {
				b.tunnel(r, grid.Cell{X: first.Max.X, Y: r.Min.Y + i}, across)
			} else {
				b.tunnel(r, grid.Cell{X: r.Min.X + i, Y: first.Max.Y}, across)
			}
		}
	}
}

// tunnel clears a way from a cell in a wall to the floor on both sides of it.
func (b *builder) tunnel(within grid.Rect, from grid.Cell, across grid.Heading) {
	for _, heading := range []grid.Heading{across, across.Opposite()} {
		b.plan.Set(from, grid.Floor)
		for c := from.Next(heading); within.Contains(c) && b.plan.At(c) != grid.Floor; c = c.Next(heading) {
			b.plan.Set(c, grid.Floor)
		}
	}
}

// furnish makes r a room, with cupboards and beds against its walls and tables and legs between them.
func (b *builder) furnish(r grid.Rect) {
	b.fill(r, grid.Floor)
	for range (r.Width()*r.Height()*b.furniture + b.IntN(1000)) / 1000 {
		width, height := 1+b.IntN(2+r.Width()/3), 1+b.IntN(2+r.Height()/3)
		kind := b.IntN(4)
		spareX, spareY := r.Width()-width, r.Height()-height
		if spareX < 1 || spareY < 1 {
			continue
		}
		x, y := b.IntN(spareX+1), b.IntN(spareY+1)
		if kind&1 != 0 {
			x = b.IntN(2) * spareX
		}
		if kind&2 != 0 {
			y = b.IntN(2) * spareY
		}
		b.fill(rect(r.Min.X+x, r.Min.Y+y, width, height), grid.Blocked)
	}
	for c := range r.Cells() {
		if b.IntN(1000) < b.legs {
			b.plan.Set(c, grid.Blocked)
		}
	}
}

// fray moves short stretches of wall in or out by a cell, as rasterising a scan does.
func (b *builder) fray() {
	before := b.plan.Clone()
	for c, state := range before.All() {
		for h, beside := range c.Neighbours() {
			if state != grid.Floor || before.At(beside) == grid.Floor || b.IntN(100) >= b.ragged {
				continue
			}
			at, to := c, grid.Blocked
			if b.IntN(2) == 0 && before.At(beside.Next(grid.Heading(h))) != grid.Floor {
				at, to = beside, grid.Floor
			}
			for range 1 + b.IntN(3) {
				b.plan.Set(at, to)
				at = at.Next(grid.Heading(h).TurnLeft())
			}
		}
	}
}

// tilted returns the plan turned a little, by two shears.
func (b *builder) tilted() *grid.Map {
	var turned grid.Map
	for c, state := range b.plan.All() {
		if state == grid.Floor {
			c.X += c.Y * b.tilt / 100
			c.Y -= c.X * b.tilt / 100
			turned.Set(c, state)
		}
	}
	return &turned
}

// largestPart returns the largest connected floor of m, and uses m up.
func largestPart(m *grid.Map) []grid.Cell {
	var largest []grid.Cell
	for c, state := range m.All() {
		if state != grid.Floor {
			continue
		}
		part := m.Reachable(c)
		for _, c := range part {
			m.Set(c, grid.Blocked)
		}
		if len(part) > len(largest) {
			largest = part
		}
	}
	return largest
}

// cropped returns a map of just this floor, with its corner at 0,0.
func cropped(floor []grid.Cell) *grid.Map {
	var m grid.Map
	for _, c := range floor {
		m.Set(c, grid.Floor)
	}
	m.Replace(grid.Unknown, grid.Blocked)
	return m.RelativeTo(m.Bounds().Min)
}
