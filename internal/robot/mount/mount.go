// Package mount measures how a lidar sits on its robot, which is hand-eye calibration in the plane.
//
// Scan matching gives the lidar's own motion over each short stretch of the robot's way. While the robot
// drives, the direction of that motion gives the lidar's heading. While it turns, the circle that the
// lidar describes gives its place, and a turn that seems to go the other way says that it is upside down.
package mount

import (
	"math"

	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	// A stretch ends after stretchMetres or stretchRadians. One of over longestStretch times that, as after a gap in the scans, is not used.
	stretchMetres, stretchRadians, longestStretch = 0.07, 0.25, 2.5
	// stretchesKept bounds the work, and lets bad stretches pass out of the estimate.
	stretchesKept = 40
	// scanWait is how many scans may wait for the odometry of their time, and readingsKept is the odometry that they need.
	scanWait, readingsKept = 3, 64

	// A result needs so much straight motion and so much turning, as the root of the sum of the stretches' squares.
	leastMetres, leastRadians = 0.125, 0.7
	// With preciseMetres of straight motion, the error of the heading is about half as large.
	preciseMetres = 0.35
	// worstFit is how far the lidar's motion may be from what the mount predicts, as a root mean square in metres.
	worstFit = 0.015
	// The lidar must have moved within scaleTolerance of what the wheels say. A base with no encoders needs that much.
	scaleTolerance = 0.35

	// A result within snapMetres of an axis, or snapRadians of a right angle, is taken to be there. The measurement is no finer.
	snapMetres, snapRadians = 0.008, 0.02
	// A mount is contradicted by a result that is more than wrongMetres or wrongRadians from it.
	wrongMetres, wrongRadians = 0.06, 0.17
	// roughRadians is that limit before the robot has turned, when a curve and an offset still look alike.
	roughRadians = 0.5
)

// The two ways in which a lidar can hang, as indices.
const upright, upsideDown = 0, 1

// stretch is the motion between two scans.
type stretch struct {
	from, to *view
	// metres is how far the wheels say that the robot went forward.
	metres float64
	// ways has the lidar's motion if it is upright, and if it is upside down.
	ways    [2]match
	refined bool
}

func (s *stretch) match(way int, known fitted) {
	s.ways[way] = matchPoints(s.from.points(way, known), s.to.points(way, known), s.to.pose.RelativeTo(s.from.pose).Theta)
}

// Estimator takes a robot's odometry and scans, while it moves in any way.
type Estimator struct {
	speed    float64
	readings []topics.Odometry
	waiting  []topics.LaserScan
	// from is where the stretch under way began.
	from      *view
	stretches []stretch
}

// NewEstimator returns an estimator for a world that runs speed times faster than the wall clock.
func NewEstimator(speed float64) *Estimator { return &Estimator{speed: speed} }

// Move takes a reading of the odometry.
func (e *Estimator) Move(o topics.Odometry) {
	if n := len(e.readings); o.Lifted || n > 0 && o.Epoch != e.readings[n-1].Epoch {
		*e = Estimator{speed: e.speed}
	}
	if !o.Lifted {
		e.readings = append(e.readings[max(0, len(e.readings)-readingsKept+1):], o)
	}
}

// See takes a scan of a lidar that turns clockwise, whatever mount it names. It reports whether the estimate has changed.
func (e *Estimator) See(scan topics.LaserScan) (changed bool) {
	e.waiting = append(e.waiting[max(0, len(e.waiting)-scanWait+1):], scan)
	for len(e.waiting) > 0 && len(e.readings) > 0 {
		scan, latest := e.waiting[0], e.readings[len(e.readings)-1]
		end := latest.Time + e.speed*scan.Received.Sub(latest.Received).Seconds()
		if end > latest.Time {
			break
		}
		e.waiting = e.waiting[1:]
		if began := end - scan.Duration; began >= e.readings[0].Time {
			swept := e.poseAt(end).RelativeTo(e.poseAt(began))
			changed = e.add(&view{scan: scan, pose: e.poseAt(end - scan.Duration/2), swept: swept}) || changed
		}
	}
	if !changed {
		return false
	}
	if _, complete := e.Result(); complete {
		e.refine()
	}
	return true
}

// refine matches the stretches again, now that the lidar's travel during each scan can be allowed for.
func (e *Estimator) refine() {
	way, _ := e.way()
	known := fit(e.stretches, way)
	for i := range e.stretches {
		if s := &e.stretches[i]; !s.refined {
			s.match(way, known)
			s.refined = true
		}
	}
}

// poseAt interpolates the odometry, at a time within the readings.
func (e *Estimator) poseAt(time float64) geom.Pose {
	for i := len(e.readings) - 1; i > 0; i-- {
		if a, b := e.readings[i-1], e.readings[i]; a.Time <= time && a.Time < b.Time {
			way, share := b.Pose.RelativeTo(a.Pose), (time-a.Time)/(b.Time-a.Time)
			return a.Pose.Compose(geom.Pose{Point: way.Scale(share), Theta: way.Theta * share})
		}
	}
	return e.readings[0].Pose
}

// add ends a stretch at a view, if the robot has moved enough, and reports whether that gave one.
func (e *Estimator) add(to *view) bool {
	from := e.from
	if from == nil || from.pose == to.pose { // the room may change while the robot stands
		e.from = to
		return false
	}
	moved := to.pose.RelativeTo(from.pose)
	length := max(moved.Norm()/stretchMetres, math.Abs(moved.Theta)/stretchRadians)
	if length < 1 {
		return false
	}
	e.from = to
	if length > longestStretch {
		return false
	}
	s := stretch{from: from, to: to, metres: moved.Rotate(-moved.Theta / 2).X}
	for way := range s.ways {
		s.match(way, fitted{})
	}
	e.stretches = append(e.stretches[max(0, len(e.stretches)-stretchesKept+1):], s)
	return true
}

// Result returns the mount, and whether the motion so far has shown all of it.
func (e *Estimator) Result() (topics.LidarMount, bool) {
	way, sure := e.way()
	f := fit(e.stretches, way)
	if !sure || !f.sound() || f.metres < leastMetres || f.radians < leastRadians {
		return topics.LidarMount{}, false
	}
	heading := -f.forward.Angle()
	place := f.arm.Rotate(heading)
	if square := math.Round(heading/(math.Pi/2)) * math.Pi / 2; math.Abs(heading-square) < snapRadians {
		heading = square + 0 // and never -0
	}
	pose := geom.Pose{Point: geom.Point{X: snap(place.X), Y: snap(place.Y)}, Theta: geom.NormalizeAngle(heading)}
	return topics.LidarMount{Pose: pose, UpsideDown: way == upsideDown}, true
}

// Precise reports whether more motion would add little to a complete Result.
func (e *Estimator) Precise() bool {
	way, _ := e.way()
	return fit(e.stretches, way).metres >= preciseMetres
}

func snap(metres float64) float64 {
	if math.Abs(metres) < snapMetres {
		return 0
	}
	return math.Round(metres*1000) / 1000
}

// Contradicts reports whether the motion so far rules out a mount. Slipping wheels
// and poor scans rule out nothing: some other mount has to explain the motion well.
func (e *Estimator) Contradicts(m topics.LidarMount) bool {
	if found, complete := e.Result(); complete {
		return !within(found, m, wrongMetres, wrongRadians)
	}
	claimed := upright
	if m.UpsideDown {
		claimed = upsideDown
	}
	if way, sure := e.way(); sure && way != claimed {
		return true
	}
	f := fit(e.stretches, claimed)
	return f.sound() && f.metres >= leastMetres && math.Abs(geom.NormalizeAngle(f.forward.Angle()+m.Theta)) > roughRadians
}

// Near reports whether two mounts differ so little that one poor measurement, as beside a moving pet, could be the cause.
func Near(a, b topics.LidarMount) bool { return within(a, b, 2*wrongMetres, 2*wrongRadians) }

// within reports whether two mounts are the same way up, and differ by at most a distance and an angle.
func within(a, b topics.LidarMount, metres, radians float64) bool {
	off := a.RelativeTo(b.Pose)
	return a.UpsideDown == b.UpsideDown && off.Norm() <= metres && math.Abs(off.Theta) <= radians
}

// way returns which way up the lidar is, and whether enough stretches agree on that.
func (e *Estimator) way() (way int, sure bool) {
	const clearly, leastVotes, majority = 0.15, 3, 4
	var votes [2]int
	for _, s := range e.stretches {
		for w, m := range s.ways {
			if m.good && m.overlap > s.ways[1-w].overlap+clearly || m.good && !s.ways[1-w].good && math.Abs(m.Theta) > stretchRadians/2 {
				votes[w]++
			}
		}
	}
	if votes[upsideDown] > votes[upright] {
		way = upsideDown
	}
	return way, votes[way] >= leastVotes && votes[way] >= majority*votes[1-way]
}
