package roomgen_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/maps/roomgen"
	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/grid"
)

func TestHomeIsOneFloorOfAboutTheSizeAsked(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		seed, cells := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(-1, 500).Draw(t, "cells")
		home := roomgen.Home(seed, cells)
		floor, bounds := home.Count(grid.Floor), home.Bounds()
		if floor < max(cells*9/10-10, 1) || floor > cells*11/10+10 {
			t.Fatalf("got %d cells of floor", floor)
		}
		if reached := len(home.Reachable(roomgen.Start(home))); reached != floor {
			t.Fatalf("%d of %d cells can be reached:\n%v", reached, floor, home)
		}
		if bounds.Min != (grid.Cell{}) || floor+home.Count(grid.Blocked) != bounds.Width()*bounds.Height() {
			t.Fatalf("want only floor and walls, from 0,0, but got %v:\n%v", bounds, home)
		}
	})
}

func TestSeedDecidesTheHome(t *testing.T) {
	first := roomgen.Home(1, 300).String()
	if roomgen.Home(1, 300).String() != first || roomgen.Home(2, 300).String() == first {
		t.Error("want the same home from the same seed, and another from another")
	}
}
