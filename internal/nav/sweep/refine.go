package sweep

import (
	"image"
	"math"
	"slices"

	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/pkg/geom"
)

var (
	// longestLeg is the distance between the waypoints that refining starts with.
	longestLeg = Tune("leg", 0.7)
	// refineRounds is how often each waypoint is tried elsewhere.
	refineRounds = int(Tune("rounds", 40))
	// edgeSlack is how far a waypoint on an edge may move away from its obstacle.
	edgeSlack = Tune("edgeslack", 0.03)
	// turnWeight makes turns dearer than the wheels alone do, since the robot is less exact in them.
	turnWeight = Tune("turnweight", 1.3)
)

// refiner improves a route by local search. It lowers the cost of the drive plus the worth of the floor that is missed.
type refiner struct {
	*planner
	route []Waypoint
	// legs[i] are the dirty pixels that the leg to route[i] cleans, and passes counts the legs that clean each pixel.
	legs   [][]int32
	passes []int16
	trial  [2][]int32
}

func (p *planner) refine(route []Waypoint) []Waypoint {
	r := &refiner{planner: p, route: route[:1:1], legs: [][]int32{nil}, passes: make([]int16, len(p.dirty.Values))}
	for i, to := range route[1:] {
		from := route[i]
		count := math.Ceil(from.Distance(to.Point) / longestLeg)
		for k := 1.0; k <= count; k++ {
			next := Waypoint{from.Add(to.Sub(from.Point).Scale(k / count)), to.Edge && (from.Edge || k == count)}
			leg := r.cleaned(r.route[len(r.route)-1].Point, next.Point, nil)
			r.count(leg, 1)
			r.route, r.legs = append(r.route, next), append(r.legs, leg)
		}
	}
	for round := 0; round < refineRounds && p.ctx.Err() == nil; round++ {
		progress := float64(round) / float64(refineRounds)
		for i := 1; i < len(r.route)-1; i++ {
			r.vary(i, round, 0.09*(1-progress)+0.015, Tune("rtemp", 0.02)*(1-progress))
		}
	}
	return r.route
}

// vary tries one change at a waypoint: to drop it, to add one before it, or to move it by about a step.
func (r *refiner) vary(i, round int, step, temperature float64) {
	before, at, after := r.route[i-1], r.route[i], r.route[i+1]
	jitter := geom.Point{X: r.random.NormFloat64(), Y: r.random.NormFloat64()}.Scale(step)
	slack := temperature * r.random.ExpFloat64()
	switch {
	case round%5 == 0:
		if before.Distance(after.Point) < 1.5*longestLeg {
			r.try(i-1, i+1, nil, 0.002)
		}
	case round%5 == 3 && before.Distance(at.Point) > 0.25:
		middle := before.Add(at.Sub(before.Point).Scale(0.3 + 0.4*r.random.Float64()))
		r.try(i-1, i, r.settle(Waypoint{middle.Add(jitter), before.Edge && at.Edge}), -0.01)
	default:
		if round%5 == 1 {
			jitter = jitter.Scale(0.3).Add(costmap.Closest(at.Point, before.Point, after.Point).Sub(at.Point).Scale(r.random.Float64()))
		}
		r.try(i-1, i+1, r.settle(Waypoint{at.Add(jitter), at.Edge}), slack)
	}
}

// settle moves a waypoint to where the robot fits, and one on an edge back to its edge.
func (r *refiner) settle(w Waypoint) *Waypoint {
	spare := r.Map.Clearance(w.Point) - r.Map.Fit
	switch {
	case spare < 0:
		w.Point = w.Add(r.Map.Away(w.Point).Scale(-spare))
	case w.Edge && spare > edgeSlack:
		w.Edge = false
	}
	return &w
}

// try replaces whatever lies between two waypoints by one other or by none, if that costs less than slack.
func (r *refiner) try(first, last int, through *Waypoint, slack float64) {
	var buffer [3]Waypoint
	line := append(buffer[:0], r.route[first])
	if through != nil {
		line = append(line, *through)
	}
	line = append(line, r.route[last])
	change := r.drive(first, last, line) - r.drive(first, last, r.route[first:last+1])
	for i := 1; i < len(line); i++ {
		if line[i-1].Distance(line[i].Point) < 0.03 || !r.Map.Clear(line[i-1].Point, line[i].Point, r.Map.Fit-0.013) {
			return
		}
	}
	old, trial := r.legs[first+1:last+1], r.trial[:len(line)-1]
	missed := 0
	for _, leg := range old {
		missed += r.count(leg, -1)
	}
	for i := range trial {
		trial[i] = r.cleaned(line[i].Point, line[i+1].Point, trial[i][:0])
		missed -= r.count(trial[i], 1)
	}
	if change+float64(missed)*pixelWorth < slack {
		var spare [2][]int32
		copy(spare[:], old)
		r.route, r.legs = replace(r.route, first, last+1, line), replace(r.legs, first+1, last+1, trial)
		r.trial = spare
		return
	}
	for _, leg := range trial {
		r.count(leg, -1)
	}
	for _, leg := range old {
		r.count(leg, 1)
	}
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
func (r *refiner) drive(first, last int, line []Waypoint) (cost float64) {
	heading := geom.Polar(1, r.Start.Theta)
	if first > 0 {
		heading = r.route[first].Sub(r.route[first-1].Point)
	}
	turn := func(way geom.Point) {
		cost += turnWeight * r.turnCost * math.Abs(math.Atan2(heading.Cross(way), heading.Dot(way)))
		heading = way
	}
	for i := 1; i < len(line); i++ {
		turn(line[i].Sub(line[i-1].Point))
		cost += heading.Norm()
	}
	if last+1 < len(r.route) {
		turn(r.route[last+1].Sub(r.route[last].Point))
	}
	return cost
}

// cleaned appends the dirty pixels that a leg cleans.
func (r *refiner) cleaned(from, to geom.Point, pixels []int32) []int32 {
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
