package floorplan

import (
	"github.com/spazzino/spazzino/pkg/geom"
	"github.com/spazzino/spazzino/pkg/grid"
)

// Zone is a no-go zone or a virtual wall, as its owner drew it.
type Zone struct {
	// Corners are in cells of the plan, whose centres are whole numbers.
	Corners geom.Polygon
	// Wall makes the corners a line, and not an area.
	Wall bool
}

// layZones moves the zones from the file's pixels to the plan's cells, and finds the floor under them.
func (r *raster) layZones(plan *Plan) {
	for _, zone := range r.zones {
		laid := Zone{Wall: zone.Wall}
		for _, corner := range zone.Corners {
			laid.Corners = append(laid.Corners, plan.placement.inCells(point{corner.X, corner.Y}))
		}
		plan.Zones = append(plan.Zones, laid)
	}
	for _, ruledOut := range plan.NoGo {
		for c := range ruledOut.Cells() {
			if r.freeBeneath(plan.placement, c) {
				plan.UnderZones = append(plan.UnderZones, c)
			}
		}
	}
}

func (r *raster) freeBeneath(placed placement, c grid.Cell) bool {
	for p := range placed.samples(c, samplesFor(placed.scale)) {
		if x, y := p.pixel(); !r.contains(x, y) || r.beneath[y*r.width+x] != free {
			return false
		}
	}
	return true
}

// inCells converts a place in the image to one in a plan.
func (p placement) inCells(at point) geom.Point {
	across, down, way := p.turn.apply(point{1, 0}), p.turn.apply(point{0, 1}), point{at.x - p.corner.x, at.y - p.corner.y}
	return geom.Point{X: (way.x*across.x+way.y*across.y)/p.scale - 0.5, Y: (way.x*down.x+way.y*down.y)/p.scale - 0.5}
}
