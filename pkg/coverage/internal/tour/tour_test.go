package tour

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/maps/roomgen"
	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/coverage/internal/seek"
	"github.com/spazzino/spazzino/pkg/grid"
)

// The annealer trusts its own running costs, so they must agree with the moves that come out.
func TestChainCostsWhatItsMovesDo(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		home := roomgen.Home(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(2, 60).Draw(t, "cells"))
		start := roomgen.Start(home)
		s := newRegion(seek.Task{Map: home, Pose: grid.Pose{Cell: start}, End: rapid.SampledFrom(home.Reachable(start)).Draw(t, "end")})
		s.takeAll()
		var booked int32
		tour := s.tour(rapid.SampledFrom([]drafter{greedy, roundTree}).Draw(t, "draft"), func(f *flood, c *chain) {
			a, before := newAnnealer(f), c.cost()
			for seed := range uint64(3) {
				c.blend(a.anneal(context.Background(), c, 100*len(c.spots), 500, seed))
			}
			if booked = c.cost(); booked > before || !c.connected() {
				t.Fatalf("the cost went from %d to %d; in one piece: %v", before, booked, c.connected())
			}
		})
		clear(tour.probing)
		if moves := tour.movesWithProbes(); len(moves) != int(booked) {
			t.Fatalf("the chain costs %d, and its moves %q cost %d", booked, moves, len(moves))
		}
	})
}

func TestTilesKeepALargeTourWhole(t *testing.T) {
	home := roomgen.Home(2, 2*wholeStops)
	start := roomgen.Start(home)
	s := newRegion(seek.Task{Map: home, Pose: grid.Pose{Cell: start}, End: start})
	s.takeAll()
	tour := s.tour(roundTree, func(f *flood, c *chain) {
		before := c.cost()
		polish(t.Context(), f.field, c, 200)
		if c.cost() >= before {
			t.Errorf("the cost went from %d to %d", before, c.cost())
		}
	})
	for _, cell := range s.cells {
		if !tour.enters(cell) {
			t.Fatalf("the tour leaves out %v", cell)
		}
	}
}
