package navigator

import (
	"errors"
	"image"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

func TestTheWayBackKeepsToTheTrailAndHasNoLoop(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		corners := []geom.Point{{}}
		for range rapid.IntRange(1, 12).Draw(t, "legs") {
			leg := geom.Polar(rapid.Float64Range(0.1, 1).Draw(t, "length"), rapid.Float64Range(-math.Pi, math.Pi).Draw(t, "angle"))
			corners = append(corners, corners[len(corners)-1].Add(leg))
		}
		driven, place := pursuit.Through(corners), corners[len(corners)-1]
		back := (&trail{settled: corners}).backFrom(place, 100)
		if back[0].Distance(place) > 1e-6 || back[len(back)-1].Norm() > 1e-6 {
			t.Fatalf("it leads from %v to %v", back[0], back[len(back)-1])
		}
		for i, point := range back {
			near := func(distance float64) func(pursuit.Point) bool {
				return func(p pursuit.Point) bool { return p.Distance(point.Point) < distance }
			}
			switch {
			case !slices.ContainsFunc(driven, near(1e-6)):
				t.Fatalf("%v is not on the trail", point)
			case i > 0 && !near(sameTrack)(back[i-1]):
				t.Fatalf("it jumps from %v to %v", back[i-1], point)
			case slices.ContainsFunc(back[min(i+3, len(back)):], near(sameTrack)):
				t.Fatalf("it comes to %v again", point)
			}
		}
	})
}

func TestThereIsNoWayBackFromAPlaceOffTheTrail(t *testing.T) {
	if back := (&trail{settled: []geom.Point{{}, {X: 1}}}).backFrom(geom.Point{X: 1, Y: 0.5}, 3); back != nil {
		t.Errorf("it leads along %v", back)
	}
}

// hemmedIn is a bench whose robot has come in between two shoes with 1 cm to spare, 2 cm beside where its trail has it.
// Its bumps have marked an obstacle all round it.
func hemmedIn(t *testing.T) *bench {
	t.Helper()
	b := newBench(t)
	b.floor.trail = trail{settled: []geom.Point{{X: -2, Y: 0.02}, {X: -0.1, Y: 0.02}, {}}}
	b.obstacles.markObstacle(-math.Pi, math.Pi)
	b.contacts = func(pose geom.Pose) (c topics.Contacts) {
		for _, shoe := range []geom.Point{{X: -0.25, Y: 0.175}, {X: -0.25, Y: -0.175}} {
			at := geom.Pose{Point: shoe}.RelativeTo(pose).Point
			if at.Norm() < 0.16 {
				t.Fatalf("at %v the robot pushes a shoe", pose)
			}
			if at.Norm() < 0.17 && at.X > 0 {
				c.BumpLeft, c.BumpRight = c.BumpLeft || at.Y > 0, c.BumpRight || at.Y < 0
			}
		}
		return c
	}
	return b
}

func TestAHemmedInRobotFeelsItsWayBackAlongItsTrail(t *testing.T) {
	b := hemmedIn(t)
	if out, err := b.backtrack(false); !out || err != nil || b.pose.X > -0.35 || b.pose.X < -0.8 {
		t.Errorf("out: %t (%v), at %v", out, err, b.pose)
	}
}

func TestARobotThatIsShutInLeavesEvenOpenFloor(t *testing.T) {
	b := newBench(t)
	b.floor.trail = trail{settled: []geom.Point{{X: -2}, {X: -0.1}, {}}}
	for _, side := range []int{-1, 1} { // a wall at x = -1, with a gap of 40 cm
		eachPixel(image.Rect(-21, 4*side, -20, 200*side), func(px image.Point) {
			if px.In(b.floor.ground.Bounds) {
				b.floor.ground.Set(px, costmap.Blocked)
			}
		})
	}
	if out, err := b.backtrack(false); out || err != nil {
		t.Fatalf("with no need, out: %t (%v), at %v", out, err, b.pose)
	}
	if out, err := b.backtrack(true); !out || err != nil || b.pose.X > -1.1 {
		t.Errorf("out: %t (%v), at %v", out, err, b.pose)
	}
}

func TestAHeadOnBumpIsTurnedFromTowardTheGoal(t *testing.T) {
	for _, side := range []float64{-1, 1} {
		b := newBench(t)
		b.contacts = func(pose geom.Pose) topics.Contacts {
			return topics.Contacts{BumpLeft: pose.Theta < bumperMiddle, BumpRight: pose.Theta > -bumperMiddle}
		}
		if err := errors.Join(b.motion.wait(0.1), b.recoverer.sidestep(geom.Point{X: 0.08, Y: 0.01 * side})); err != nil {
			t.Fatal(err)
		}
		if turn := side * b.pose.Theta; turn < bumperMiddle || turn > 2*bumperMiddle || b.pose.Norm() > 1e-3 {
			t.Errorf("with its goal to side %g it ends at %v", side, b.pose)
		}
	}
}

func TestItDoesNotBacktrackWithoutNeedOrWhereItMustNot(t *testing.T) {
	for name, change := range map[string]func(*bench){
		"on open floor": func(b *bench) { b.floor.Barriers = nil },
		"past a drop":   func(b *bench) { b.floor.markDisc(geom.Point{X: -0.3, Y: 0.25}, dropRadius, drop) },
		"into a no-go area": func(b *bench) {
			b.obstacles.noGo = []geom.Polygon{{{X: -0.4, Y: 0.1}, {X: -0.3, Y: 0.1}, {X: -0.3, Y: 0.3}}}
		},
		"into a pet": func(b *bench) {
			raster.Disc(geom.Point{X: -0.4}, 0.1, func(px image.Point) { b.floor.ground.Set(px, costmap.Blocked) })
		},
	} {
		b := hemmedIn(t)
		change(b)
		from := b.pose
		if out, err := b.backtrack(false); out || err != nil || b.pose != from {
			t.Errorf("%s: out: %t (%v), at %v", name, out, err, b.pose)
		}
	}
}

func TestBacktrackingEndsWhenTheRobotIsHeld(t *testing.T) {
	b := hemmedIn(t)
	b.held = true
	began := b.motion.clock
	if out, err := b.backtrack(false); out || err != nil || b.motion.clock-began > 2*backtrackPatience {
		t.Errorf("out: %t (%v), after %g s", out, err, b.motion.clock-began)
	}
}
