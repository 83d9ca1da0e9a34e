package navigator

import (
	"context"
	"errors"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// revisit goes back to the floor that the route has left, since the map is only a memory: a door may have opened, or a pet moved on.
func (c *cleaning) revisit() error {
	var inVain failedLooks
	for range mostRevisits {
		c.obstacles.passersBy = nil
		t, request := c.obstacles.copyAll(), c.routeRequest()
		patches, err := start(c.aside, func(context.Context) []patch { return t.patches(request, c.within, lookArea) }).await(c.motion)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(patches, func(p patch) bool { return p.worthALook(c.within != nil) && !inVain.ruleOut(p) })
		if i < 0 {
			return nil
		}
		before := c.floor.swept
		open, err := c.lookAt(patches[i])
		if err == nil && open {
			err = c.retry()
		}
		if err != nil {
			return err
		}
		if !open || squareMetres(c.floor.swept-before) < lookArea {
			inVain = append(inVain, failedLook{patches[i], open})
		}
	}
	return nil
}

// failedLook is a return to a patch that gained no floor. With open, there was a way and something closed it again.
type failedLook struct {
	patch
	open bool
}

type failedLooks []failedLook

// ruleOut reports whether a patch has been tried enough: once if legs or the same gate still shut it, and more often if something moves there.
func (looks failedLooks) ruleOut(p patch) bool {
	count := 0
	for _, look := range looks {
		if look.Place.Distance(p.Place) >= samePatch {
			continue
		}
		if !look.open && p.gate != nil && (p.gate.onlyLegs || look.gate.before.Distance(p.gate.before) < gateRange) {
			return true
		}
		count++
	}
	return count >= mostFailedLooks
}

// worthALook reports whether the robot goes back to a patch. It is less strict with floor that was asked for by name.
func (p *patch) worthALook(named bool) bool {
	switch {
	case p.Cause == topics.MissedGaveUp:
		return true
	case p.gate == nil || p.excused && !named:
		return false
	case p.SquareMetres > reportedArea || named:
		return true
	}
	return p.lost && p.gate.newlyBlocked && !p.gate.onlyLegs || p.gate.ajar && p.gate.mayBePet
}

// firstGate returns where revisit will look first once all that the robot can reach is clean, or nil. A route that ends there saves a trip.
func (t *terrain) firstGate(r lanes.Request) *geom.Point {
	cleaned, reachable := *t, lanes.Reachable(r)
	cleaned.marks = t.marks.Crop(t.marks.Bounds)
	for i, distance := range raster.Distances(reachable.Bounds, func(i int) bool { return reachable.Values[i] }).Values {
		if float64(distance) <= r.Swath/2 {
			cleaned.marks.Values[i] |= done
		}
	}
	for _, p := range cleaned.patches(r, r.Within, reportedArea) {
		if p.gate != nil && p.worthALook(r.Within != nil) {
			return &p.gate.before
		}
	}
	return nil
}

// lookAt drives to what shuts a patch off, gives that time to move, and reports whether there is a way now.
func (c *cleaning) lookAt(p patch) (open bool, err error) {
	m := c.motion
	if p.gate == nil { // the map shows a way, so whatever kept the robot from it was on the move
		return true, c.waitOut(retryPause)
	}
	c.stage = topics.StageCleaning
	err = c.driver.travel(p.gate.before, gateRange, fewTries, checking(c.battery.checkLow))
	if err != nil && !errors.Is(err, errNoWay) {
		return false, err
	}
	patience := 0.0
	if p.gate.ajar || p.lost {
		patience = min(petPatience, mostWaiting-c.waited)
	}
	if view, err := c.view(p); err != nil || view.open {
		return view.open, err
	}
	end := m.clock + patience
	err = c.driver.lookRound()
	for err == nil {
		if view, err := c.view(p); err != nil || view.open || view.onlyLegs || m.clock >= end {
			return view.open, err
		}
		switch err = c.waitOut(end - m.clock); {
		case err != nil:
		case m.clock < end: // something has moved, so the wait begins again
			end = m.clock + min(patience, mostWaiting-c.waited)
		case p.gate.mayBePet || p.lost: // a pet that left at the end of the last look is still on the map, and was not seen to go
			err = c.driver.lookRound()
		}
	}
	return false, err
}

// patchView is what the map shows of a patch now: a way to some of it, or else perhaps a gate with only legs in it.
type patchView struct{ open, onlyLegs bool }

func (c *cleaning) view(p patch) (patchView, error) {
	c.obstacles.passersBy = nil
	t, request := c.obstacles.copyAll(), c.routeRequest()
	return start(c.aside, func(context.Context) patchView {
		request.Map = t.costmap()
		reachable := lanes.Reachable(request)
		if share(p.pixels, reachable.Get) > enteredShare/2 {
			return patchView{open: true}
		}
		gate := t.gateTo(request.Map, reachable, p.Place)
		return patchView{onlyLegs: gate != nil && gate.onlyLegs}
	}).await(c.motion)
}

// waitOut stands with the brushes off for some seconds, or until something has moved. That does not count as time without progress.
func (c *cleaning) waitOut(seconds float64) error {
	m := c.motion
	c.stage, m.brushes = topics.StageWaiting, false
	began := m.clock
	if err := c.driver.watchForChange(seconds); err != nil {
		return err
	}
	c.waited += m.clock - began
	c.gainedAt += m.clock - began
	return c.battery.checkLow()
}
