package navigator

import (
	"context"
	"errors"

	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// errBeacon ends the search for a dock.
var errBeacon = errors.New("the dock is in sight")

// goHome is the task "dock", and the end of a job.
func goHome(p *pilot) error {
	p.endsOnDock = true
	return dock(p)
}

// dock brings the robot onto its dock. On a floor with none it goes back to where it began.
func dock(p *pilot) error { return docking{p, p.battery.checkFlat}.run() }

// docking is one return to the dock.
type docking struct {
	*pilot
	// onTheWay is the check of the drive home, short of the dock itself.
	onTheWay func() error
}

func (d docking) docked() bool { return d.senses.odometry.Docked }

func (d docking) run() error {
	d.stage, d.motion.brushes = topics.StageReturning, false
	err := d.tryAll()
	if errors.Is(err, errNoWay) {
		return d.obstacles.noWay("its dock")
	}
	return err
}

// tryAll tries the dock on the map, then where its infrared was seen, and then a search.
func (d docking) tryAll() error {
	switch {
	case d.docked():
		return nil
	case d.motion.base.Dockless:
		return d.returnToStart()
	}
	if err := d.tryKnownDock(); err != nil || d.docked() {
		return err
	}
	if d.senses.dock(d.floor.id) != nil && d.noGoAt(d.approach()) {
		return topics.Refuse(topics.CodeObstacle, "The robot cannot dock, since a no-go area lies before its dock. Put it on the dock, and keep 80 cm free there.")
	}
	if beacon := d.floor.beacon; beacon != nil {
		if err := d.tryFrom(*beacon); err != nil || d.docked() {
			return err
		}
	}
	// A job passes along the walls as it cleans, so it would have seen any dock that a search could find.
	noSign := d.senses.dock(d.floor.id) == nil && d.floor.beacon == nil
	if noSign && (d.floor.NoDock || d.order.Task == topics.TaskClean) {
		return d.returnToStart()
	}
	if err := d.search(); err != nil || d.docked() {
		return err
	}
	if noSign && d.floor.beacon == nil {
		d.floor.NoDock = true
		return d.returnToStart()
	}
	return topics.Refuse(topics.CodeObstacle, "The robot cannot find its dock. See that the dock has power and free floor before it, or put the robot on it.")
}

func (d docking) returnToStart() error {
	home := d.home()
	if err := d.driver.travel(home.Point, approachDistance, homeTries, checking(d.onTheWay)); err != nil {
		return err
	}
	_, err := d.motion.face(home.Theta)
	return err
}

// tryKnownDock tries the dock on the map for as long as its infrared says that it is there.
func (d docking) tryKnownDock() error {
	m := d.motion
	if d.senses.dock(m.floorID) == nil {
		return nil
	}
	elsewhere := d.floor.beacon
	for try, blind := 0, 0; try < dockTries && blind < blindTries && !d.docked(); try++ {
		if err := d.driver.travel(d.approach(), approachDistance, homeTries, checking(d.onTheWay)); err != nil {
			return err
		}
		d.floor.beacon = nil
		if _, err := m.face(d.home().Sub(m.pose.Point).Angle()); err != nil {
			return err
		}
		if err := d.seek(); err != nil {
			return err
		}
		if d.floor.beacon == nil {
			blind++
		}
	}
	if d.floor.beacon == nil {
		d.floor.beacon, d.obstacles.dockGone = elsewhere, true
	}
	return nil
}

// seek lets the base dock by itself. That program knows no map, so it is ended when it strays.
func (d docking) seek() error {
	m := d.motion
	from, began, beaconAt := m.pose.Point, m.clock, m.clock
	m.twist = pursuit.Twist{}
	for m.clock < began+seekTime && m.clock < beaconAt+beaconTime && m.pose.Distance(from) < seekRange && !d.nearForbidden() {
		if err := m.command(topics.Velocity{Program: topics.BuiltInDock}); err != nil {
			return err
		}
		o := d.senses.odometry
		if o.Docked || o.Program == "" && m.clock > began+programDelay {
			break
		}
		if o.Beacon {
			beaconAt = m.clock
		}
		if err := d.battery.checkFlat(); err != nil {
			return err
		}
	}
	m.log.Debug().Bool("docked", d.docked()).Float64("seconds", m.clock-began).Float64("sinceBeacon", m.clock-beaconAt).Msg("tried to dock")
	if err := m.wait(bounceTime); err != nil || d.docked() || m.pose.Distance(d.home().Point) > undockDistance {
		return err
	}
	_, err := m.backOff(undockDistance)
	return err
}

// nearForbidden reports whether the robot is about to enter a no-go area, or is at a drop.
func (d docking) nearForbidden() bool {
	m := d.motion
	return nearAnyOutline(d.obstacles.noGo, m.pose.Point, m.robot.Radius+keepOff/2) ||
		d.floor.marks.At(m.pose.Transform(geom.Point{X: m.robot.Radius}))&drop != 0
}

// search looks along all the walls for a dock that was moved.
func (d docking) search() error {
	t, request := d.obstacles.copyAll(), d.routeRequest()
	route, err := start(d.aside, func(ctx context.Context) []geom.Point {
		request.Map = t.costmap()
		return lanes.Patrol(ctx, request, patrolDistance)
	}).await(d.motion)
	for path := pursuit.Through(route); err == nil && len(path) > 0 && !d.docked(); {
		path, err = d.patrol(path)
	}
	return err
}

// patrol drives a path until it has tried a dock there or was blocked, and returns the rest of the path.
func (d docking) patrol(path pursuit.Path) (rest pursuit.Path, err error) {
	const onPath = 0.2 // metres from which the follower joins a path by itself
	if d.motion.pose.Distance(path[0].Point) > onPath {
		err := d.driver.travel(path[0].Point, patrolSkip, fewTries, checking(d.battery.checkFlat))
		if errors.Is(err, errNoWay) {
			return path[min(int(patrolSkip/pursuit.Spacing), len(path)):], nil
		}
		if err != nil {
			return nil, err
		}
	}
	d.floor.beacon = nil
	err = d.driver.follow(path, checking(func() error {
		if d.floor.beacon != nil {
			return errBeacon
		}
		return d.battery.checkFlat()
	}))
	rest = d.driver.follower.Ahead
	rest = rest[min(int(patrolSkip/pursuit.Spacing), len(rest)):]
	switch {
	case errors.Is(err, errBeacon):
		return rest, d.tryFrom(*d.floor.beacon)
	case errors.Is(err, errBlocked):
		return rest, nil
	}
	return rest, err
}

// tryFrom tries to dock from a place where the dock's infrared was seen.
func (d docking) tryFrom(place geom.Point) error {
	for range dockTries / 2 {
		if err := d.driver.travel(place, approachDistance, fewTries, checking(d.battery.checkFlat)); err != nil {
			return err
		}
		if err := d.seek(); err != nil || d.docked() {
			return err
		}
	}
	return nil
}
