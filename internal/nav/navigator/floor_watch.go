package navigator

import (
	"context"
	"errors"
	"image"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// errFloorOpened ends the drive home of a job that has more to clean after all.
var errFloorOpened = errors.New("more floor has opened")

// floorWatch surveys each new map on the way home. A door may open then, a pet move on, or a false pane leave the map.
type floorWatch struct {
	*pilot
	// walls is the map by which the job was found to be done, and maps the count of the last one surveyed.
	walls  raster.Grid[costmap.Ground]
	maps   int
	opened *future[bool]
}

func newFloorWatch(p *pilot) *floorWatch {
	return &floorWatch{pilot: p, walls: p.floor.walls(), maps: p.floor.maps}
}

// check is the check of that drive. It does not hold the robot up.
func (w *floorWatch) check() error {
	switch {
	case w.opened != nil && !w.opened.ready:
	case w.opened != nil && w.opened.value:
		return errFloorOpened
	case w.maps != w.floor.maps:
		w.maps = w.floor.maps
		t, request, order, walls, reported := w.obstacles.copyAll(), w.routeRequest(), w.order, w.walls, w.floor.Missed
		w.opened = start(w.aside, func(context.Context) bool {
			return slices.ContainsFunc(t.patchesToReport(request, order), func(p patch) bool { return p.hasOpened(walls, reported) })
		})
	}
	return w.battery.checkFlat()
}

// hasOpened reports whether most of a patch is new since an earlier map, or there is now a way to it though it was reported as shut off.
func (p *patch) hasOpened(earlier raster.Grid[costmap.Ground], reported []topics.Missed) bool {
	if share(p.pixels, func(px image.Point) bool { return earlier.Get(px) != costmap.Free }) > 0.5 {
		return true
	}
	return p.Cause == topics.MissedGaveUp && slices.ContainsFunc(reported, func(missed topics.Missed) bool {
		return missed.Cause == topics.MissedShutDoor && slices.Contains(p.pixels, raster.PixelAt(missed.Place))
	})
}
