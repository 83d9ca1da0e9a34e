package slam

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/occupancy"
	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/pkg/geom"
)

// Sighting is what a robot has seen since it lost its pose, in the frame of its latest scan.
type Sighting struct {
	latest Scan
	// recent is a copy of the graph that it has made meanwhile, local its keyframes near the robot, and pose the robot's on it.
	recent *Map
	local  []int
	pose   geom.Pose
}

// Sighting returns what a tracker on a map of its own has seen. Its latest scan must not have been doubted.
func (t *Tracker) Sighting(latest Scan) Sighting {
	return Sighting{latest, t.m.graph(), t.local[:min(sightingViews, len(t.local))], t.pose}
}

// Floor is a map on which a robot may be.
type Floor struct {
	Map *Map
	// Hints are poses at which it is expected, such as that of the dock if it is on one.
	Hints []geom.Pose
	// Reckoned is where its odometry puts it, if it is not known to have been carried. It is a hint too.
	Reckoned *geom.Pose
	// It is also expected within some metres of Near, at any heading.
	Near   geom.Point
	Within float64
	// Preferred settles a tie with another floor, which may be a second map of the same rooms.
	Preferred bool
}

// Verdict says whether a robot has been found.
type Verdict int

// The verdicts.
const (
	Unfamiliar Verdict = iota // no place fits
	Ambiguous                 // several do, perhaps one where the map is incomplete
	Found
)

// Location is the result of Locate. Unless the Verdict is Found, it holds the best guess, if there is one.
type Location struct {
	Verdict Verdict
	// Floor is an index into the floors that were searched.
	Floor int
	Pose  geom.Pose
	// Score is at most 1, for a sighting that agrees with the map in every echo.
	Score float64
	// Changed is the share of the latest scan that shows whole surfaces where the map has none, or none where it has one.
	Changed float64
	// hinted says that the robot is expected here. mayHaveStayed says that its odometry is why, and that all but what may be a pet fits.
	hinted, mayHaveStayed bool
}

// Locate searches whole floors for a sighting. It changes no map.
func Locate(ctx context.Context, floors []Floor, seen Sighting) Location {
	views := []Scan{seen.latest}
	for _, id := range seen.local {
		k := &seen.recent.keyframes[id]
		views = append(views, k.from(k.pose.RelativeTo(seen.pose)))
	}
	whole := seen.recent.merged(seen.local, seen.pose)
	var places []Location
	for i, floor := range floors {
		for _, place := range floor.places(ctx, whole, views) {
			place.Floor = i
			places = append(places, place)
		}
	}
	if len(places) == 0 {
		return Location{}
	}
	best := choose(floors, places, minScore(len(seen.local)))
	on := floors[best.Floor].Map
	best.Changed = changed(on.Grid, on.withoutPanes(seen.latest, best.Pose), best.Pose)
	if best.Verdict == Found && !best.hinted && rivalled(ctx, on.Grid, views, best.Pose) {
		best.Verdict = Ambiguous
	}
	if ctx.Err() != nil { // a search that was cut short may have missed a rival
		return Location{}
	}
	return best
}

// minScore is what a place must score if the robot was not expected there. One corner of a room is like many in other homes, so few views must fit well.
func minScore(views int) float64 {
	return max(minUnhintedScore, blankScore-scorePerView*float64(views))
}

// choose believes a place only if it is clearly the best, or as good as the best and expected.
// A better score alone does not rule out the reckoned place, whose own score a pet beside the robot may lower.
func choose(floors []Floor, places []Location, least float64) Location {
	mayHaveStayed := slices.ContainsFunc(places, func(p Location) bool { return p.mayHaveStayed })
	slices.SortStableFunc(places, func(a, b Location) int { return cmp.Compare(b.Score, a.Score) })
	best := places[0]
	margin := tieMargin + tieMarginGrowth*(1-best.Score)
	tied := slices.DeleteFunc(places, func(p Location) bool { return p.Score < best.Score-margin })
	if hinted := func(p Location) bool { return p.hinted && p.Score >= minHintedScore }; slices.ContainsFunc(tied, hinted) {
		tied = slices.DeleteFunc(tied, func(p Location) bool { return !hinted(p) })
	}
	if i := slices.IndexFunc(tied, func(p Location) bool { return floors[p.Floor].Preferred }); i >= 0 && tied[i].Score >= tied[0].Score-margin/2 {
		tied = slices.DeleteFunc(tied, func(p Location) bool { return !floors[p.Floor].Preferred })
	}
	best = tied[0]
	switch {
	case best.Score < minHintedScore || best.Score < least && !best.hinted:
		best.Verdict = Unfamiliar
	case mayHaveStayed && !best.hinted:
		best.Verdict = Ambiguous
	case slices.ContainsFunc(tied, func(p Location) bool { return p.Floor != best.Floor || distinct(p.Pose, best.Pose) }):
		best.Verdict = Ambiguous
	default:
		best.Verdict = Found
	}
	return best
}

// places returns the poses on a floor at which a sighting may have been made, with their scores.
func (f Floor) places(ctx context.Context, whole Scan, views []Scan) []Location {
	if len(f.Map.keyframes) == 0 || whole.Blind() {
		return nil
	}
	grid := f.Map.Grid
	bounds := grid.Bounds()
	low, high := raster.Centre(bounds.Min), raster.Centre(bounds.Max)
	walls := newField(latticeOver(low, high, 3))
	for i, state := range grid.States(bounds) {
		if state == occupancy.Occupied {
			walls.add(raster.Centre(bounds.Min.Add(image.Pt(i%bounds.Dx(), i/bounds.Dx()))))
		}
	}
	candidates := walls.search(ctx, whole.echoes, window{
		prior: prior{geom.Pose{Point: low.Add(high).Scale(0.5)}, math.Inf(1), math.Inf(1)},
		reach: high.Sub(low).Scale(0.5), turn: math.Pi, most: rivalsPerMap, least: minPlaceScore, share: minPlaceShare,
		allowed: func(p geom.Point) bool { return grid.At(raster.PixelAt(p)) == occupancy.Free },
	})
	hints := f.Hints
	if f.Reckoned != nil {
		hints = slices.Concat([]geom.Pose{*f.Reckoned}, hints)
	}
	for _, hint := range hints {
		w := window{prior: prior{hint, hintErrorMetres, hintErrorRadians}, reach: geom.Point{X: hintReach, Y: hintReach}, turn: hintRadians, most: 1}
		candidates = append(candidates, walls.search(ctx, whole.echoes, w)...)
	}
	var places []Location
	var local surface
	var icp matcher
	for _, c := range candidates {
		ids, _ := f.Map.neighbours(f.Map.nearestInSight(c.pose.Point), localKeyframes)
		local.build(f.Map.keyframes, ids)
		pose := icp.refine(&local, views[0], c.pose, prior{c.pose, surfelSize, maxHeadingStep}).pose
		isAt := func(hint geom.Pose) bool { return within(hint, pose, hintMetres, hintRadians) }
		reckoned := f.Reckoned != nil && isAt(*f.Reckoned) || pose.Distance(f.Near) < f.Within
		direct := make([]Scan, len(views))
		for i, view := range views {
			direct[i] = f.Map.withoutPanes(view, pose)
		}
		places = append(places, Location{
			Pose: pose, Score: score(grid, direct, pose), hinted: reckoned || slices.ContainsFunc(f.Hints, isAt),
			mayHaveStayed: reckoned && scoreDespitePets(grid, direct, pose) >= minUnhintedScore,
		})
	}
	return places
}

// scoreDespitePets is the share of echoes that end on an obstacle. It excuses what a pet beside the robot does to a scan:
// near echoes on free floor do not count, and a beam may pass where the map still has the pet.
func scoreDespitePets(grid *occupancy.Grid, views []Scan, pose geom.Pose) float64 {
	f := frameOf(pose)
	sum, count := 0.0, 0.0
	for _, view := range views {
		for _, e := range view.echoes {
			switch end := grid.Near(f.point(e.Point)); {
			case end == occupancy.Occupied:
				sum, count = sum+1, count+1
			case end != occupancy.Free || e.Distance(view.origin) > petReach:
				count++
			}
		}
	}
	return sum / max(1, count)
}

// score is the share of echoes that end on an obstacle, less a cost for those that pass through one.
func score(grid *occupancy.Grid, views []Scan, pose geom.Pose) float64 {
	f := frameOf(pose)
	sum, count := 0.0, 0.0
	for _, view := range views {
		origin := f.point(view.origin)
		for _, e := range view.echoes {
			count++
			e = f.echo(e)
			switch {
			case grid.Blocked(origin, e.Short(origin, throughWallMargin)):
				sum -= throughWallCost
			case grid.Near(e.Point) == occupancy.Occupied:
				sum++
			}
		}
	}
	return sum / max(1, count)
}

// changed returns the share of a scan's echoes that contradict a map in long runs. Chair legs and grazing beams do so only in short ones.
func changed(grid *occupancy.Grid, scan Scan, pose geom.Pose) float64 {
	const longRun = 10 // echoes, which is 40 cm of a surface or more
	sum, run := 0, 0
	for _, e := range scan.echoes {
		run++
		switch {
		case weigh(grid, []beam{{scan.origin, e}}, pose, 0).conflict == 0:
			run = 0
		case run == longRun:
			sum += run
		case run > longRun:
			sum++
		}
	}
	return float64(sum) / float64(max(1, len(scan.echoes)))
}
