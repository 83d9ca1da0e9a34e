package navigator

import (
	"image"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/lanes"
	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/pkg/geom"
)

// backtrack takes a robot that is in a tight place back along its own trail to open floor, and reports whether it got there.
// With shutIn it leaves even a whole room, by the gap that it came in through.
//
// Among chair legs, or between a shoe and a wall, the map and the barriers are too coarse to show the way out. The trail
// is known to be wide enough, so the robot creeps along it whatever they say, and slides round what its bumper touches.
func (d *driver) backtrack(shutIn bool) (out bool, err error) {
	m, r := d.motion, &d.recoverer
	back := d.obstacles.floor.trail.backFrom(m.pose.Point, backtrackRange)
	if back == nil || m.senses.odometry.Docked {
		return false, nil
	}
	t := d.obstacles.copyWithin(raster.Around(backtrackRange+wayOutRange, m.pose.Point))
	path := t.toOpenFloor(back, shutIn)
	if path == nil || t.closes(path) {
		return false, nil
	}
	m.log.Debug().Any("pose", m.pose).Int("points", len(path)).Msg("backtracking")
	for progressAt := m.clock; m.clock < progressAt+backtrackPatience; {
		for ; len(path) > 0 && path[0].Distance(m.pose.Point) < backtrackAhead; path = path[1:] {
			progressAt = m.clock
		}
		if len(path) == 0 {
			return true, nil
		}
		goal := geom.Pose{Point: path[0].Point}.RelativeTo(m.pose.Compose(m.ahead())).Point
		twist, free := m.robot.Creep(goal, m.senses.echoesWithin(m.robot.Radius+steeringRange))
		switch o := m.senses.odometry; {
		case o.Cliff != 0:
			return false, r.handleContact()
		case !free:
			return false, nil
		case twist.Linear == 0 || !o.BumpLeft && !o.BumpRight:
			err = m.move(twist)
		case o.BumpLeft && o.BumpRight:
			err = r.sidestep(goal)
		default:
			m.twist = pursuit.Twist{} // the adapter's reflex has stopped the wheels
			err = r.releaseBumper()
		}
		if err != nil {
			return false, err
		}
	}
	return false, nil
}

// sidestep turns a robot that has touched something head-on toward the side of its goal, until only one half of the bumper is pressed.
func (r *recoverer) sidestep(goal geom.Point) error {
	o, turn := &r.motion.senses.odometry, pursuit.Twist{Angular: releaseRate}
	if goal.Y < 0 {
		turn.Angular = -releaseRate
	}
	r.motion.twist = pursuit.Twist{}
	_, err := r.motion.moveUntil(turn, releaseTime, func() bool { return !o.BumpLeft || !o.BumpRight })
	return err
}

// backFrom returns the way that the robot came to a place, backwards and without its loops, for at most some metres.
func (t *trail) backFrom(place geom.Point, metres float64) pursuit.Path {
	stretch := t.lastStretch()
	if len(stretch) == 0 || stretch[len(stretch)-1].Distance(place) > 2*raster.Resolution {
		return nil
	}
	came := pursuit.Through(append(stretch, place))
	came = came[max(0, len(came)-int(backtrackMemory/pursuit.Spacing)):]
	var back pursuit.Path
	for i := len(came) - 1; i >= 0 && float64(len(back))*pursuit.Spacing < metres; i-- {
		back = append(back, came[i])
		if first := slices.IndexFunc(came, func(p pursuit.Point) bool { return p.Distance(came[i].Point) < sameTrack }); first < i-2 {
			i = first + 1
		}
	}
	return back
}

// toOpenFloor cuts a way back where it reaches open floor: roomy floor of openArea, or else the last that it comes to.
// It returns nil if the robot is there already. With shutIn, the floor that the robot is on does not count.
func (t *terrain) toOpenFloor(back pursuit.Path, shutIn bool) pursuit.Path {
	m := t.costmap()
	met, exit := raster.NewGrid[bool](m.Bounds), 0
	for i, point := range back {
		pixels := 0
		// A trail along a wall has its roomy floor beside it.
		raster.FloodBySides(raster.PixelAt(point.Add(m.Away(point.Point).Scale(2*openMargin))), func(px image.Point) bool {
			if met.Get(px) || !m.Fits(px) || m.Clearance(raster.Centre(px)) < m.Fit+openMargin {
				return false
			}
			met.Set(px, true)
			pixels++
			return true
		})
		if pixels > 0 {
			exit = i
		}
		if squareMetres(pixels) >= openArea && (!shutIn || i > beyondPoints) {
			break
		}
	}
	if exit == 0 {
		return nil
	}
	return back[:min(len(back), exit+beyondPoints)]
}

// closes reports whether something that the lidar sees now stands on a way that the robot came, or a drop or a no-go area lies by it.
func (t *terrain) closes(way pursuit.Path) bool {
	seen := t.costmap(causes...)
	return slices.ContainsFunc(way, func(p pursuit.Point) bool {
		nearDrop := false
		t.marksNear(p.Point, drop, func(point geom.Point) { nearDrop = nearDrop || point.Distance(p.Point) < t.radius+keepOff })
		return nearDrop || seen.Clearance(p.Point) < t.radius/2 || nearAnyOutline(t.noGo, p.Point, t.radius+keepOff/2) || lanes.Inside(t.noGo, p.Point)
	})
}
