package slam

import (
	"image"
	"slices"
	"testing"

	"github.com/spazzino/spazzino/internal/maps/occupancy"
	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/pkg/geom"
)

func TestAPetThatHasMovedDoesNotRuleOutTheReckonedPlace(t *testing.T) {
	// The map has a wall at x = 2, and a pet before it. That now lies behind the robot.
	states := raster.NewGrid[occupancy.State](image.Rect(-60, -60, 41, 60))
	for i := range states.Values {
		states.Values[i] = occupancy.Free
		if px := states.Pixel(i); px.X == 40 || px.In(image.Rect(6, -4, 10, 4)) {
			states.Values[i] = occupancy.Occupied
		}
	}
	grid := occupancy.FromStates(states)
	var view Scan
	for y := -0.2; y < 0.2; y += 0.02 {
		view.echoes = append(view.echoes, echo{Point: geom.Point{X: 2.02, Y: y}}, echo{Point: geom.Point{X: -0.3, Y: y}})
	}
	views := []Scan{view}
	if plain, excused := score(grid, views, geom.Pose{}), scoreDespitePets(grid, views, geom.Pose{}); plain > 0 || excused != 1 {
		t.Errorf("the true place scores %g, and %g despite pets", plain, excused)
	}
	if excused := scoreDespitePets(grid, views, pose(-1, 0, 0)); excused > 0 {
		t.Errorf("a place 1 m away scores %g despite pets", excused)
	}
}

func TestARobotMayHaveStayedOnlyAtAReckonedPlaceThatFits(t *testing.T) {
	s := newStroll(twoRooms(), 1, 1)
	s.to(3, 1)
	scan := s.scan()
	for reckoned, want := range map[geom.Pose]bool{s.Pose(): true, pose(1, 4, 1): false} {
		places := Floor{Map: s.m, Reckoned: &reckoned}.places(t.Context(), scan, []Scan{scan})
		if stayed := slices.ContainsFunc(places, func(p Location) bool { return p.mayHaveStayed }); stayed != want {
			t.Errorf("reckoned at %.1f, the places are %+v", reckoned, places)
		}
	}
}

func TestABetterScoreAloneDoesNotMoveARobotThatWasNotCarried(t *testing.T) {
	otherEnd := Location{Pose: pose(8, 0, 3), Score: 0.93}
	for name, c := range map[string]struct {
		expected Location
		want     Verdict
	}{
		"a pet lowers the reckoned place's score": {Location{Score: 0.77, hinted: true, mayHaveStayed: true}, Ambiguous},
		"the reckoned place does not fit":         {Location{Score: 0.6, hinted: true}, Found},
		"the dock has been moved":                 {Location{Score: 0.77, hinted: true}, Found},
	} {
		if got := choose([]Floor{{}}, []Location{c.expected, otherEnd}, minScore(1)); got.Verdict != c.want || got.Pose != otherEnd.Pose {
			t.Errorf("%s: %+v", name, got)
		}
	}
}
