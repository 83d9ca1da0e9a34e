package navigator

import (
	"cmp"
	"fmt"
	"image"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// patch is a piece of floor that the robot has seen, and not cleaned in this job.
type patch struct {
	topics.Missed
	pixels []image.Point
	// excused says that most of it is, and lost that the robot had a way to most of it earlier in this job.
	excused, lost bool
	// behindGlass says that it may be no floor of the home. See floor.behindGlass.
	behindGlass bool
	// neverCleaned says that most of it has never been.
	neverCleaned bool
	// gate is set if only the localizer's map keeps the robot from it.
	gate *gate
}

// reportedOnce reports whether the patch will never be cleaned, so that it is reported in one job only.
func (p *patch) reportedOnce() bool {
	return p.Cause == topics.MissedNarrowGap || p.Cause == topics.MissedTooLow || p.behindGlass
}

// counts reports whether the patch is part of what a job's percentage is of. The lidar takes a stairwell and a mirror's image for floor.
func (p *patch) counts() bool {
	return !p.excused && !p.behindGlass && (p.Cause != topics.MissedDrop || !p.neverCleaned)
}

// survey finds the patches of a terrain.
type survey struct {
	*terrain
	request lanes.Request
	// bare is the map without what the navigator has added to it.
	bare *costmap.Map
	// reachable[i] is where the robot could go without the layers of the first i causes.
	reachable []raster.Grid[bool]
}

// causes are those of the layers, in the order in which they are left out to find what keeps the robot from a patch.
var causes = []topics.MissedCause{topics.MissedNoGo, topics.MissedDrop, topics.MissedTooLow, topics.MissedObstacle, topics.MissedNarrowGap}

// patches returns those of at least some square metres, within some areas or anywhere, the largest first. The request gives Start and Home.
func (t *terrain) patches(request lanes.Request, within []geom.Polygon, least float64) []patch {
	s := &survey{terrain: t, request: request, bare: t.costmap(causes...)}
	left, core := s.leftFloor(within)
	covered := s.coveredFrom(core, left)
	var found []patch
	for i, isCore := range core.Values {
		if !isCore || !covered.Values[i] {
			continue
		}
		centres, pixels := takePatch(&covered, core, left, core.Pixel(i))
		if area := squareMetres(len(pixels)); area >= least {
			p := patch{pixels: pixels, Missed: topics.Missed{SquareMetres: hundredths(area), Place: s.placeAmong(centres)}}
			s.explain(&p)
			found = append(found, p)
		}
	}
	slices.SortStableFunc(found, func(a, b patch) int { return cmp.Compare(b.SquareMetres, a.SquareMetres) })
	return found
}

// patchesToReport returns the patches that are large enough to report, in the rooms of an order.
func (t *terrain) patchesToReport(request lanes.Request, order topics.Navigate) []patch {
	rooms, _ := roomsToClean(order) // checked when the order came
	least := reportedArea
	if len(order.Only) > 0 {
		least = lookArea // a zone may be smaller than a square metre
	}
	return t.patches(request, slices.Concat(rooms...), least)
}

// leftFloor returns the floor that is not done, and its core: the part on which the robot could stand, or to which it has had a way
// in this job, away from what it has cleaned. The margins of drops and no-go areas are not meant to be cleaned, and do not count.
func (s *survey) leftFloor(within []geom.Polygon) (left, core raster.Grid[bool]) {
	bounds := s.marks.Bounds
	forbidden := newGround(bounds)
	for _, l := range forbiddenLayers {
		l.block(s.terrain, forbidden)
	}
	toForbidden := raster.Distances(bounds, func(i int) bool { return forbidden.Values[i] == costmap.Blocked })
	toDone := raster.Distances(bounds, func(i int) bool { return s.marks.Values[i]&(swept|done) != 0 })
	left, core = raster.NewGrid[bool](bounds), raster.NewGrid[bool](bounds)
	for i, ground := range s.bare.Values {
		px := left.Pixel(i)
		if ground == costmap.Free && toDone.Values[i] > 0 && float64(toForbidden.Values[i]) > s.radius &&
			(within == nil || lanes.Inside(within, raster.Centre(px))) {
			hadRoom := s.bare.Fits(px) || s.marks.Values[i]&wasDue != 0
			left.Values[i], core.Values[i] = true, toDone.Values[i] > sliverWidth && hadRoom
		}
	}
	return left, core
}

// coveredFrom returns the floor left, and the unseen ground, that a robot on the core would cover. Each joined part of that is
// one patch, though a leg, a stray echo or the shadow behind a pet may cut its core into pieces too small to report.
func (s *survey) coveredFrom(core, left raster.Grid[bool]) raster.Grid[bool] {
	toCore := raster.Distances(core.Bounds, func(i int) bool { return core.Values[i] })
	covered := raster.NewGrid[bool](core.Bounds)
	for i, ground := range s.bare.Values {
		covered.Values[i] = float64(toCore.Values[i]) <= s.radius && (left.Values[i] || ground == costmap.Unknown)
	}
	return covered
}

// takePatch removes the part of the covered ground that is joined to a seed, and returns its pixels of the core and of the floor left.
func takePatch(covered *raster.Grid[bool], core, left raster.Grid[bool], seed image.Point) (centres, pixels []image.Point) {
	raster.FloodBySides(seed, func(px image.Point) bool {
		if !covered.Get(px) {
			return false
		}
		covered.Set(px, false)
		if core.Get(px) {
			centres = append(centres, px)
		}
		if left.Get(px) {
			pixels = append(pixels, px)
		}
		return true
	})
	return centres, pixels
}

// placeAmong returns the place that stands for a patch with some core. Ways are sought to it, so the robot fits there if it does anywhere.
func (s *survey) placeAmong(centres []image.Point) geom.Point {
	if slices.ContainsFunc(centres, s.bare.Fits) {
		centres = slices.DeleteFunc(centres, func(px image.Point) bool { return !s.bare.Fits(px) })
	}
	return rounded(middle(centres))
}

// middle returns the centre of the pixel that is nearest to the mean of them all.
func middle(pixels []image.Point) geom.Point {
	var mean geom.Point
	for _, px := range pixels {
		mean = mean.Add(raster.Centre(px).Scale(1 / float64(len(pixels))))
	}
	return raster.Centre(slices.MinFunc(pixels, func(a, b image.Point) int {
		return cmp.Compare(raster.Centre(a).Distance(mean), raster.Centre(b).Distance(mean))
	}))
}

func share(pixels []image.Point, is func(image.Point) bool) float64 {
	count := 0.0
	for _, px := range pixels {
		if is(px) {
			count++
		}
	}
	return count / float64(max(len(pixels), 1))
}

// explain finds out why a patch was left.
func (s *survey) explain(p *patch) {
	has := func(f fact) float64 {
		return share(p.pixels, func(px image.Point) bool { return s.facts.Get(px)&f != 0 })
	}
	p.excused, p.neverCleaned = has(excused) > excusedShare, has(cleaned) < 0.5
	p.lost = share(p.pixels, func(px image.Point) bool { return s.marks.Get(px)&wasDue != 0 }) > 0.5
	if s.reachableWithout(0).At(p.Place) {
		p.Cause = topics.MissedGaveUp
		return
	}
	for i, cause := range causes {
		if s.reachableWithout(i + 1).At(p.Place) {
			p.Cause = cause
			break
		}
	}
	if p.Cause != "" && p.Cause != topics.MissedNarrowGap {
		return
	}
	p.gate = s.gateTo(s.costmap(), s.reachable[0], p.Place)
	if p.Cause == "" && (p.gate == nil || !p.gate.ajar || p.gate.newlyBlocked && !p.gate.onlyLegs || !p.neverCleaned) {
		p.Cause = topics.MissedShutDoor
		return
	}
	p.Cause = topics.MissedNarrowGap
}

func (s *survey) reachableWithout(count int) *raster.Grid[bool] {
	for len(s.reachable) <= count {
		s.request.Map = s.costmap(causes[:len(s.reachable)]...)
		s.reachable = append(s.reachable, lanes.Reachable(s.request))
	}
	return &s.reachable[count]
}

// nameRooms gives each patch the name of the room that holds most of it.
func nameRooms(patches []patch, rooms []topics.Zone) {
	for i, p := range patches {
		most := 0.0
		for _, room := range rooms {
			if part := share(p.pixels, func(px image.Point) bool { return lanes.Inside(room.Areas, raster.Centre(px)) }); part > most {
				patches[i].Room, most = room.Name, part
			}
		}
	}
}

// describe returns the entry of a patch in the list of what was not reached.
func describe(patch topics.Missed) string {
	return cmp.Or(patch.Room, fmt.Sprintf("%.1f m² of floor at x %.1f m, y %.1f m", patch.SquareMetres, patch.Place.X, patch.Place.Y))
}

// hardlyEntered returns the names of the rooms that an order was to clean, and that the robot has hardly been in.
// A room that is known to have no floor to clean counts only if the order names it.
func (t *terrain) hardlyEntered(order topics.Navigate) []string {
	var names []string
	m := t.costmap()
	for _, room := range order.Rooms {
		named := slices.Contains(order.Only, room.Name)
		if len(order.Only) > 0 && !named {
			continue
		}
		var all, roomy []image.Point
		for _, area := range room.Areas {
			visitInside(area, func(px image.Point) {
				all = append(all, px)
				if m.Fits(px) && (named || t.facts.Get(px)&excused == 0) {
					roomy = append(roomy, px)
				}
			})
		}
		unseen := share(all, func(px image.Point) bool { return m.Get(px) == costmap.Unknown }) > 0.5
		noticeable := named || unseen || squareMetres(len(roomy)) > lookArea
		if noticeable && share(roomy, func(px image.Point) bool { return t.marks.Get(px)&swept != 0 }) <= enteredShare {
			names = append(names, room.Name)
		}
	}
	return names
}
