package navigator

import (
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// A barrier is something that stops the robot though the lidar does not show it. Its cause says which kind:
//
//   - MissedObstacle has pressed the bumper: a shoe, a high sill, or glass;
//   - MissedTooLow has held the robot with no bump: furniture that catches the lidar on top;
//   - MissedNarrowGap is a gap that looks wide enough on the map, and was not.
//
// A barrier that is dormant is no obstacle, so the robot drives there again. One touch wakes all of it.
// That is how a shoe is found to have gone, and how a sofa is checked from time to time at little cost.
// Its fields are stored.
type barrier struct {
	Cause   topics.MissedCause `json:"cause"`
	Touches []touch            `json:"touches"`
	// Axis is the direction of a side of low furniture.
	Axis float64 `json:"axis,omitempty"`
	// Jobs counts the jobs in which it was touched, and Age those that have begun since the last touch.
	Jobs int `json:"jobs"`
	Age  int `json:"age,omitempty"`
	// Confirmed says that it was still there when it was tried again.
	Confirmed bool `json:"confirmed,omitempty"`
	Dormant   bool `json:"dormant,omitempty"`
}

// touch is one contact with a barrier.
type touch struct {
	// Pose has the robot's heading. Its place is on the rim for an obstacle, and otherwise where the robot's centre could not go.
	geom.Pose
	// Solid are the points that a bump has shown to be solid, or too near to other touches to pass between.
	Solid []geom.Point `json:"solid,omitempty"`
}

// kept reports whether the barrier has shown itself to stay, so that it outlasts the job.
func (b *barrier) kept() bool {
	switch {
	case b.Jobs > 1:
		return true
	case b.Cause == topics.MissedNarrowGap:
		return b.Confirmed
	case b.Cause == topics.MissedTooLow:
		return len(b.Touches) >= keptTouches
	}
	return b.Confirmed && b.span() > keptSpan
}

// span returns the greatest distance between two touches.
func (b *barrier) span() (metres float64) {
	for i, one := range b.Touches {
		for _, other := range b.Touches[:i] {
			metres = max(metres, one.Distance(other.Point))
		}
	}
	return metres
}

func (b *barrier) places() []geom.Point {
	places := make([]geom.Point, len(b.Touches))
	for i, t := range b.Touches {
		places[i] = t.Point
	}
	return places
}

// barriers are those of one floor. The slice and what it holds are replaced and never changed, so a copy may be read aside.
type barriers []barrier

// with returns the barriers after a touch, and whether that has woken a dormant one. Driven says where the robot's centre has been.
func (bs barriers) with(cause topics.MissedCause, t touch, wallAxis float64, driven func(geom.Point) bool) (all barriers, woke bool) {
	joined := barrier{Cause: cause, Touches: []touch{t}, Axis: wallAxis, Jobs: 1}
	// A gap that the robot has passed before is more likely made by a pet.
	joined.Confirmed = cause == topics.MissedNarrowGap && !driven(t.Point)
	for _, old := range bs {
		merged, joins := joined.join(old, wallAxis, driven)
		if !joins {
			all = append(all, old)
			continue
		}
		joined, woke = merged, woke || old.Dormant
	}
	return append(all[max(0, len(all)+1-mostBarriers):], joined), woke
}

// join returns b, whose last touch is new, as a part of an older barrier, if they seem to be one thing.
func (b barrier) join(old barrier, wallAxis float64, driven func(geom.Point) bool) (merged barrier, joins bool) {
	if old.Cause != b.Cause {
		return b, false
	}
	touches := slices.Concat(old.Touches, b.Touches)
	merged = barrier{
		Cause: b.Cause, Touches: touches[max(0, len(touches)-mostTouches):],
		Jobs: max(b.Jobs, old.Jobs+min(old.Age, 1)), Confirmed: b.Confirmed || old.Confirmed || old.Dormant,
	}
	latest := &merged.Touches[len(merged.Touches)-1]
	near := func(distance float64) func(touch) bool {
		return func(t touch) bool { return t.Distance(latest.Point) < distance }
	}
	switch b.Cause {
	case topics.MissedTooLow:
		if slices.ContainsFunc(old.Touches, near(furnitureSize)) {
			merged.Axis, joins = fitAxis(merged.places(), wallAxis, driven)
		}
	case topics.MissedNarrowGap:
		joins = slices.ContainsFunc(old.Touches, near(gapRadius))
	default:
		nearest := slices.MinFunc(old.Touches, func(s, t touch) int {
			return int(1e6 * (s.Distance(latest.Point) - t.Distance(latest.Point)))
		})
		link := pointsAlong(nearest.Point, latest.Point)
		joins = near(linkRange)(nearest) && !slices.ContainsFunc(link, driven)
		latest.Solid = slices.Concat(latest.Solid, link)
	}
	return merged, joins
}

// pointsAlong returns the points of a line, half a pixel apart.
func pointsAlong(from, to geom.Point) []geom.Point {
	count := int(from.Distance(to)/(raster.Resolution/2)) + 1
	points := make([]geom.Point, count+1)
	for i := range points {
		points[i] = rounded(from.Add(to.Sub(from).Scale(float64(i) / float64(count))))
	}
	return points
}

// edited returns the barriers that a function keeps, as it has changed them.
func (bs barriers) edited(edit func(*barrier) (keep bool)) (all barriers) {
	for _, b := range bs {
		if edit(&b) {
			all = append(all, b)
		}
	}
	return all
}

// forRetry returns the barriers with those dormant that may have gone.
func (bs barriers) forRetry() barriers {
	return bs.edited(func(b *barrier) bool {
		b.Dormant = b.Dormant || !b.kept()
		return true
	})
}

// forNewJob returns the barriers that a job begins with. Swept says what the last one has cleaned.
func (bs barriers) forNewJob(swept func(geom.Point) bool) barriers {
	return bs.edited(func(b *barrier) bool {
		crossed := slices.ContainsFunc(b.shape(0).points, swept)
		if b.Dormant && crossed || !b.kept() && b.Age > 0 {
			return false
		}
		b.Age++
		b.Dormant = !b.kept() || b.Age >= recheckJobs
		return true
	})
}

// outside returns the barriers that do not reach into an area.
func (bs barriers) outside(area geom.Polygon) barriers {
	return bs.edited(func(b *barrier) bool {
		outline := b.outline()
		return !slices.ContainsFunc(slices.Concat(b.places(), outline), area.Contains) && !slices.ContainsFunc(area, outline.Contains)
	})
}

// published returns the barriers that are kept, for their owner to see.
func (bs barriers) published() (list []topics.Barrier) {
	for _, b := range bs {
		if b.kept() {
			list = append(list, topics.Barrier{Cause: b.Cause, Outline: b.outline()})
		}
	}
	return list
}
