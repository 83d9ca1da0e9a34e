package navigator

import (
	"context"
	"errors"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/pkg/geom"
)

// errNoWay ends a journey to a place that stays out of reach.
var errNoWay = errors.New("there is no way")

// A watcher is called before each step of a drive, with the points of the path
// that were passed or skipped since the last. An error ends the drive.
type watcher func(passed, skipped pursuit.Path) error

func unwatched(_, _ pursuit.Path) error { return nil }

// checking returns a watcher that only makes a check.
func checking(check func() error) watcher {
	return func(_, _ pursuit.Path) error { return check() }
}

// driver follows paths, and recovers from what goes wrong on the way.
type driver struct {
	motion    *motion
	obstacles *obstacles
	aside     *aside
	follower  pursuit.Follower
	recoverer recoverer
}

func newDriver(m *motion, o *obstacles, a *aside) *driver {
	d := &driver{motion: m, obstacles: o, aside: a}
	d.recoverer = recoverer{motion: m, obstacles: o, follower: &d.follower, list: newRecoveries()}
	return d
}

// follow drives a path to its end, round whatever is in the way. If that is blocked in a tight place, the robot first leaves the place.
func (d *driver) follow(path pursuit.Path, watch watcher) error {
	err := d.steerAlong(path, watch)
	if errors.Is(err, errBlocked) && d.recoverer.setbacksHere() > 1 {
		if _, err := d.backtrack(false); err != nil {
			return err
		}
	}
	return err
}

func (d *driver) steerAlong(path pursuit.Path, watch watcher) error {
	m, f := d.motion, &d.follower
	f.Follow(path)
	for {
		if err := m.undock(); err != nil {
			return err
		}
		if err := d.recoverer.handleContact(); err != nil {
			return err
		}
		before := f.Ahead
		twist, status := d.steer()
		passed := before[:len(before)-len(f.Ahead)]
		var skipped pursuit.Path
		var blocked error
		if status == pursuit.Blocked {
			skipped, blocked = d.recoverer.handleBlockage()
		}
		if err := errors.Join(watch(passed, skipped), blocked); err != nil || len(f.Ahead) == 0 {
			return err
		}
		if err := m.move(twist); err != nil {
			return err
		}
	}
}

// steer asks the follower for the next step, from where the robot will be when that takes hold.
func (d *driver) steer() (pursuit.Twist, pursuit.Status) {
	m, path := d.motion, d.follower.Ahead
	ahead := m.ahead()
	pose := m.pose.Compose(ahead)
	aside, _ := d.obstacles.retracing(pose.Point, path)
	pose.Point = pose.Sub(aside)
	return d.follower.Steer(m.robot, pose, d.obstacles.near(ahead, path), m.tick)
}

// travel drives to a place, or to within a distance of it. If the map shows no way, the robot
// goes to where that is shut and looks, and waits for a while, since a pet may lie there.
func (d *driver) travel(to geom.Point, within float64, mostTries int, watch watcher) error {
	var lastFrom geom.Point
	for try, barriers := 0, 0; try < mostTries && barriers < mostTouches; {
		if try+barriers > 1 && lastFrom.Distance(d.motion.pose.Point) < samePlace {
			if _, err := d.backtrack(true); err != nil {
				return err
			}
		}
		lastFrom = d.motion.pose.Point
		t := d.obstacles.copyAll()
		way, err := start(d.aside, func(context.Context) way { return t.way(to, within) }).await(d.motion)
		if err != nil {
			return err
		}
		if !way.arrives && try == 0 {
			d.obstacles.forgetMovable()
			try++
			continue
		}
		if way.arrives || raster.Length(way.corners) > gateRange {
			err = d.follow(pursuit.Through(way.corners), watch)
		}
		pause := blockedPause
		switch {
		case errors.Is(err, errNewBarrier):
			barriers++
			continue
		case errors.Is(err, errBlocked) && try < quickTries:
		case !errors.Is(err, errBlocked) && (err != nil || way.arrives):
			return err
		default:
			d.obstacles.forgetMovable()
			pause = wayPause
		}
		try++
		if err := d.watchForChange(pause); err != nil {
			return err
		}
	}
	return errNoWay
}

// way leads from the robot to a place or, if it does not arrive, to the gate that shuts that off. It may have no corners then.
type way struct {
	corners []geom.Point
	arrives bool
}

// way returns the way to a place, or to within a distance of it.
func (t *terrain) way(to geom.Point, within float64) way {
	m := t.costmap()
	goal, hasRoom := to, m.Fits(raster.PixelAt(to))
	if px, found := m.Nearest(to, within); !hasRoom && found {
		goal, hasRoom = raster.Centre(px), true
	}
	if hasRoom {
		if corners := m.Path(t.robot, goal); corners != nil {
			return way{corners, true}
		}
	}
	reachable := lanes.Reachable(lanes.Request{Map: m, Start: geom.Pose{Point: t.robot}, Home: t.robot})
	if gate := t.gateTo(m, reachable, goal); gate != nil {
		return way{corners: m.Path(t.robot, gate.before)}
	}
	return way{}
}
