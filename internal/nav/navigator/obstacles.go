package navigator

import (
	"image"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// obstacles keeps the layers up to date during a task, and gives the planner and the follower their views of them.
type obstacles struct {
	motion *motion
	floor  *floor
	noGo   []geom.Polygon

	passersBy []geom.Point
	passersAt float64 // when they were seen
	// plannedRoundDrops says that no drop has been found since the path was last planned again.
	plannedRoundDrops bool

	// dockGone says that the dock is not where the map has it.
	dockGone bool

	// shapes are those of the barriers shapesOf.
	shapes         []shape
	shapesOf       barriers
	echoes, points []geom.Point // reused by near
}

// live returns the terrain without its walls. It shares the floor's marks, so it holds for this step only.
func (o *obstacles) live() terrain {
	m := o.motion
	t := terrain{marks: o.floor.marks, barriers: o.barrierShapes(), noGo: o.noGo, robot: m.pose.Point, radius: m.robot.Radius}
	if dock := m.senses.dock(m.floorID); dock != nil && !o.dockGone {
		shape := m.base.Dock
		t.dock = []geom.Point{
			dock.Transform(geom.Point{X: shape.Post, Y: -shape.Width / 2}),
			dock.Transform(geom.Point{X: shape.Ramp}),
			dock.Transform(geom.Point{X: shape.Post, Y: shape.Width / 2}),
		}
	}
	if m.clock-o.passersAt <= passerLife {
		t.passersBy = o.passersBy
	}
	return t
}

func (o *obstacles) barrierShapes() []shape {
	now := o.floor.Barriers
	if len(now) != len(o.shapesOf) || len(now) > 0 && &now[0] != &o.shapesOf[0] {
		o.shapes, o.shapesOf = nil, now
		for _, b := range now {
			if !b.Dormant {
				o.shapes = append(o.shapes, b.shape(o.motion.robot.Radius))
			}
		}
	}
	return o.shapes
}

// checkDock notices that the dock has gone, when the robot stands where its post should be.
func (o *obstacles) checkDock() {
	m := o.motion
	if dock := m.senses.dock(m.floorID); dock != nil && !m.senses.odometry.Docked {
		o.dockGone = o.dockGone || dock.Transform(geom.Point{X: m.base.Dock.Post}).Distance(m.pose.Point) < m.robot.Radius*dockOverlap
	}
}

// copyWithin returns a copy of a part of the terrain, which work that runs aside may read.
func (o *obstacles) copyWithin(bounds image.Rectangle) *terrain {
	t := o.live()
	t.walls, t.marks = o.floor.walls(), t.marks.Crop(bounds)
	t.surfaces, t.facts = o.floor.surfaces, o.floor.facts.Crop(bounds)
	return &t
}

// copyAll returns a copy of the whole terrain, with room round the robot and a border that is never entered.
func (o *obstacles) copyAll() *terrain {
	const roomRound, border = 0.5, 2
	return o.copyWithin(o.floor.walls().Bounds.Union(raster.Around(roomRound, o.motion.pose.Point)).Inset(-border))
}

// near returns all that a robot on a path must steer clear of, in the frame of a pose that is given from its present one.
func (o *obstacles) near(ahead geom.Pose, path pursuit.Path) []geom.Point {
	s := o.motion.senses
	o.points = s.surroundings.Near(o.points[:0], s.odometry.Pose.Compose(ahead), o.motion.robot.Radius+steeringRange)
	if !s.reckoned(o.floor.id) {
		return o.points
	}
	t, pose := o.live(), s.pose().Compose(ahead)
	_, t.retracing = o.retracing(pose.Point, path)
	if len(path) > 0 && path[0].Wall != (geom.Point{}) {
		t.walls = o.floor.walls()
		t.surfaces, t.echoes = o.floor.surfaces, o.echoes[:0]
		for _, echo := range o.points {
			t.echoes = append(t.echoes, pose.Transform(echo))
		}
		o.echoes = t.echoes
	}
	o.points = t.appendForbidden(t.appendSolid(o.points, pose), pose)
	return o.points
}

// retracing reports whether a path that was planned round the drops leads through their margin, as only the way that the robot
// came does. They are no obstacles to steering then. Instead the robot aims aside, away from the nearest, as far as the scan allows.
func (o *obstacles) retracing(robot geom.Point, path pursuit.Path) (aside geom.Point, is bool) {
	if !o.plannedRoundDrops || len(path) == 0 || path[0].Wall != (geom.Point{}) {
		return aside, false
	}
	t := o.live()
	least := t.radius + keepOff + wallGap/2
	t.marksNear(robot, drop, func(point geom.Point) {
		if away := raster.Closest(point, robot, path[0].Point).Sub(point); away.Norm() < least {
			aside, least, is = geom.Polar(retraceAside, away.Angle()), away.Norm(), true
		}
	})
	return aside, is
}

// markDrops marks a drop for each bit of Contacts.Cliff that is given.
func (o *obstacles) markDrops(cliff uint8) {
	m := o.motion
	if dock := m.senses.dock(m.floorID); m.senses.odometry.Docked || dock != nil && m.pose.Distance(dock.Point) < dockDropMargin {
		return
	}
	for bit, bearing := range m.base.CliffBearings {
		if cliff&(1<<bit) != 0 {
			o.floor.markDisc(m.pose.Transform(geom.Polar(m.robot.Radius+dropRadius-cliffInset, bearing)), dropRadius, drop)
			o.floor.erase(wasDue) // floor beyond a drop will not open again, so the job does not wait for it
			o.plannedRoundDrops = false
		}
	}
}

// markObstacle marks an obstacle at the robot's rim, between two bearings. It reports whether that has woken a dormant barrier.
func (o *obstacles) markObstacle(low, high float64) (woke bool) {
	const step = 0.1 // radians, which is less than a pixel at the rim
	m := o.motion
	onRim := func(bearing float64) geom.Point {
		return rounded(m.pose.Transform(geom.Polar(m.robot.Radius+contactDepth, bearing)))
	}
	t := touch{Pose: geom.Pose{Point: onRim((low + high) / 2), Theta: hundredths(m.pose.Theta)}}
	for bearing := low; bearing <= high; bearing += step {
		t.Solid = append(t.Solid, onRim(bearing))
	}
	return o.touch(topics.MissedObstacle, t)
}

// touch adds to the barriers, and reports whether that has woken a dormant one.
func (o *obstacles) touch(cause topics.MissedCause, t touch) (woke bool) {
	if f := o.floor; o.motion.located {
		f.Barriers, woke = f.Barriers.with(cause, t, f.wallAxis, func(p geom.Point) bool { return f.marks.At(p)&driven != 0 })
		f.changes++
		o.motion.log.Debug().Str("cause", string(cause)).Any("pose", t.Pose).Bool("woke", woke).Msg("touched")
	}
	return woke
}

// notePassersBy remembers what the lidar sees near by that is not on the map.
func (o *obstacles) notePassersBy() {
	m, walls := o.motion, o.floor.walls()
	o.passersBy, o.passersAt = nil, m.clock
	for _, local := range m.senses.echoesWithin(passerRange) {
		if point := m.pose.Transform(local); !blockedNear(walls, point, passerMargin) {
			o.passersBy = append(o.passersBy, point)
		}
	}
}

// forgetMovable forgets the obstacles that may have gone.
func (o *obstacles) forgetMovable() {
	o.floor.Barriers, o.passersBy = o.floor.Barriers.forRetry(), nil
	o.floor.changes++
}

// noWay says why the robot cannot get to a place, which is given in words.
func (o *obstacles) noWay(place string) error {
	switch {
	case o.motion.senses.odometry.Cliff != 0:
		return errCliff
	case lanes.Inside(o.noGo, o.motion.pose.Point):
		return errInNoGo
	}
	return topics.Refuse(topics.CodeObstacle, "The robot finds no way to %s. Open the door or clear the way, and start again.", place)
}
