package lanes

import (
	"image"
	"math"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/pkg/geom"
)

const (
	// longestLeg is the distance between the waypoints that refining starts with.
	longestLeg = 0.7
	// refineRounds is how often each waypoint is tried elsewhere.
	refineRounds = 24
	// edgeSlack is how much farther than need be a leg may run from an obstacle, and still be on its edge.
	edgeSlack = 0.03
	// turnWeight makes turns dearer than the wheels alone do, since the robot is less exact in them.
	turnWeight = 2.0
	// keptShare is how much of its swath a leg must clean alone to be kept when the route is taken apart.
	keptShare = 0.3
	// The search starts at a temperature, in metres of cost, and with steps of a size. One change takes in at most span waypoints.
	firstTemperature, firstStep, span = 0.02, 0.05, 4
)

// refiner improves a route by local search. It lowers the cost of the drive plus the worth of the floor that is missed.
type refiner struct {
	*planner
	route []geom.Point
	// legs[i] are the dirty pixels that the leg to route[i] cleans, and passes counts the legs that clean each pixel.
	legs   [][]int32
	passes []int16
	// cost is what the search has come down to, with the way to the destination.
	cost float64
	// line and trial are the waypoints and legs that are being tried, and spare is room for more legs.
	line         []geom.Point
	trial, spare [][]int32
}

func (p *planner) load(route []geom.Point) *refiner {
	r := &refiner{planner: p, route: route[:1:1], legs: [][]int32{nil}, passes: make([]int16, len(p.dirty.Values))}
	for i, to := range route[1:] {
		from := route[i]
		count := math.Ceil(from.Distance(to) / longestLeg)
		for k := 1.0; k <= count; k++ {
			next := from.Add(to.Sub(from).Scale(k / count))
			leg := r.cleaned(r.route[len(r.route)-1], next)
			r.count(leg, 1)
			r.route, r.legs = append(r.route, next), append(r.legs, leg)
		}
	}
	return r
}

func (r *refiner) refine() *refiner {
	for round := 0; round < refineRounds && r.ctx.Err() == nil; round++ {
		heat := 1 - float64(round)/float64(refineRounds)
		for i := 1; i < len(r.route)-1; i++ {
			r.vary(i, round, firstStep*heat+0.015, firstTemperature*heat)
		}
	}
	r.cost = r.total()
	return r
}

// vary tries one change at a waypoint. The round decides which kind.
func (r *refiner) vary(i, round int, step, temperature float64) {
	before, at := r.route[i-1], r.route[i]
	jitter := geom.Point{X: r.random.NormFloat64(), Y: r.random.NormFloat64()}.Scale(step)
	slack := temperature * r.random.ExpFloat64()
	last := min(i+1+r.random.IntN(span), len(r.route)-1)
	switch round % 6 {
	case 0: // drop it
		if before.Distance(r.route[i+1]) < 1.5*longestLeg {
			r.try(i-1, i+1, 0.002)
		}
	case 1: // straighten the route through it
		pull := raster.Closest(at, before, r.route[i+1]).Sub(at)
		r.try(i-1, i+1, slack, at.Add(jitter.Scale(0.3)).Add(pull.Scale(r.random.Float64())))
	case 2: // shift it with the next few, as when a whole lane lies wrong
		var buffer [span]geom.Point
		shifted := buffer[:0]
		for _, w := range r.route[i:last] {
			shifted = append(shifted, w.Add(jitter.Scale(0.5)))
		}
		r.try(i-1, last, slack, shifted...)
	case 3: // add one before it
		if before.Distance(at) > 0.25 {
			middle := before.Add(at.Sub(before).Scale(0.3 + 0.4*r.random.Float64()))
			r.try(i-1, i, -0.01, middle.Add(jitter))
		}
	case 4: // let one stand for it and the next few
		other := r.route[last-1]
		r.try(i-1, last, slack, at.Add(other.Sub(at).Scale(r.random.Float64())).Add(jitter))
	default: // move it
		r.try(i-1, i+1, slack, at.Add(jitter))
	}
}

// settle moves a waypoint to where the robot fits.
func (r *refiner) settle(w geom.Point) geom.Point {
	if short := r.Map.Fit - r.Map.Clearance(w); short > 0 {
		return w.Add(r.Map.Away(w).Scale(short))
	}
	return w
}

// try replaces whatever lies between two waypoints by some others, if that costs less than slack.
func (r *refiner) try(first, last int, slack float64, through ...geom.Point) {
	r.line = append(r.line[:0], r.route[first])
	for _, w := range through {
		r.line = append(r.line, r.settle(w))
	}
	r.line = append(r.line, r.route[last])
	for i, to := range r.line[1:] {
		if from := r.line[i]; from.Distance(to) < 0.03 || !r.Map.Clear(from, to, r.Map.Fit-0.013) {
			return
		}
	}
	old, missed := r.legs[first+1:last+1], 0
	for _, leg := range old {
		missed += r.count(leg, -1)
	}
	r.trial = r.trial[:0]
	for i, to := range r.line[1:] {
		r.trial = append(r.trial, r.cleaned(r.line[i], to))
		missed -= r.count(r.trial[i], 1)
	}
	if r.drive(first, last, r.line)-r.drive(first, last, r.route[first:last+1])+float64(missed)*pixelWorth < slack {
		r.spare = append(r.spare, old...)
		r.route, r.legs = replace(r.route, first, last+1, r.line), replace(r.legs, first+1, last+1, r.trial)
		return
	}
	for _, leg := range r.trial {
		r.count(leg, -1)
	}
	for _, leg := range old {
		r.count(leg, 1)
	}
	r.spare = append(r.spare, r.trial...)
}

// replace is slices.Replace, but leaves the tail alone when it need not move.
func replace[T any](s []T, from, to int, with []T) []T {
	if len(with) != to-from {
		return slices.Replace(s, from, to, with...)
	}
	copy(s[from:], with)
	return s
}

// drive returns the cost of a line that stands for the route between two waypoints, with the turns into and out of it.
func (r *refiner) drive(first, last int, line []geom.Point) (cost float64) {
	heading := geom.Polar(1, r.Start.Theta)
	if first > 0 {
		heading = r.route[first].Sub(r.route[first-1])
	}
	turn := func(way geom.Point) {
		cost += turnWeight * r.turnCost * math.Abs(math.Atan2(heading.Cross(way), heading.Dot(way)))
		heading = way
	}
	for i := 1; i < len(line); i++ {
		turn(line[i].Sub(line[i-1]))
		cost += heading.Norm()
	}
	if last+1 < len(r.route) {
		turn(r.route[last+1].Sub(r.route[last]))
	}
	return cost
}

// cleaned returns the dirty pixels that a leg cleans.
func (r *refiner) cleaned(from, to geom.Point) (pixels []int32) {
	if last := len(r.spare) - 1; last >= 0 {
		pixels, r.spare = r.spare[last][:0], r.spare[:last]
	}
	Under(from, to, r.reach, func(px image.Point) {
		if r.dirty.Get(px) {
			pixels = append(pixels, int32(r.dirty.Index(px)))
		}
	})
	return pixels
}

// count adds or takes away a leg, and returns how many pixels it alone cleans.
func (r *refiner) count(leg []int32, change int16) (alone int) {
	for _, i := range leg {
		if r.passes[i] == 0 || r.passes[i]+change == 0 {
			alone++
		}
		r.passes[i] += change
	}
	return alone
}

func (r *refiner) total() float64 {
	last := len(r.route) - 1
	cost := r.drive(0, last, r.route) + raster.Length(r.Map.Path(r.route[last], r.destination()))
	for i, dirty := range r.dirty.Values {
		if dirty && r.passes[i] == 0 {
			cost += pixelWorth
		}
	}
	return cost
}

// strokes takes the route apart again. It leaves out the legs that clean too little of their own, and returns the floor that is then
// left to cover anew: ruin and recreate (Schrimpf et al., "Record breaking optimization results using the ruin and recreate principle", 2000).
func (r *refiner) strokes() (strokes []stroke, left *raster.Grid[bool]) {
	onEdge := func(i int) bool {
		return max(r.Map.Clearance(r.route[i-1]), r.Map.Clearance(r.route[i])) < r.Map.Fit+edgeSlack
	}
	kept := make([]bool, len(r.route)+1)
	for _, i := range r.random.Perm(len(r.route) - 1) {
		from, to := r.route[i], r.route[i+1]
		alone := float64(r.count(r.legs[i+1], -1)) * raster.PixelArea
		useful := alone > keptShare*r.Swath*from.Distance(to) || alone > 0 && onEdge(i+1)
		kept[i+1] = useful && r.Map.Clear(from, to, r.Map.Fit-0.02)
		if kept[i+1] {
			r.count(r.legs[i+1], 1)
		}
	}
	left = new(r.dirty.Crop(r.dirty.Bounds))
	for i := 1; i < len(r.route); i++ {
		if !kept[i] {
			continue
		}
		points := []geom.Point{r.route[i-1], r.route[i]}
		for ; kept[i+1] && onEdge(i) == onEdge(i+1) && raster.Length(points) < pieceLength; i++ {
			points = append(points, r.route[i+1])
		}
		strokes = append(strokes, r.claim(points, left))
	}
	return strokes, left
}
