package localize

import (
	"math"

	"github.com/spazzino/spazzino/pkg/grid"
)

const (
	// A gate is tried at up to sidesteps places on either side of the middle of its lane, sidestep apart.
	sidestep, sidesteps = 0.05, 7
	// edge is the width over which a corner goes from passed to caught.
	edge = 0.03
	// strayLeg is the chance that something juts into a lane although the cell beside it is floor.
	strayLeg = 0.2
	// catChance is the chance that a free cell is taken for the moment.
	catChance = 0.002
)

// Gate is the way into a cell, between the corners of the cells on its left and
// right. A robot that is off its lane catches one of them, and that feels just like an obstacle.
type Gate struct {
	// Pose is the robot's once it is through.
	grid.Pose
	// Left and Right say that the cell on that side may be an obstacle.
	Left, Right bool
	// Floor says that the cell is known to be free, so that there is a way in, however narrow. Wall says that it is known not to be.
	Floor, Wall bool

	failures []float64 // the odometer across the lane at each
}

// across returns the heading to the gate's left, and the belief on that axis.
func (e *Estimate) across(g *Gate) (grid.Heading, *belief) {
	return g.Heading.TurnLeft(), e.best().belief(g.Heading.TurnLeft())
}

// snag returns the chance of being caught in a gate, by the position across its lane.
func (e *Estimate) snag(g *Gate) func(x float64) float64 {
	side := func(h grid.Heading, corner bool) func(float64) float64 {
		gap, sure := e.best().gap(grid.Pose{Cell: g.Cell, Heading: h})
		anywhere := 1 - sure
		if !corner {
			sure, anywhere = 0, anywhere*strayLeg
		}
		if !g.Floor { // then a corner that may be anywhere is as likely to bar the middle of the lane
			anywhere = 0
		}
		toward := sign(h)
		return func(x float64) float64 {
			return sure*clamp((toward*x-gap)/edge+0.5, 0, 1) + anywhere*clamp(toward*x, 0, 1)
		}
	}
	left, right := side(g.Heading.TurnLeft(), g.Left), side(g.Heading.TurnRight(), g.Right)
	return func(x float64) float64 { return min(1, left(x)+right(x)) }
}

// failed returns the chance of all the gate's failures if its cell is free, by the present position across its lane.
func (e *Estimate) failed(g *Gate) func(x float64) float64 {
	snag, now := e.snag(g), e.odometers[axis(g.Heading.TurnLeft())]
	return func(x float64) float64 {
		chance := 1.0
		for _, then := range g.failures {
			chance *= snag(x + then - now)
		}
		return chance
	}
}

// Risk is the chance of catching a corner of the gate from where the robot is.
func (e *Estimate) Risk(g *Gate) float64 {
	_, b := e.across(g)
	return b.mean(e.snag(g))
}

// Fail records that a gate was found shut by what was last met. It returns the chance of that, and of
// its earlier failures, had the cell been free.
func (e *Estimate) Fail(g *Gate) float64 {
	left, b := e.across(g)
	g.failures = append(g.failures, e.odometers[axis(left)])
	if g.Floor {
		return e.fit * b.mean(e.failed(g))
	}
	return b.mean(e.failed(g))
}

// Pass takes in that a gate was found open, and so that any failures were caught corners, or a cat.
func (e *Estimate) Pass(g *Gate) {
	if g.Left || g.Right || len(g.failures) > 0 {
		failed, snag := e.failed(g), e.snag(g)
		e.best().weigh(g.Heading.TurnLeft(), func(x float64) float64 { return (failed(x) + catChance) * (1 - snag(x)) })
	}
}

// Sidestep returns how far to the left the next try at a gate is best made. To the right is negative.
func (e *Estimate) Sidestep(g *Gate) float64 {
	left, b := e.across(g)
	failed, snag, now := e.failed(g), e.snag(g), b.median()
	best, bestScore := 0.0, -1.0
	for i := -sidesteps; i <= sidesteps; i++ {
		to := float64(i) * sidestep
		through := b.mean(func(x float64) float64 { return failed(x) * (1 - snag(x+to-now)) })
		if score := through * (1 - math.Abs(to)/4); score > bestScore { // of equal chances, the nearest to the middle
			best, bestScore = to, score
		}
	}
	return sign(left) * (best - now)
}
