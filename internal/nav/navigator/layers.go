package navigator

import (
	"image"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// A layer is one kind of obstacle. The planner and the follower both read it from a terrain.
type layer interface {
	// cause is why floor is missed if this layer keeps the robot from it. It is "" for what the lidar sees, and the dock.
	cause() topics.MissedCause
	// block enters the layer on the planner's ground.
	block(t *terrain, g *ground)
	// near visits the layer's points that matter to steering a robot at a place. Those that a scan shows are left out.
	near(t *terrain, robot geom.Point, visit func(geom.Point))
}

// The layers, in the order in which they are entered on the ground.
var (
	// solidLayers are things that the robot could touch.
	solidLayers = []layer{wallLayer{}, barrierLayer{topics.MissedObstacle}, barrierLayer{topics.MissedTooLow}, dockLayer{}, passerLayer{}}
	// forbiddenLayers are floor that the robot could drive onto, and is not to. It keeps keepOff farther from them.
	forbiddenLayers = []layer{noGoLayer{}, dropLayer{}, gapLayer{}}
)

// terrain is all that the layers are drawn from.
type terrain struct {
	// walls and their surfaces are the localizer's map. The follower gets them only when it keeps close to a wall, with the echoes of the last scan.
	walls    raster.Grid[costmap.Ground]
	surfaces raster.Grid[byte]
	echoes   []geom.Point
	marks    raster.Grid[mark]
	// facts are the floor's, which the follower does without.
	facts raster.Grid[fact]
	// barriers are those that are not dormant.
	barriers []shape
	noGo     []geom.Polygon
	// dock and passersBy are the points of those obstacles.
	dock, passersBy []geom.Point
	// retracing says that the robot is on a way that was planned through the margin of a drop.
	retracing bool

	robot  geom.Point
	radius float64
}

// ground is a costmap in the making.
type ground struct {
	raster.Grid[costmap.Ground]
	surfaces raster.Grid[byte]
	access   raster.Grid[costmap.Access]
}

func newGround(bounds image.Rectangle) *ground {
	return &ground{raster.NewGrid[costmap.Ground](bounds), raster.NewGrid[byte](bounds), raster.NewGrid[costmap.Access](bounds)}
}

func (g *ground) block(px image.Point) { g.Set(px, costmap.Blocked) }

// blockPoints blocks the pixels of some points, with their surfaces at those.
func (g *ground) blockPoints(points []geom.Point) {
	for _, point := range points {
		if px := raster.PixelAt(point); g.Get(px) != costmap.Blocked {
			g.block(px)
			g.surfaces.Set(px, raster.PackOffset(point.Sub(raster.Centre(px))))
		}
	}
}

// costmap returns the planner's view of the layers, but for those of some causes.
func (t *terrain) costmap(without ...topics.MissedCause) *costmap.Map {
	g := newGround(t.marks.Bounds)
	enter := func(layers []layer) {
		for _, l := range layers {
			if !slices.Contains(without, l.cause()) {
				l.block(t, g)
			}
		}
	}
	enter(solidLayers)
	// Whatever the map says, nothing solid is where the robot stands.
	raster.Disc(t.robot, t.radius/2, func(px image.Point) { g.Set(px, costmap.Free) })
	enter(forbiddenLayers)
	m := costmap.New(g.Grid, g.surfaces, t.radius)
	m.Access = g.access
	return m
}

// appendSolid appends the follower's view of the solid layers, in the frame of a pose.
func (t *terrain) appendSolid(points []geom.Point, pose geom.Pose) []geom.Point {
	for _, l := range solidLayers {
		l.near(t, pose.Point, func(point geom.Point) { points = append(points, geom.Pose{Point: point}.RelativeTo(pose).Point) })
	}
	return points
}

// appendForbidden does the same for the forbidden layers, whose points are put keepOff nearer than they are.
func (t *terrain) appendForbidden(points []geom.Point, pose geom.Pose) []geom.Point {
	for _, l := range forbiddenLayers {
		l.near(t, pose.Point, func(point geom.Point) {
			if way := point.Sub(pose.Point); way.Norm() < t.radius+steeringRange {
				points = append(points, way.Scale(max(0.1, 1-keepOff/max(way.Norm(), 1e-3))).Rotate(-pose.Theta))
			}
		})
	}
	return points
}

// marksNear visits the pixels with a mark that are within steering range of a robot at a place.
func (t *terrain) marksNear(robot geom.Point, m mark, visit func(geom.Point)) {
	raster.Disc(robot, t.radius+steeringRange, func(px image.Point) {
		if t.marks.Get(px)&m != 0 {
			visit(raster.Centre(px))
		}
	})
}

// wallLayer is the localizer's map. Floor that has been swept is floor, even if the lidar has never seen it.
type wallLayer struct{}

func (wallLayer) cause() topics.MissedCause { return "" }

func (wallLayer) block(t *terrain, g *ground) {
	g.Grid, g.surfaces = t.walls.Crop(g.Bounds), t.surfaces.Crop(g.Bounds)
	for i, m := range t.marks.Values {
		if m&swept != 0 && g.Values[i] == costmap.Unknown {
			g.Values[i] = costmap.Free
		}
	}
}

// near visits the walls that the scan lacks. A mirror or glass echoes only straight across, and a robot that kept close to that point alone would curve into it.
func (wallLayer) near(t *terrain, robot geom.Point, visit func(geom.Point)) {
	if len(t.walls.Values) == 0 {
		return
	}
	raster.Disc(robot, t.radius+unseenWallRange, func(px image.Point) {
		if t.walls.Get(px) != costmap.Blocked {
			return
		}
		surface := raster.Centre(px).Add(raster.UnpackOffset(t.surfaces.Get(px)))
		if !slices.ContainsFunc(t.echoes, func(echo geom.Point) bool { return echo.Distance(surface) < unseenWallMargin }) {
			visit(surface)
		}
	})
}

// dockLayer is the dock's ramp, which makes the wheels hang, and its post. Both lie under the lidar's beam.
type dockLayer struct{}

func (dockLayer) cause() topics.MissedCause { return "" }

func (dockLayer) block(t *terrain, g *ground) { g.blockPoints(t.dock) }

func (dockLayer) near(t *terrain, _ geom.Point, visit func(geom.Point)) {
	for _, point := range t.dock {
		visit(point)
	}
}

// passerLayer is what the lidar saw, and the map lacked, when the robot was last blocked: a pet, or a person's legs.
type passerLayer struct{}

func (passerLayer) cause() topics.MissedCause { return "" }

func (passerLayer) block(t *terrain, g *ground) { g.blockPoints(t.passersBy) }

func (passerLayer) near(*terrain, geom.Point, func(geom.Point)) {}

func blockedNear(ground raster.Grid[costmap.Ground], p geom.Point, distance float64) (blocked bool) {
	raster.Disc(p, distance, func(px image.Point) { blocked = blocked || ground.Get(px) == costmap.Blocked })
	return blocked
}
