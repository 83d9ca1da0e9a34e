package navigator

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// roomsToClean returns the areas of each room that an order names. The whole floor is one room with none.
func roomsToClean(order topics.Navigate) ([][]geom.Polygon, error) {
	if len(order.Only) == 0 {
		return [][]geom.Polygon{nil}, nil
	}
	var rooms [][]geom.Polygon
	for _, name := range order.Only {
		i := slices.IndexFunc(order.Rooms, func(room topics.Zone) bool { return room.Name == name })
		if i < 0 || len(order.Rooms[i].Areas) == 0 {
			return nil, topics.Refuse(topics.CodeNotOnMap, "There is no room %.40q on this map. Draw it first.", name)
		}
		rooms = append(rooms, order.Rooms[i].Areas)
	}
	return rooms, nil
}

// clean is the task of that name.
func clean(p *pilot) error {
	sweptWhenCharged, turnsBack := -1, 0
	for {
		p.endsOnDock = false
		err := cleanRooms(p)
		switch {
		case errors.Is(err, errCharge) && sweptWhenCharged >= 0 && squareMetres(p.floor.swept-sweptWhenCharged) < leastChargeGain:
			return giveUp(p, topics.MissedBattery, topics.Refuse(topics.CodeBattery,
				"A charge does not last to the rest of the floor and back. Move the dock nearer to it, or replace the battery."))
		case errors.Is(err, errCharge):
			if err := recharge(p); err != nil {
				return err
			}
			sweptWhenCharged = p.floor.swept
		case errors.Is(err, errNoProgress):
			return giveUp(p, topics.MissedGaveUp, topics.Refuse(topics.CodeObstacle,
				"The robot gained no floor for %.0f minutes, and has come home. Clear the way to the floor that it missed, and start again.", gainTime/60))
		case err != nil:
			return err
		case 0 < p.floor.pass && p.floor.pass < p.order.Passes && p.floor.swept > 0:
			p.floor.nextPass()
			sweptWhenCharged = -1
		default:
			if err := finish(p, turnsBack < mostTurnsBack); !errors.Is(err, errFloorOpened) {
				return err
			}
			turnsBack++
			p.floor.unreached, p.floor.Missed = nil, nil
		}
	}
}

// recharge docks and charges in mid-job.
func recharge(p *pilot) error {
	const stopTime = 0.2 // for the order to stop to reach the wheels
	if err := dock(p); err != nil {
		return err
	}
	if !p.senses.odometry.Docked {
		return topics.Refuse(topics.CodeBattery, "The battery is low, and this floor has no dock. The robot is back where it began: charge it, and start again.")
	}
	if err := p.motion.wait(stopTime); err != nil {
		return err
	}
	p.stage = topics.StageCharging
	if err := p.battery.charge(); err != nil {
		return err
	}
	p.stage = topics.StagePlanning
	return locate(p)
}

// cleanRooms makes one pass over what the order names.
func cleanRooms(p *pilot) error {
	p.stage = topics.StagePlanning
	if err := p.battery.checkLow(); err != nil {
		return err
	}
	rooms := p.order.Only
	if len(rooms) == 0 {
		if err := cleanRoom(p, wholeFloor); err != nil {
			return err
		}
		rooms = roomsToRepeat(p.order)
	}
	for _, name := range rooms {
		if err := cleanRoom(p, name); err != nil {
			return err
		}
		for p.order.Passes <= 1 && p.floor.passOf(name) < p.order.RoomPasses[name] {
			p.floor.repeat(name, areasOf(p.order, name))
			if err := cleanRoom(p, name); err != nil {
				return err
			}
		}
	}
	return nil
}

// wholeFloor stands for the name of a room.
const wholeFloor = ""

// cleanRoom cleans what is still dirty of a room.
func cleanRoom(p *pilot, name string) error {
	c := &cleaning{pilot: p}
	c.areas = func() (within, all []geom.Polygon) {
		if name == wholeFloor {
			return nil, nil
		}
		within = areasOf(p.order, name)
		if len(p.order.Only) == 0 {
			return within, []geom.Polygon{boundsOf(p.floor)}
		}
		rooms, _ := roomsToClean(p.order) // checked when the order came
		return within, slices.Concat(rooms...)
	}
	c.within, c.all = c.areas()
	return c.run()
}

// boundsOf returns an outline round all that is known of a floor.
func boundsOf(f *floor) geom.Polygon {
	low, high := raster.Centre(f.marks.Bounds.Min), raster.Centre(f.marks.Bounds.Max)
	return geom.Polygon{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}}
}

func areasOf(order topics.Navigate, name string) []geom.Polygon {
	for _, room := range order.Rooms {
		if room.Name == name {
			return room.Areas
		}
	}
	return nil
}

// roomsToRepeat names the rooms that a job on the whole floor cleans more than once.
func roomsToRepeat(order topics.Navigate) (names []string) {
	for _, room := range order.Rooms {
		if order.RoomPasses[room.Name] > 1 && len(room.Areas) > 0 {
			names = append(names, room.Name)
		}
	}
	return names
}

// passOf returns which pass, counted from 1, the job has last begun in a room.
func (f *floor) passOf(room string) int {
	pass := 1
	for _, name := range f.Repeated {
		if name == room {
			pass++
		}
	}
	return pass
}

// repeat makes a room dirty again.
func (f *floor) repeat(room string, areas []geom.Polygon) {
	for i, m := range f.marks.Values {
		if m&(swept|done|deferred) == 0 || !lanes.Inside(areas, lanes.Sample(f.marks.Pixel(i))) {
			continue
		}
		if m&swept != 0 {
			f.swept--
		}
		f.marks.Values[i] &^= swept | done | deferred
	}
	f.Repeated = append(slices.Clone(f.Repeated), room)
	f.changes++
}

// finish ends a job that has cleaned all that it could. One that could clean nothing has failed.
// With mayTurnBack, floor that opens on the way home ends that drive with errFloorOpened.
func finish(p *pilot, mayTurnBack bool) error {
	f, watch := p.floor, newFloorWatch(p)
	if err := reportMissed(p, topics.MissedGaveUp); err != nil {
		return err
	}
	if len(p.order.Only) == 0 && f.swept > 0 {
		f.NoDock = p.senses.dock(f.id) == nil && f.beacon == nil
	}
	switch {
	case f.swept > 0 && mayTurnBack:
		p.endsOnDock = true
		return docking{p, watch.check}.run()
	case f.swept > 0:
		return goHome(p)
	}
	failure := p.obstacles.noWay("any floor to clean")
	if len(f.Missed) == 0 {
		return failure
	}
	if f.Missed[0].Cause == topics.MissedNoGo && !lanes.Inside(p.obstacles.noGo, p.motion.pose.Point) {
		failure = topics.Refuse(topics.CodeObstacle, "A no-go area or a virtual wall shuts off all the floor that was to be cleaned. Switch it off, and start again.")
	}
	return cmp.Or(dock(p), failure)
}

// giveUp ends a job that gains no more floor. The robot goes home, and the job fails if it leaves enough to report.
func giveUp(p *pilot, cause topics.MissedCause, failure error) error {
	if err := reportMissed(p, cause); err != nil {
		return err
	}
	if !slices.ContainsFunc(p.floor.Missed, func(patch topics.Missed) bool { return patch.Cause == cause }) {
		return goHome(p)
	}
	return cmp.Or(dock(p), failure)
}

// reportMissed notes the floor that the job leaves, and settles what its percentage is of. Floor that the map shows a way to gets the given cause.
func reportMissed(p *pilot, cause topics.MissedCause) error {
	p.obstacles.passersBy = nil
	t, request, order, f := p.obstacles.copyAll(), p.routeRequest(), p.order, p.floor
	var hardlyEntered []string
	patches, err := start(p.aside, func(context.Context) []patch {
		hardlyEntered = t.hardlyEntered(order)
		patches := t.patchesToReport(request, order)
		nameRooms(patches, order.Rooms)
		return patches
	}).await(p.motion)
	if err != nil {
		return err
	}
	behindGlass := f.behindGlass()
	f.unreached, f.due = hardlyEntered, f.swept+f.slivers
	for i := range patches {
		patch := &patches[i]
		patch.behindGlass = share(patch.pixels, behindGlass.Get) > 0.5
		// Floor that was asked for by name is reported every time.
		patch.excused = patch.excused && len(order.Only) == 0
		if patch.Cause == topics.MissedGaveUp {
			patch.Cause = cause
			f.due -= min(f.due-f.swept, len(patch.pixels)) // it was counted as reachable
		}
	}
	for _, patch := range patches {
		if patch.counts() {
			f.due += len(patch.pixels)
		}
		if entry := describe(patch.Missed); !patch.excused && !slices.Contains(f.unreached, entry) {
			f.unreached = append(f.unreached, entry)
		}
	}
	f.report(patches)
	f.changes++
	return nil
}
