package navigator

import (
	"image"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// gapRecovery deals with a gap on the path that the scan shows too narrow, or in which the robot bumps. The robot creeps
// along its middle and lets the bumper decide, aiming a little aside after each bump. A gap that it still does not get through is remembered.
type gapRecovery struct {
	gap geom.Point
	// wayOut says that the robot has been beyond the gap. It tries much harder then, since it may have no other way back.
	wayOut bool
	// bumps counts those in this gap.
	bumps int
}

func (g *gapRecovery) applies(r *recoverer, t *trouble) bool {
	if !t.blocked && !t.contacts.BumpLeft && !t.contacts.BumpRight {
		return false
	}
	terrain := r.obstacles.copyWithin(raster.Around(detourRange/2, r.motion.pose.Point))
	m := terrain.costmap(causes...) // only a gap between things that the lidar sees
	beenAt := func(at geom.Point) (has bool) {
		raster.Disc(at, raster.Resolution, func(px image.Point) { has = has || terrain.marks.Get(px)&driven != 0 })
		return has
	}
	path, least, found := r.follower.Ahead, m.Fit, false
	for i, point := range path[:min(len(path), gapPoints)] {
		at := point.Point
		if m.Clearance(at) >= least || !m.InGap(at) {
			continue
		}
		if wayOut := beenAt(at) && beenAt(path[min(i+beyondPoints, len(path)-1)].Point); wayOut || m.Passable(raster.PixelAt(at)) {
			g.gap, g.wayOut, least, found = at, wayOut, m.Clearance(at), true
		}
	}
	return found
}

func (g *gapRecovery) run(r *recoverer, t *trouble) error {
	if err := r.countSetback(); err != nil {
		return err
	}
	m, leastWidth, mostBumps := r.motion, 2*r.motion.robot.Radius+gapSpare, gapBumps
	if g.wayOut {
		leastWidth, mostBumps = 2*m.robot.Radius-wayOutShortfall, wayOutBumps
	}
	first := r.follower.Squeeze(g.gap, leastWidth)
	if first {
		g.bumps = 0
	}
	if t.blocked && first {
		return nil
	}
	if c := m.senses.odometry.Contacts; c.BumpLeft != c.BumpRight && !first {
		r.follower.Nudge(c.BumpRight)
	}
	g.bumps++
	m.twist = pursuit.Twist{}
	if _, err := m.backOff(gapBackOff); err != nil || !t.blocked && g.bumps%mostBumps != 0 {
		return err
	}
	r.obstacles.touch(topics.MissedNarrowGap, touch{Pose: geom.Pose{Point: rounded(g.gap), Theta: hundredths(m.pose.Theta)}})
	// If the robot keeps trying, this is its only way out, and what has narrowed it may move.
	if r.setbacks > wayOutBumps {
		if err := m.wait(wayPause); err != nil {
			return err
		}
	}
	return errBlocked
}
