package geom_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/geom"
	"github.com/spazzino/spazzino/pkg/grid"
)

func Example() {
	robot := geom.Pose{Point: geom.Point{X: 1, Y: 2}, Theta: math.Pi / 2}
	wall := robot.Transform(geom.Point{X: 0.5}) // half a metre ahead
	fmt.Printf("%.1f in cell %v\n", wall, wall.Cell(0.3))
	// Output: {1.0 2.5} in cell 3,-8
}

func drawPose(t *rapid.T) geom.Pose {
	metres := rapid.Float64Range(-50, 50)
	return geom.Pose{Point: geom.Point{X: metres.Draw(t, "x"), Y: metres.Draw(t, "y")}, Theta: rapid.Float64Range(-10, 10).Draw(t, "theta")}
}

func TestComposeUndoesRelativeTo(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		origin, want := drawPose(t), drawPose(t)
		got := origin.Compose(want.RelativeTo(origin))
		if got.Distance(want.Point) > 1e-9 || math.Abs(geom.NormalizeAngle(got.Theta-want.Theta)) > 1e-9 {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestAStepOnTheGridIsAStepAhead(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		const size = 0.3
		from := drawPose(t).GridPose(size)
		ahead := geom.FromGrid(from, size).Compose(geom.Pose{Point: geom.Point{X: size}})
		if got := ahead.GridPose(size); got != from.After(grid.Forward) {
			t.Fatalf("a step from %v ends at %v", from, got)
		}
	})
}

func TestAnOutlineHoldsItsCellsAndNoOthers(t *testing.T) {
	r := grid.Rect{Min: grid.Cell{X: -2, Y: 1}, Max: grid.Cell{X: 3, Y: 3}}
	for c := range r.Grow(2).Cells() {
		if got := geom.Outline(r, 0.3).Contains(geom.Centre(c, 0.3)); got != r.Contains(c) {
			t.Errorf("cell %v: inside is %v", c, got)
		}
	}
}
