// Package tour plans routes over floor that is mapped, and mends them when the map proves wrong.
//
// Covering a floor is taken as a travelling-salesman problem in which every cell
// is a stop and turns have a price. Obstacles to recheck are not stops: they are
// probed in passing, wherever that takes the fewest turns.
package tour

import (
	"context"

	"github.com/spazzino/spazzino/pkg/coverage/internal/seek"
)

// thoroughEffort is the steps of annealing for each stop, at about 25 ns a step.
// A small room needs fewer.
const thoroughEffort = 48_000

// Thorough returns the best tour that it can find of all the known floor, up to
// the end. If ctx ends first, it soon returns a poor one.
func Thorough(ctx context.Context, t seek.Task) string {
	s := newRegion(t)
	s.takeAll()
	draft := greedy
	if len(s.cells) > wholeStops {
		draft = roundTree
	}
	f, c := s.chain(draft)
	polish(ctx, f.field, c, min(thoroughEffort, 150*len(c.spots)))
	return s.breakTies(ctx, f, c).moves()
}

const (
	quickCells  = 2500    // the most that a quick tour covers
	quickEffort = 1500    // steps of annealing for each stop,
	quickSteps  = 350_000 // up to this many in all
	quickHeat   = 50
)

// Quick returns a fair tour of the floor around the robot if that is mapped, or
// walled in by what is mapped. Otherwise it returns nothing.
func Quick(t seek.Task) string {
	s := newRegion(t)
	if !s.takeMapped(quickCells) || s.tasks < 2*fewestTasks {
		return ""
	}
	f, c := s.chain(greedy)
	improve(f, c, quickEffort)
	return newTour(t, t.Pose, c.steps(f)).moves()
}

// improve anneals a chain for no longer than a robot can wait.
func improve(f *flood, c *chain, effort int) {
	c.links = newAnnealer(f).anneal(context.Background(), c, min(effort*len(c.spots), quickSteps), quickHeat, 0)
}
