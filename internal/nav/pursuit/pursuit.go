// Package pursuit steers a round robot along a path, past what its sensors see.
//
// It is pure pursuit (Coulter, "Implementation of the Pure Pursuit Path Tracking
// Algorithm", 1992), with the direction to the goal point bent to the nearest
// one that is free, as in VFH+ (Ulrich and Borenstein, ICRA 1998). To keep close
// to a wall, it aims a little into it: the free direction then runs along the
// wall, at a distance that comes from the scan and not from the map.
package pursuit

import (
	"math"

	"github.com/spazzino/spazzino/pkg/geom"
)

// Spacing is the distance between the points of a Path, in metres.
const Spacing = 0.025

const (
	// The goal point lies this far ahead on a straight, and this far in a sharp turn.
	farAhead, nearAhead = 0.14, 0.035
	// At a corner farAhead is divided by 1 plus cornerShortening for each radian.
	cornerShortening = 3.0
	// lean is how far into a wall the robot aims.
	lean = 0.035
	// gain is the rate of turn for each radian that the robot is off its course.
	gain = 5.5
	// pivotAngle is how far off its course the robot is when it turns on the spot.
	pivotAngle = 0.9
	// A direction must be free as far as the goal point, within these bounds. With a longer probe the robot swerves more along furniture.
	shortestProbe, longestProbe = 0.04, 0.07
	// arrival is how near the robot comes to the end of a path.
	arrival = 0.04
	// Where there is no room for its Gap, the robot gives up snugGap of it, and then tightGap.
	snugGap, tightGap = 0.01, 0.02
	// tightSpeed is the most that the robot drives when it has given up tightGap, in metres a second.
	tightSpeed = 0.15
	// strayed is how far from a point the robot may be and still pass it.
	strayed = 0.25
	// patience is how many seconds the robot may make no progress.
	patience = 3.5
	// brakingTime is how many seconds the robot keeps between itself and a collision.
	brakingTime = 0.25
)

// Point is a place on a Path.
type Point struct {
	geom.Point
	// Wall is the unit vector toward an obstacle to keep close to, or zero.
	Wall geom.Point
}

// Path is points at most Spacing apart.
type Path []Point

// Through returns the path along straight lines between some corners.
func Through(corners []geom.Point) Path {
	if len(corners) == 0 {
		return nil
	}
	path := Path{{Point: corners[0]}}
	for _, corner := range corners[1:] {
		path = path.To(corner)
	}
	return path
}

// To extends a path that is not empty by a straight line.
func (p Path) To(corner geom.Point) Path {
	from := p[len(p)-1].Point
	count := math.Ceil(from.Distance(corner)/Spacing - 1e-6)
	for i := 1.0; i <= count; i++ {
		p = append(p, Point{Point: from.Add(corner.Sub(from).Scale(i / count))})
	}
	return p
}

// Robot describes what is steered, in metres and seconds.
type Robot struct {
	Radius, WheelBase, MaxWheelSpeed float64
	// Gap is what it keeps between itself and an obstacle, where there is room.
	Gap float64
}

// Twist is a speed forward in metres a second, and to the left in radians a second.
type Twist struct{ Linear, Angular float64 }

// Status is how following goes.
type Status int

// The statuses.
const (
	Moving Status = iota
	Arrived
	Blocked
)

// Follower follows one path. The zero value has arrived.
type Follower struct {
	// Ahead is what remains of the path, from the goal point on. It may be cut short or extended.
	Ahead Path

	heading geom.Point // of the path at the goal point
	stalled float64    // seconds since the goal point moved
	bend    float64    // the last angle from the goal point to the free direction
	shadows []shadow
	squeeze *squeeze
}

// Follow begins a path.
func (f *Follower) Follow(path Path) {
	*f = Follower{Ahead: path, shadows: f.shadows, squeeze: f.squeeze}
}

// Steer returns how to move, some seconds after the last call. The obstacles are in the robot's own frame.
func (f *Follower) Steer(r Robot, pose geom.Pose, obstacles []geom.Point, seconds float64) (Twist, Status) {
	f.stalled += seconds
	for {
		goal := f.advance(r, pose, obstacles)
		switch {
		case len(f.Ahead) == 0:
			return Twist{}, Arrived
		case f.stalled > patience:
			return Twist{}, Blocked
		}
		if twist, applies := f.squeeze.steer(r, pose, goal, obstacles); applies {
			return twist, Moving
		}
		// A nook along a wall is not worth the tightest gap.
		gaps, nook := []float64{r.Gap, r.Gap - snugGap, r.Gap - tightGap}, f.Ahead[0].Wall != geom.Point{} && f.Ahead[0].Distance(pose.Point) < strayed-lean
		if nook {
			gaps = gaps[:2]
		}
		for _, gap := range gaps {
			if course, free := f.freeCourse(goal.Angle(), obstacles, r.Radius+gap, min(max(goal.Norm(), shortestProbe), longestProbe)); free {
				twist := r.toward(course, Room(obstacles, r.Radius+gap/2))
				if gap <= r.Gap-tightGap {
					twist.Linear = min(twist.Linear, tightSpeed)
				}
				return twist, Moving
			}
		}
		if !nook {
			return Twist{}, Blocked
		}
		f.Ahead = f.Ahead[1:]
	}
}

// advance drops the points that the robot has reached, or has come as near to as it can. It returns the goal in the robot's frame.
func (f *Follower) advance(r Robot, pose geom.Pose, obstacles []geom.Point) (goal geom.Point) {
	for ; len(f.Ahead) > 0; f.Ahead, f.stalled = f.Ahead[1:], 0 {
		point := f.Ahead[0]
		goal = pushOut(point.Add(point.Wall.Scale(lean)).Sub(pose.Point).Rotate(-pose.Theta), obstacles, r.Radius+r.Gap)
		if point.Distance(pose.Point) > strayed+lean || min(goal.Norm(), point.Distance(pose.Point)+lean) >= f.lookahead() {
			break
		}
		if len(f.Ahead) > 1 {
			step := f.Ahead[1].Sub(point.Point)
			f.heading = step.Scale(1 / (step.Norm() + 1e-9))
		}
	}
	return goal
}

// pushOut returns a point near p that is a radius away from all obstacles, or else midway between them.
func pushOut(p geom.Point, obstacles []geom.Point, radius float64) geom.Point {
	before := p
	for range 4 {
		nearest, least := p, radius*radius-1e-4
		for _, o := range obstacles {
			if d := p.Sub(o).Dot(p.Sub(o)); d < least && d > 0 {
				nearest, least = o, d
			}
		}
		if nearest == p {
			return p
		}
		before, p = p, nearest.Add(p.Sub(nearest).Scale(radius/math.Sqrt(least)))
	}
	return p.Add(before).Scale(0.5)
}

// lookahead returns how near the robot comes to the goal point before that moves on. It is short at a corner, which would otherwise be cut.
func (f *Follower) lookahead() float64 {
	if len(f.Ahead) == 1 {
		return arrival
	}
	next := f.Ahead[min(4, len(f.Ahead)-1)].Sub(f.Ahead[0].Point)
	step := f.Ahead[1].Sub(f.Ahead[0].Point)
	if f.heading == (geom.Point{}) {
		return farAhead / 2
	}
	// The corner itself is held, and not the points that lead to it.
	if math.Abs(step.Cross(f.heading)) < 1e-4 && step.Dot(f.heading) > 0 {
		return farAhead
	}
	turn := math.Abs(math.Atan2(f.heading.Cross(next), f.heading.Dot(next)))
	return max(nearAhead, farAhead/(1+cornerShortening*turn))
}

// shadow is a range of directions that an obstacle closes, from the direction of the goal.
type shadow struct{ low, high float64 }

// freeCourse returns the direction nearest to a wanted one in which a disc can move by probe.
func (f *Follower) freeCourse(wanted float64, obstacles []geom.Point, radius, probe float64) (course float64, free bool) {
	const widestBend = 1.45
	f.shadows = f.shadows[:0]
	for _, o := range obstacles {
		d := o.Norm()
		if d >= radius+probe {
			continue
		}
		half := math.Acos(max(-1, min(1, (d*d+probe*probe-radius*radius)/(2*d*probe))))
		if d > radius && d*d-radius*radius < probe*probe {
			half = math.Asin(radius / d)
		}
		half = min(half, math.Pi/2+0.35)
		bearing := geom.NormalizeAngle(o.Angle() - wanted)
		f.shadows = append(f.shadows, shadow{bearing - half, bearing + half})
	}
	left, right := 0.0, 0.0
	for moved := true; moved; {
		moved = false
		for _, s := range f.shadows {
			if s.low < left && left < s.high {
				left, moved = s.high, true
			}
			if s.low < right && right < s.high {
				right, moved = s.low, true
			}
		}
	}
	// It keeps to the side that it has chosen, unless the other is clearly better.
	bend := left
	if left+right > max(-0.3, min(0.3, f.bend)) {
		bend = right
	}
	if math.Abs(bend) > widestBend {
		return 0, false
	}
	f.bend = bend
	return geom.NormalizeAngle(wanted + bend), true
}

// Room returns how far a disc can move straight ahead.
func Room(obstacles []geom.Point, radius float64) float64 {
	least := math.Inf(1)
	for _, o := range obstacles {
		// What lies nearly abeam is brushed past, and not run into.
		if o.X > 0.2*radius && math.Abs(o.Y) < radius {
			least = min(least, o.X-math.Sqrt(radius*radius-o.Y*o.Y))
		}
	}
	return max(0, least)
}

// Turn returns the twist that turns on the spot by an angle.
func (r Robot) Turn(angle float64) Twist {
	fastest := 2 * r.MaxWheelSpeed / r.WheelBase
	return Twist{Angular: max(-fastest, min(fastest, gain*angle))}
}

// toward returns the fastest twist toward a direction, with so much room straight ahead.
func (r Robot) toward(course, room float64) Twist {
	t := r.Turn(course)
	t.Linear = r.MaxWheelSpeed - math.Abs(t.Angular)*r.WheelBase/2
	t.Linear = max(0, min(t.Linear, r.MaxWheelSpeed*2*(1-math.Abs(course)/pivotAngle), 0.02+room/brakingTime))
	return t
}

// Ramp returns the twist that is nearest to a wanted one, when no wheel's speed may change by more than a step.
func (r Robot) Ramp(from, wanted Twist, step float64) Twist {
	linear, angular := wanted.Linear-from.Linear, wanted.Angular-from.Angular
	change := math.Abs(linear) + math.Abs(angular)*r.WheelBase/2
	if change <= step {
		return wanted
	}
	return Twist{from.Linear + linear*step/change, from.Angular + angular*step/change}
}

// Move returns where a twist takes a robot in some seconds, from the origin.
func (t Twist) Move(seconds float64) geom.Pose {
	return geom.Pose{Point: geom.Polar(t.Linear*seconds, t.Angular*seconds/2), Theta: t.Angular * seconds}
}
