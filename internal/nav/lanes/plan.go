// Package lanes plans the route on which a round robot cleans a fine map.
//
// The route is made of strokes: pieces of the edge along walls and furniture,
// then parallel lanes in each region's best direction for what the edges leave
// (Huang, "Optimal line-sweep-based decompositions for coverage algorithms",
// ICRA 2001). A tour puts the strokes in order and chooses the way to drive
// each (Bähnemann et al., arXiv 1907.09224). A local search then bends the whole
// route to shorten it and to take in what is still missed. Last, the route is
// taken apart and toured again, several times, without its least useful legs.
//
// Every cost is in metres: the distance that the faster wheel rolls.
package lanes

import (
	"context"
	"image"
	"math/rand/v2"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/pkg/geom"
)

const (
	// overlap is how much of the swath neighbouring lanes share, for the errors of driving.
	overlap = 0.01
	// worth is how far the robot drives to clean a square metre that it would otherwise miss.
	worth      = 45.0
	pixelWorth = worth * raster.PixelArea
	// mostRounds is how often a route is taken apart and made anew, however much effort is allowed.
	mostRounds = 8
)

// Request is what to plan.
type Request struct {
	Map *costmap.Map
	// Done is true of the pixels whose Sample needs no more cleaning. It has the bounds of the Map.
	Done raster.Grid[bool]
	// Within, if given, are the only areas to clean.
	Within []geom.Polygon
	Start  geom.Pose
	// Home is where the robot will go afterwards.
	Home geom.Point
	// End, if given, is a place that it will visit before that, so that the route should end near it.
	End *geom.Point
	// Swath is the width that the robot cleans, and WheelBase the distance between its wheels.
	Swath, WheelBase float64
	// Previous, if given, is the rest of an earlier route. What is still good of it may be kept.
	Previous []geom.Point
	// Effort bounds the time for improving the route: it is planned anew until so many square metres have been planned in all.
	Effort float64
}

// Plan is the answer to a Request.
type Plan struct {
	// Route begins at the start. It is empty if nothing is left that is worth the drive.
	Route []geom.Point
	// Due is true of the floor that the robot can clean from where it is, done or not, and Within or not.
	Due raster.Grid[bool]
	// Axis is the direction that most walls run along or across.
	Axis float64
}

type planner struct {
	Request
	ctx    context.Context
	random *rand.Rand
	// reach is how far to each side a stroke is counted on to clean, and turnCost the cost of a radian.
	reach, turnCost float64
	fromStart       *costmap.Field
	// open is where the robot's centre can go, and dirty what is still to clean.
	open, dirty raster.Grid[bool]
	dirtyArea   float64
	// outline are the lines along the obstacles that the robot can get to, and axis is their main direction.
	outline [][]geom.Point
	axis    float64
	patches []patch // reused by lay
}

func newPlanner(ctx context.Context, r Request) *planner {
	p := &planner{
		Request: r, ctx: ctx, random: rand.New(rand.NewPCG(1, 2)), reach: (r.Swath - overlap) / 2, turnCost: r.WheelBase / 2,
		fromStart: r.Map.Spread(r.Start.Point), open: raster.NewGrid[bool](r.Map.Bounds), dirty: raster.NewGrid[bool](r.Map.Bounds),
	}
	passed := raster.NewGrid[bool](r.Map.Bounds)
	// The robot may have come through a gap that looks too narrow by now, so both sides of it count.
	for _, place := range []geom.Point{r.Start.Point, r.Home} {
		if seed, found := r.Map.Nearest(place, 0.5); found && p.fromStart.Reaches(raster.Centre(seed)) {
			p.flood(seed, &passed)
		}
	}
	return p
}

// destination returns where the robot goes after the route.
func (p *planner) destination() geom.Point {
	if p.End != nil && p.fromStart.Reaches(*p.End) {
		return *p.End
	}
	return p.Home
}

// flood opens the pixels with room for the robot that it can get to from a seed, through any gap that is worth a try.
func (p *planner) flood(seed image.Point, passed *raster.Grid[bool]) {
	raster.Flood(seed, func(px image.Point) bool {
		if passed.Get(px) || !p.Map.Passable(px) {
			return false
		}
		passed.Set(px, true)
		p.open.Set(px, p.Map.Fits(px))
		return true
	})
}

// Reachable returns the pixels with room for the robot that it can get to, and the one that it starts on. It heeds only the Map, the Start and the Home.
func Reachable(r Request) raster.Grid[bool] {
	open := newPlanner(context.Background(), r).open
	open.Set(raster.PixelAt(r.Start.Point), true)
	return open
}

// Route plans a route. If ctx ends first, the result is of no use.
func Route(ctx context.Context, r Request) Plan {
	p := newPlanner(ctx, r)
	plan := Plan{Due: p.survey()}
	p.outline = p.reachableContours()
	p.axis = p.wallAxis()
	plan.Axis = p.axis
	var best *refiner
	// complete adds lanes over the floor that some strokes leave, and makes a route of them all.
	complete := func(strokes []stroke, left *raster.Grid[bool]) {
		if route := p.join(p.tour(append(strokes, p.lanes(left)...))); len(route) > 0 {
			if next := p.load(route).refine(); best == nil || next.cost < best.cost {
				best, plan.Route = next, next.route
			}
		}
	}
	left := new(p.dirty.Crop(p.dirty.Bounds))
	complete(p.edges(left), left)
	if best != nil && len(r.Previous) > 1 {
		kept, left := p.load(raster.Simplify(r.Previous, 0.003)).strokes()
		complete(append(kept, p.edges(left)...), left)
	}
	for round := 1; best != nil && round < mostRounds && float64(round+1)*p.dirtyArea <= r.Effort && ctx.Err() == nil; round++ {
		complete(p.load(best.route).strokes())
	}
	return plan
}

// Patrol plans a route that passes every wall at a distance, or nearer where the floor is narrow. It heeds neither Done nor Within.
func Patrol(ctx context.Context, r Request, distance float64) []geom.Point {
	p := newPlanner(ctx, r)
	var strokes []stroke
	// A narrower line is left out where a wider one passes near it.
	served := raster.NewGrid[bool](r.Map.Bounds)
	for _, clearance := range []float64{distance, (distance + r.Map.Fit) / 2, r.Map.Fit + raster.Resolution} {
		before := served.Crop(served.Bounds)
		for _, contour := range r.Map.Contours(clearance) {
			for _, run := range runs(contour, func(i int) bool { return p.open.At(contour[i]) && !before.At(contour[i]) }, 0) {
				for _, piece := range cut(run, 2*pieceLength) {
					strokes = append(strokes, stroke{points: piece, gain: 1, needed: true})
				}
				for _, point := range run {
					raster.Disc(point, distance, func(px image.Point) { served.Set(px, true) })
				}
			}
		}
	}
	return p.join(p.tour(strokes))
}

// survey finds the dirty floor, and returns the floor that is due.
func (p *planner) survey() raster.Grid[bool] {
	m := p.Map
	due := raster.NewGrid[bool](m.Bounds)
	toOpen := raster.Distances(m.Bounds, func(i int) bool { return p.open.Values[i] })
	for i, distance := range toOpen.Values {
		if m.Values[i] != costmap.Free || float64(distance) > p.reach+raster.Resolution/2 {
			continue
		}
		sample := Sample(m.Pixel(i))
		if m.Clearance(sample) >= m.Fit-p.Swath/2+0.005 {
			due.Values[i], p.dirty.Values[i] = true, !p.Done.Values[i] && (p.Within == nil || Inside(p.Within, sample))
		}
		if p.dirty.Values[i] {
			p.dirtyArea += raster.PixelArea
		}
	}
	return due
}

// Inside reports whether a point lies in any of some areas.
func Inside(areas []geom.Polygon, p geom.Point) bool {
	for _, area := range areas {
		if area.Contains(p) {
			return true
		}
	}
	return false
}

// Sample returns the point by which a pixel counts as cleaned. The samples of
// neighbours lie at different offsets, or a gap between two lanes could hide between two rows.
func Sample(px image.Point) geom.Point {
	return geom.Point{X: (float64(px.X) + sampleOffsets[px.Y&3]) * raster.Resolution, Y: (float64(px.Y) + sampleOffsets[px.X&3]) * raster.Resolution}
}

var sampleOffsets = [4]float64{0.125, 0.625, 0.375, 0.875}

// Under visits the pixels whose samples lie within reach of the line from a to b.
func Under(a, b geom.Point, reach float64, visit func(image.Point)) {
	way := b.Sub(a)
	squared := way.Dot(way)
	count := int(way.Norm()/0.6) + 1
	// A long line is taken in parts, whose boxes hold few other pixels. A pixel belongs to the part that it is beside.
	for part := range count {
		from, to := float64(part)/float64(count), float64(part+1)/float64(count)
		box := raster.Around(reach, a.Add(way.Scale(from)), a.Add(way.Scale(to)))
		if part == count-1 {
			to = 2
		}
		for y := box.Min.Y; y < box.Max.Y; y++ {
			for x := box.Min.X; x < box.Max.X; x++ {
				offset := Sample(image.Pt(x, y)).Sub(a)
				along := clamp(offset.Dot(way)/(squared+1e-12), 0, 1)
				if aside := offset.Sub(way.Scale(along)); from <= along && along < to && aside.Dot(aside) <= reach*reach {
					visit(image.Pt(x, y))
				}
			}
		}
	}
}

func clamp(v, low, high float64) float64 {
	if v < low {
		return low
	}
	if v > high {
		return high
	}
	return v
}

// stroke is a line that cleans, in either direction.
type stroke struct {
	points []geom.Point
	// gain counts the dirty pixels that it cleans.
	gain int
	// needed says that it is driven whatever that costs.
	needed bool
}

// claim returns the stroke through some points, and takes what it cleans from the floor that is left.
func (p *planner) claim(points []geom.Point, left *raster.Grid[bool]) stroke {
	s := stroke{points: points}
	for i := 1; i < len(points); i++ {
		Under(points[i-1], points[i], p.reach, func(px image.Point) {
			if left.Get(px) {
				left.Set(px, false)
				s.gain++
				s.needed = s.needed || p.amidDirt(px)
			}
		})
	}
	return s
}

// amidDirt reports whether a pixel is the middle of a dirty patch that an owner would notice, such as a pet leaves.
func (p *planner) amidDirt(px image.Point) bool {
	for _, step := range [...]image.Point{{2, 0}, {-2, 0}, {0, 2}, {0, -2}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		if !p.dirty.Get(px.Add(step)) {
			return false
		}
	}
	return true
}

// join returns the route from the start along some strokes.
func (p *planner) join(strokes []stroke) []geom.Point {
	route := []geom.Point{p.Start.Point}
	for _, s := range strokes {
		link := p.Map.Path(route[len(route)-1], s.points[0])
		if link == nil || p.ctx.Err() != nil {
			continue
		}
		for _, point := range append(link, s.points...) {
			if route[len(route)-1].Distance(point) >= 0.01 {
				route = append(route, point)
			}
		}
	}
	if len(route) == 1 {
		return nil
	}
	return route
}
