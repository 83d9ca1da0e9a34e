package lanes_test

import (
	"context"
	"fmt"
	"image"
	"math"
	"slices"
	"testing"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/internal/sim/vacuum/house"
	"github.com/spazzino/spazzino/pkg/geom"
)

const radius, swath, wheelBase = 0.17, 0.3, 0.235

func request(bounds image.Rectangle, start geom.Point, free func(geom.Point) bool) lanes.Request {
	ground := raster.NewGrid[costmap.Ground](bounds)
	for i := range ground.Values {
		ground.Values[i] = costmap.Blocked
		if free(raster.Centre(ground.Pixel(i))) {
			ground.Values[i] = costmap.Free
		}
	}
	return lanes.Request{
		Map: costmap.New(ground, raster.Grid[byte]{}, radius), Done: raster.NewGrid[bool](bounds), Start: geom.Pose{Point: start}, Home: start, Swath: swath, WheelBase: wheelBase, Effort: 100,
	}
}

// room is a rectangle round the origin, turned by an angle.
func room(length, width, angle float64) lanes.Request {
	return request(raster.Around(length, geom.Point{}), geom.Point{}, func(p geom.Point) bool {
		p = p.Rotate(-angle)
		return math.Abs(p.X) < length/2 && math.Abs(p.Y) < width/2
	})
}

func home(seed uint64, area float64) lanes.Request {
	h := house.Generate(seed, area)
	pixels, far := h.Pixels(), h.Centre(len(h.Shell)-1)
	return request(raster.Around(0.1, geom.Point{}, far), h.Dock.Transform(geom.Point{X: -0.4}), func(p geom.Point) bool {
		return p.X > 0 && p.Y > 0 && p.X < far.X && p.Y < far.Y && pixels[h.Index(p)].Drivable()
	})
}

// judge returns the share of the due floor that a route cleans, and its length over that of a route with no waste.
func judge(plan lanes.Plan) (covered, waste float64) {
	left, route := plan.Due.Crop(plan.Due.Bounds), plan.Route
	var due, cleaned float64
	for i := 1; i < len(route); i++ {
		lanes.Under(route[i-1], route[i], swath/2, func(px image.Point) { left.Set(px, false) })
	}
	for i := range left.Values {
		if plan.Due.Values[i] {
			due++
			if !left.Values[i] {
				cleaned++
			}
		}
	}
	return cleaned / due, raster.Length(route) * swath / (due * raster.PixelArea)
}

func TestRoutesCoverHomesAndKeepClear(t *testing.T) {
	for seed := range uint64(3) {
		r := home(seed, 35)
		plan := lanes.Route(t.Context(), r)
		if covered, waste := judge(plan); covered < 0.99 || waste > 1.45 {
			t.Errorf("home %d: covers %.3f with %.2f times the least length", seed, covered, waste)
		}
		route := plan.Route
		for i := 1; i < len(route); i++ {
			if !r.Map.Clear(route[i-1], route[i], radius) {
				t.Errorf("home %d: the leg from %v to %v touches something", seed, route[i-1], route[i])
			}
		}
	}
}

func TestLanesRunAlongARoomHoweverItLies(t *testing.T) {
	for _, angle := range []float64{0, 0.5, 2} {
		route := lanes.Route(t.Context(), room(5, 2, angle)).Route
		along := 0.0
		for i := 1; i < len(route); i++ {
			if way := route[i].Sub(route[i-1]).Rotate(-angle); math.Abs(way.Y) < 0.2*math.Abs(way.X) {
				along += way.Norm()
			}
		}
		if share := along / raster.Length(route); share < 0.75 {
			t.Errorf("turned by %g, only %.2f of the route runs along the room", angle, share)
		}
	}
}

func TestOnlyDirtyFloorWithinTheAreasIsPlanned(t *testing.T) {
	r := room(4, 2, 0)
	r.Within = []geom.Polygon{{{X: 0, Y: -2}, {X: 3, Y: -2}, {X: 3, Y: 2}, {X: 0, Y: 2}}}
	route := lanes.Route(t.Context(), r).Route
	if len(route) == 0 || slices.ContainsFunc(route, func(p geom.Point) bool { return p.X < -0.3 }) {
		t.Errorf("the route for the right half is %v", route)
	}
	for i := range r.Done.Values {
		r.Done.Values[i] = true
	}
	if route := lanes.Route(t.Context(), r).Route; route != nil {
		t.Errorf("the route for a clean room is %v", route)
	}
}

func TestAPatchIsWorthALongDriveAndASpeckIsNot(t *testing.T) {
	for size, wanted := range map[float64]bool{0.16: true, 0.04: false} {
		r, far := room(12, 2, 0), geom.Point{X: 5}
		for i := range r.Done.Values {
			r.Done.Values[i] = raster.Centre(r.Done.Pixel(i)).Distance(far) > size
		}
		if route := lanes.Route(t.Context(), r).Route; (route != nil) != wanted {
			t.Errorf("for dirt with a radius of %g m the route is %v", size, route)
		}
	}
}

func TestARouteEndsNearItsEndOrElseNearHome(t *testing.T) {
	for end, want := range map[geom.Point]geom.Point{{X: 2.6}: {X: 2.6}, {X: -2.6}: {X: -2.6}, {Y: 4}: {}} {
		r := room(6, 2, 0)
		r.End = &end
		if route := lanes.Route(t.Context(), r).Route; route[len(route)-1].Distance(want) > 1 {
			t.Errorf("the route toward %v ends at %v", end, route[len(route)-1])
		}
	}
}

func TestAPatrolPassesEveryWall(t *testing.T) {
	route := lanes.Patrol(t.Context(), room(5, 3, 0), 0.6)
	for _, wall := range []geom.Point{{X: 2.5}, {X: -2.5}, {Y: 1.5}, {Y: -1.5}} {
		least := math.Inf(1)
		for i := 1; i < len(route); i++ {
			least = min(least, raster.Closest(wall, route[i-1], route[i]).Distance(wall))
		}
		if least < 0.5 || least > 0.65 {
			t.Errorf("the patrol passes %v at %g m", wall, least)
		}
	}
}

func TestACancelledPlanIsEmpty(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if route := lanes.Route(ctx, room(4, 3, 0)).Route; route != nil {
		t.Errorf("the route has %d corners", len(route))
	}
}

func BenchmarkRoute(b *testing.B) {
	for _, area := range []float64{50, 150, 1500} {
		b.Run(fmt.Sprintf("%gm2", area), func(b *testing.B) {
			r := home(1, area)
			var plan lanes.Plan
			for b.Loop() {
				plan = lanes.Route(b.Context(), r)
			}
			covered, waste := judge(plan)
			b.ReportMetric(covered, "covered")
			b.ReportMetric(waste, "length/least")
		})
	}
}
