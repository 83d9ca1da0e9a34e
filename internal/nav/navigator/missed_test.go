package navigator

import (
	"image"
	"slices"
	"testing"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// halfCleanedHall is 80 cm wide, and runs from x = -2 to 2.2. The robot has cleaned it up to x = 0, and has had a way to all of it.
func halfCleanedHall() *terrain {
	bounds := image.Rect(-44, -12, 48, 12)
	t := &terrain{walls: raster.NewGrid[costmap.Ground](bounds), marks: raster.NewGrid[mark](bounds), facts: raster.NewGrid[fact](bounds)}
	t.robot, t.radius = geom.Point{X: -1}, 0.17
	eachPixel(bounds.Inset(3), func(px image.Point) { t.walls.Set(px, costmap.Blocked) })
	eachPixel(bounds.Inset(4), func(px image.Point) {
		t.walls.Set(px, costmap.Free)
		t.facts.Set(px, known)
		if px.X < 0 {
			t.marks.Set(px, swept|done)
		}
	})
	return t
}

func onlyPatch(t *testing.T, hall *terrain) patch {
	t.Helper()
	found := hall.patches(lanes.Request{Start: geom.Pose{Point: hall.robot}, Home: hall.robot}, nil, reportedArea)
	if len(found) != 1 {
		t.Fatalf("the patches are %+v, want one", found)
	}
	return found[0]
}

func TestFloorThatAPetsShadowCutsInTwoIsOnePatch(t *testing.T) {
	hall := halfCleanedHall()
	eachPixel(image.Rect(0, -3, 2, 3), func(px image.Point) { hall.walls.Set(px, costmap.Blocked) })
	eachPixel(image.Rect(2, 0, 44, 1), func(px image.Point) { hall.walls.Set(px, costmap.Unknown) })
	if p := onlyPatch(t, hall); p.SquareMetres < 1.3 || p.Cause != topics.MissedShutDoor || !p.gate.mayBePet || p.gate.onlyLegs {
		t.Errorf("%+v behind %+v", p.Missed, p.gate)
	}
}

func TestARouteIsToEndAtTheGateThatWillBeLookedAt(t *testing.T) {
	hall := halfCleanedHall()
	hall.marks = raster.NewGrid[mark](hall.marks.Bounds)
	firstGate := func() *geom.Point {
		return hall.firstGate(lanes.Request{Map: hall.costmap(), Start: geom.Pose{Point: hall.robot}, Home: hall.robot, Swath: 0.3})
	}
	if gate := firstGate(); gate != nil {
		t.Errorf("an open hall has a gate at %v", *gate)
	}
	eachPixel(image.Rect(0, -3, 2, 3), func(px image.Point) { hall.walls.Set(px, costmap.Blocked) })
	if gate := firstGate(); gate == nil || gate.X > 0 || gate.X < -gateRange {
		t.Errorf("with a pet at x = 0 the gate is at %v", gate)
	}
	if slices.ContainsFunc(hall.marks.Values, func(m mark) bool { return m != 0 }) {
		t.Error("floor that is still to clean has been marked")
	}
}

func TestLegsAreANarrowGapThatIsNotWaitedFor(t *testing.T) {
	hall := halfCleanedHall()
	hall.walls.Set(image.Pt(1, -3), costmap.Blocked)
	hall.walls.Set(image.Pt(1, 2), costmap.Blocked)
	p := onlyPatch(t, hall)
	if p.Cause != topics.MissedNarrowGap || !p.gate.onlyLegs {
		t.Errorf("%+v behind %+v", p.Missed, p.gate)
	}
	p.lost, p.SquareMetres = true, reportedArea/2
	if p.worthALook(false) {
		t.Error("the floor under a chair is gone back to")
	}
}

func TestABarrierIsTheCauseThoughFurnitureStandsAmidTheFloorBehindIt(t *testing.T) {
	hall := halfCleanedHall()
	eachPixel(image.Rect(0, -8, 44, 8), func(px image.Point) { hall.marks.Set(px, wasDue) })
	hall.walls.Set(image.Pt(23, 2), costmap.Blocked)
	sill := shape{cause: topics.MissedObstacle}
	for _, point := range pursuit.Through([]geom.Point{{X: 0.02, Y: -0.4}, {X: 0.02, Y: 0.4}}) {
		sill.points = append(sill.points, point.Point)
	}
	hall.barriers = []shape{sill}
	if p := onlyPatch(t, hall); p.Cause != topics.MissedObstacle {
		t.Errorf("%+v", p.Missed)
	}
}
