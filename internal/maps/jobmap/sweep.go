package jobmap

import "github.com/spazzino/spazzino/pkg/grid"

// Sweep is how far a vacuum's cleaning has got, as measured on its fine map.
type Sweep struct {
	// Job is the navigator's name for the cleaning.
	Job string `json:"job"`
	// Cleaned is the area swept and Due all that there is to sweep, both in cells.
	Cleaned int `json:"cleaned"`
	Due     int `json:"due"`
}

// Show replaces the cells with a view of a vacuum's fine map. The no-go areas stay.
func (c *Map) Show(view *grid.Map) {
	c.Map, c.Doubts, c.Fenced = view, nil, nil
	c.Fence(c.NoGo)
}
