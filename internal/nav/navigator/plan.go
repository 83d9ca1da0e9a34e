package navigator

import (
	"context"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/pkg/geom"
)

// plan is a route for cleaning, and what was learnt in making it.
type plan struct {
	path pursuit.Path
	// walls and noGo are what it was made for.
	walls raster.Grid[costmap.Ground]
	noGo  []geom.Polygon
	// due is the floor that the robot can clean, and duePixels counts that of the whole job with what is swept.
	due       raster.Grid[bool]
	duePixels int
	// dirtyPixels counts those of them that it can reach, and has not done.
	dirtyPixels int
	// waysHome leads from anywhere to the home of the request, and wallAxis is as in lanes.Plan.
	waysHome *costmap.Field
	wallAxis float64
	// hemmedIn says that there is no way home from where it begins.
	hemmedIn bool
}

// plan plans the cleaning of a room, as part of a job in some areas or everywhere.
func (t *terrain) plan(ctx context.Context, r lanes.Request, job []geom.Polygon) plan {
	r.Map, r.Done = t.costmap(), raster.NewGrid[bool](t.marks.Bounds)
	for i, m := range t.marks.Values {
		r.Done.Values[i] = m&(done|deferred) != 0
	}
	r.End = t.firstGate(r)
	route := lanes.Route(ctx, r)
	p := plan{path: hug(route.Route, r), walls: t.walls, noGo: t.noGo, due: route.Due, wallAxis: route.Axis}
	for i, m := range t.marks.Values {
		switch left := m&done == 0 && (route.Due.Values[i] || m&wasDue != 0 && r.Map.Fits(r.Map.Pixel(i))); {
		case m&swept != 0:
			p.duePixels++
		case left && (job == nil || lanes.Inside(job, lanes.Sample(t.marks.Pixel(i)))):
			p.duePixels++
			if route.Due.Values[i] {
				p.dirtyPixels++
			}
		}
	}
	p.waysHome = r.Map.Spread(r.Home)
	if home, found := r.Map.Nearest(r.Home, approachDistance); len(p.path) == 0 && found {
		p.hemmedIn = r.Map.Path(r.Start.Point, raster.Centre(home)) == nil
	}
	return p
}

// hug returns the path along a route. Where that passes an obstacle with dirty floor beside it, the path keeps close to it.
func hug(route []geom.Point, r lanes.Request) pursuit.Path {
	path := pursuit.Through(route)
	for i, point := range path {
		if r.Map.Clearance(point.Point) > r.Map.Fit+hugRange || r.Map.Access.At(point.Point) != 0 || r.Map.Clearance(point.Point) < r.Map.Fit && r.Map.InGap(point.Point) {
			continue
		}
		wall := r.Map.Away(point.Point).Scale(-1)
		if !r.Done.At(point.Add(wall.Scale(r.Swath/2-hugProbe))) || !r.Done.At(point.Add(wall.Scale(r.Swath/4))) {
			path[i].Wall = wall
		}
	}
	return path
}
