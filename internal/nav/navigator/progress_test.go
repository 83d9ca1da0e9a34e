package navigator

import (
	"errors"
	"slices"
	"testing"

	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/pkg/geom"
)

func TestTheTrailBreaksWhereTheRobotWasCarriedAlsoAfterStorage(t *testing.T) {
	var before trail
	for _, y := range []float64{0, 3} {
		for x := 0.0; x < 3; x += 0.06 {
			before.add(geom.Point{X: x, Y: y})
		}
	}
	stored := newTrail(before.points())
	points, breaks := stored.points()
	if len(breaks) != 1 || slices.ContainsFunc(points[:breaks[0]], func(p geom.Point) bool { return p.Y != 0 }) || points[breaks[0]] != (geom.Point{Y: 3}) {
		t.Errorf("the trail is %v, with breaks at %v", points, breaks)
	}
}

func TestACleaningThatGainsNoFloorEnds(t *testing.T) {
	b := newBench(t)
	c := &cleaning{pilot: &pilot{motion: b.motion, floor: b.floor}}
	for _, step := range []struct {
		pixels int
		want   error
	}{{150, nil}, {150, nil}, {20, nil}, {20, errNoProgress}} {
		b.floor.swept += step.pixels
		b.motion.clock += 0.7 * gainTime
		if err := c.checkProgress(); !errors.Is(err, step.want) {
			t.Errorf("with %d pixels after %.0f s: %v", b.floor.swept, b.motion.clock, err)
		}
	}
}

func TestAfterASlowPlanTheRobotKeepsEnoughPathToDriveOn(t *testing.T) {
	for _, seconds := range []float64{0.1, 3, 5} {
		b := newBench(t)
		c := &cleaning{pilot: &pilot{motion: b.motion, floor: b.floor, battery: &battery{}}, quick: true, askedAt: b.motion.clock}
		c.coming = &future[plan]{ready: true}
		b.motion.clock += seconds
		c.adopt()
		speed := b.motion.robot.MaxWheelSpeed
		if lasts := float64(quickHandover(c.quickSeconds, speed)) * pursuit.Spacing / speed; lasts < seconds || lasts > max(2*seconds, 2.5) {
			t.Errorf("after a plan of %g s it keeps a path for %g s", seconds, lasts)
		}
	}
}
