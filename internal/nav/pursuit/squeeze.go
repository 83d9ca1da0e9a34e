package pursuit

import (
	"math"

	"github.com/spazzino/spazzino/pkg/geom"
)

const (
	// A squeeze holds within squeezeRange of its gap, and is driven at squeezeSpeed, in metres a second.
	squeezeRange, squeezeSpeed = 0.35, 0.07
	// A gap that is surplus wider than the robot needs no squeeze.
	surplus = 0.1
	// squeezeAhead is how far along the gap's middle the robot aims, and nudgeStep how far beside it after each bump, up to mostNudge.
	squeezeAhead, nudgeStep, mostNudge = 0.06, 0.006, 0.02
	// Creep drives only once the robot is within creepAngle of its course.
	creepAngle = 0.4
)

// squeeze is a gap that the robot creeps through along its middle, and where the bumper decides whether it fits.
type squeeze struct {
	gap geom.Point
	// leastWidth is how wide the scan must show it.
	leastWidth float64
	// nudge is how far to the left of the middle it aims.
	nudge float64
}

// Squeeze makes a gap on the path a squeeze, and reports false if it is one already. That outlasts the path.
// The scan must show the gap at least so wide, which may be less than the robot, since a lidar's ranges can be short.
func (f *Follower) Squeeze(gap geom.Point, leastWidth float64) bool {
	if f.squeeze != nil && f.squeeze.gap.Distance(gap) < squeezeRange && f.squeeze.leastWidth <= leastWidth {
		return false
	}
	f.squeeze, f.stalled = &squeeze{gap: gap, leastWidth: leastWidth}, 0
	return true
}

// Nudge makes the robot aim a little farther to one side of the squeeze, after a bump on the other.
func (f *Follower) Nudge(toLeft bool) {
	step := -nudgeStep
	if toLeft {
		step = nudgeStep
	}
	f.squeeze.nudge, f.stalled = max(-mostNudge, min(mostNudge, f.squeeze.nudge+step)), 0
}

// steer returns the twist along the middle of the gap, if the robot is in it or before it, and its goal lies beyond.
func (s *squeeze) steer(r Robot, pose geom.Pose, goal geom.Point, obstacles []geom.Point) (twist Twist, applies bool) {
	if s == nil || s.gap.Distance(pose.Point) > squeezeRange {
		return twist, false
	}
	gap := geom.Pose{Point: s.gap}.RelativeTo(pose).Point
	along := geom.Polar(1, goal.Angle())
	left, right := geom.Point{X: math.Inf(1)}, geom.Point{X: math.Inf(1)}
	for _, o := range obstacles {
		side := &right
		if along.Cross(o.Sub(gap)) > 0 {
			side = &left
		}
		if o.Distance(gap) < side.Distance(gap) {
			*side = o
		}
	}
	width := left.Distance(right)
	if !(s.leastWidth < width && width < 2*r.Radius+surplus) {
		return twist, false
	}
	across := left.Sub(right).Scale(1 / width)
	forward := geom.Point{X: across.Y, Y: -across.X}
	middle := left.Add(right).Scale(0.5).Add(across.Scale(s.nudge))
	if toGo := middle.Dot(forward); toGo < -r.Radius/3 || forward.Dot(along) < 0.5 {
		return twist, false
	}
	aim := across.Scale(middle.Dot(across)).Add(forward.Scale(squeezeAhead))
	twist = r.toward(aim.Angle(), math.Inf(1))
	twist.Linear = min(twist.Linear, squeezeSpeed)
	return twist, true
}

// Creep returns the twist toward a near goal on a way that the robot is known to fit, however tight the obstacles show it.
// It is not free if one of them stands well inside that way. The goal and the obstacles are in the robot's own frame.
func (r Robot) Creep(goal geom.Point, obstacles []geom.Point) (twist Twist, free bool) {
	for _, o := range obstacles {
		if o.Distance(goal) < r.Radius/2 {
			return twist, false
		}
	}
	course := pushOut(goal, obstacles, r.Radius+r.Gap/2).Angle()
	twist = r.Turn(course)
	if math.Abs(course) < creepAngle {
		twist.Linear = creepSpeed
	}
	return twist, true
}
