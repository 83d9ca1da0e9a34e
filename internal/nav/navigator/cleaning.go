package navigator

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// cleaning is the cleaning of one room, or of the whole floor.
type cleaning struct {
	*pilot
	// within are the areas of the room, and all those of the whole job.
	within, all []geom.Polygon
	// areas, if set, returns those two as they are now, since a closed loop moves them with the map.
	areas func() (within, all []geom.Polygon)
	plan  plan
	// plannedAt is the time of that plan, and checkedMaps the count of the localizer's maps when it was last compared with them.
	plannedAt   float64
	checkedMaps int
	// quick says that the last plan was made with little effort.
	quick bool
	// coming is the plan that takes over at the end of the follower's path. It was begun at the time askedAt.
	coming  *future[plan]
	askedAt float64
	// quickSeconds is how long the last quick plan took to make.
	quickSeconds float64
	// The job had swept gained pixels at the time gainedAt, when it last made progress. It has stood for waited seconds for ways to open.
	gained           int
	gainedAt, waited float64
}

// errNoProgress ends a cleaning that no longer gains floor.
var errNoProgress = errors.New("the cleaning gains no floor")

// run cleans until nothing is left, and then comes back for the floor that something covered or shut off.
func (c *cleaning) run() error {
	c.gained, c.gainedAt = c.floor.swept, c.motion.clock
	if err := c.sweepAll(); err != nil {
		return err
	}
	if err := c.probeFurniture(); err != nil {
		return err
	}
	if err := c.retry(); err != nil {
		return err
	}
	return c.revisit()
}

// retry cleans what was postponed, or lay behind obstacles that may have gone.
func (c *cleaning) retry() error {
	c.floor.erase(deferred)
	c.obstacles.forgetMovable()
	return c.sweepAll()
}

// checkProgress is the check that makes every cleaning end.
func (c *cleaning) checkProgress() error {
	if squareMetres(c.floor.swept-c.gained) >= leastGain {
		c.gained, c.gainedAt = c.floor.swept, c.motion.clock
	}
	if c.motion.clock > c.gainedAt+gainTime {
		return errNoProgress
	}
	return nil
}

// sweepAll plans and drives until a plan finds nothing to do.
func (c *cleaning) sweepAll() error {
	var rest pursuit.Path
	for hemmedIn, futile := 0, 0; ; {
		if err := c.checkProgress(); err != nil {
			return err
		}
		if c.coming == nil {
			c.coming = c.startPlan(nil, rest)
		}
		if _, err := c.coming.await(c.motion); err != nil {
			return err
		}
		c.adopt()
		if len(c.plan.path) == 0 {
			if !c.plan.hemmedIn || hemmedIn == mostBreakOuts {
				return nil
			}
			hemmedIn++
			if err := c.breakOut(); err != nil {
				return err
			}
			continue
		}
		c.stage, rest = topics.StageCleaning, nil
		c.motion.brushes = c.inRoom()
		from := c.motion.pose.Point
		err := c.driver.follow(c.plan.path, c.watch)
		futile++
		if !errors.Is(err, errBlocked) || c.motion.pose.Distance(from) > samePlace {
			futile = 0
		}
		if futile == futilePlans {
			futile, err = 0, cmp.Or(c.breakOut(), err)
		}
		switch {
		case errors.Is(err, errBlocked):
			c.dropComing()
			c.quick, rest = true, c.driver.follower.Ahead
		case err != nil:
			c.dropComing()
			return err
		case c.coming == nil:
			// Floor that is still dirty after the whole route would be missed by the same route again.
			c.postpone(c.plan.path)
		}
	}
}

// breakOut gets a robot that is hemmed in a little way toward home. What holds it may be a pet, or its own guess at a barrier.
func (c *cleaning) breakOut() error {
	if out, err := c.driver.backtrack(true); out || err != nil {
		return err
	}
	errOut, from := errors.New("out"), c.motion.pose.Point
	c.obstacles.forgetMovable()
	err := c.driver.travel(c.approach(), approachDistance, homeTries/2, checking(func() error {
		if c.motion.pose.Distance(from) > wayOutRange {
			return errOut
		}
		return c.battery.checkLow()
	}))
	c.obstacles.passersBy = nil
	if errors.Is(err, errOut) || errors.Is(err, errNoWay) {
		return nil
	}
	return err
}

func (c *cleaning) dropComing() {
	if c.coming != nil {
		c.coming.cancel()
		c.coming = nil
	}
}

// inRoom reports whether the brushes reach the floor that is to be cleaned.
func (c *cleaning) inRoom() bool {
	at := c.motion.pose.Point
	return c.within == nil || lanes.Inside(c.all, at) || nearAnyOutline(c.all, at, c.motion.base.Swath/2)
}

// postpone leaves the floor along a path for the end of the job.
func (c *cleaning) postpone(path pursuit.Path) {
	for _, point := range path {
		c.floor.markLine(point.Point, point.Point, c.motion.base.Swath/2, deferred)
	}
}

// watch is the watcher of a route.
func (c *cleaning) watch(passed, skipped pursuit.Path) error {
	m, f := c.motion, &c.driver.follower
	if c.areas != nil {
		c.within, c.all = c.areas()
	}
	m.brushes = c.inRoom()
	c.postpone(skipped)
	for _, point := range passed {
		if point.Wall != (geom.Point{}) && point.Sub(m.pose.Point).Dot(point.Wall) < wallReach {
			c.floor.markLine(point.Point, point.Add(point.Wall.Scale(raster.Resolution)), m.base.Swath/2-wallInset, done)
		}
	}
	switch {
	case c.coming != nil && c.coming.ready && len(c.coming.value.path) > 0:
		c.adopt()
		f.Ahead = slices.Concat(f.Ahead, c.plan.path[1:])
	case c.coming != nil || len(f.Ahead) < 2:
	case c.outdated():
		c.replan(true)
	case c.quick && m.clock > c.plannedAt+settleTime:
		c.replan(false)
	}
	return cmp.Or(c.battery.checkLow(), c.checkProgress())
}

// replan starts a plan that takes over a little way ahead.
func (c *cleaning) replan(quick bool) {
	f := &c.driver.follower
	first := min(fullHandover, len(f.Ahead))
	if quick {
		first = min(quickHandover(c.quickSeconds, c.motion.robot.MaxWheelSpeed), first)
	}
	c.quick = quick
	c.coming = c.startPlan(f.Ahead[:first], f.Ahead[first-1:])
	f.Ahead = f.Ahead[:first]
}

// quickHandover returns how many points ahead a quick plan takes over, if the last took some seconds and the robot drives at a speed.
func quickHandover(seconds, speed float64) int {
	return max(leastHandover, int(handoverMargin*seconds*speed/pursuit.Spacing))
}

// outdated reports whether the no-go areas have changed, or the map has grown, since the plan was made.
func (c *cleaning) outdated() bool {
	if !slices.EqualFunc(c.plan.noGo, c.obstacles.noGo, slices.Equal) {
		return true
	}
	if c.checkedMaps == c.floor.maps {
		return false
	}
	c.checkedMaps = c.floor.maps
	// A large plan takes long to make, and a little more floor changes it less. A tenth of the map counts, cleaned or not.
	size := squareMetres(c.floor.due-c.floor.swept) + squareMetres(len(c.plan.walls.Values))/10
	if c.motion.clock < c.plannedAt+max(replanPause, size*pausePerArea) {
		return false
	}
	now := c.floor.walls()
	var near, anywhere float64
	for i, was := range c.plan.walls.Crop(now.Bounds).Values {
		if was == costmap.Free || now.Values[i] != costmap.Free {
			continue
		}
		anywhere += raster.PixelArea
		if was == costmap.Unknown && raster.Centre(now.Pixel(i)).Distance(c.motion.pose.Point) < nearRange {
			near += raster.PixelArea
		}
	}
	return near > newNear || anywhere > newAnywhere
}

// adopt makes the coming plan the present one.
func (c *cleaning) adopt() {
	m := c.motion
	c.plan, c.coming, c.plannedAt = c.coming.value, nil, m.clock
	if c.quick {
		c.quickSeconds = m.clock - c.askedAt
	}
	m.log.Debug().Float64("metres", float64(len(c.plan.path))*pursuit.Spacing).Float64("clock", m.clock).Msg("planned")
	c.battery.waysHome, c.floor.due, c.floor.slivers = c.plan.waysHome, c.plan.duePixels, c.plan.dirtyPixels
	c.floor.wallAxis = cmp.Or(c.plan.wallAxis, c.floor.wallAxis)
	c.floor.marks.Include(c.plan.due.Bounds)
	for i, due := range c.plan.due.Values {
		if due {
			c.floor.add(c.plan.due.Pixel(i), wasDue)
			c.floor.note(c.plan.due.Pixel(i), known, 0)
		}
	}
}

// startPlan plans from the end of a path that the robot will drive first, or else from where it is. The rest is what it meant to drive then.
func (c *cleaning) startPlan(first, rest pursuit.Path) *future[plan] {
	t, request, all := c.obstacles.copyAll(), c.routeRequest(), c.all
	if last := len(first) - 1; last > 0 {
		request.Start = geom.Pose{Point: first[last].Point, Theta: first[last].Sub(first[last-1].Point).Angle()}
		t.assumeDone(append(pursuit.Path{{Point: t.robot}}, first...), c.motion.base.Swath)
	}
	request.Within, c.askedAt = c.within, c.motion.clock
	switch {
	case c.rough:
	case c.quick:
		request.Effort = quickEffort
	default:
		request.Effort = fullEffort
	}
	for _, point := range rest {
		request.Previous = append(request.Previous, point.Point)
	}
	return start(c.aside, func(ctx context.Context) plan { return t.plan(ctx, request, all) })
}

// assumeDone marks the floor along a path as done, on a copy of the terrain.
func (t *terrain) assumeDone(path pursuit.Path, swath float64) {
	copied := floor{marks: t.marks}
	for _, point := range path {
		if raster.Around(swath, point.Point).In(t.marks.Bounds) {
			copied.markLine(point.Point, point.Add(point.Wall.Scale(raster.Resolution/2)), swath/2-wallInset/2, done)
		}
	}
}
