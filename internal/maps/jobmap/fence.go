package jobmap

import (
	"slices"

	"github.com/spazzino/spazzino/pkg/grid"
)

// Fence replaces the no-go areas. Cells beyond what is known are fenced later,
// as soon as the cell next to them proves free.
func (c *Map) Fence(noGo []grid.Rect) {
	for _, o := range c.Fenced {
		c.Map.Set(o.Cell, o.Was)
	}
	c.NoGo, c.Fenced = noGo, nil
	near := c.Map.Bounds().Grow(1)
	for _, r := range noGo {
		for y := max(r.Min.Y, near.Min.Y); y < min(r.Max.Y, near.Max.Y); y++ {
			for x := max(r.Min.X, near.Min.X); x < min(r.Max.X, near.Max.X); x++ {
				c.fence(grid.Cell{X: x, Y: y})
			}
		}
	}
}

// Forbidden reports whether a cell lies in a no-go area.
func (c *Map) Forbidden(cell grid.Cell) bool {
	return slices.ContainsFunc(c.NoGo, func(r grid.Rect) bool { return r.Contains(cell) })
}

func (c *Map) fence(cell grid.Cell) {
	was := c.Map.At(cell)
	if was == grid.Blocked {
		return
	}
	if doubted := c.settle(cell); doubted != grid.Unknown {
		was = doubted
	}
	c.Fenced = append(c.Fenced, Overlay{cell, was})
	c.Map.Set(cell, grid.Blocked)
}
