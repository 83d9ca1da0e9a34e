// Package geom describes places on a floor in metres and radians.
//
// Y lies to the left of X, and angles grow anticlockwise from X. A vacuum's map
// has its origin where the robot stands on its dock, with X toward the dock.
package geom

import "math"

// Point is a place, or the way from one place to another, in metres.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Polar returns the point at a distance from the origin, in the direction of an angle.
func Polar(distance, angle float64) Point {
	sin, cos := math.Sincos(angle)
	return Point{distance * cos, distance * sin}
}

// Add returns p shifted by q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns the way from q to p.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Scale returns p multiplied by a factor.
func (p Point) Scale(factor float64) Point { return Point{p.X * factor, p.Y * factor} }

// Dot returns the dot product of p and q.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross returns the cross product of p and q, which is positive if q lies to the left of p.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Norm returns the distance of p from the origin.
func (p Point) Norm() float64 { return math.Sqrt(p.Dot(p)) }

// Distance returns the distance from p to q.
func (p Point) Distance(q Point) float64 { return p.Sub(q).Norm() }

// Angle returns the direction of p from the origin.
func (p Point) Angle() float64 { return math.Atan2(p.Y, p.X) }

// Rotate returns p turned about the origin.
func (p Point) Rotate(angle float64) Point {
	sin, cos := math.Sincos(angle)
	return Point{p.X*cos - p.Y*sin, p.X*sin + p.Y*cos}
}

// Pose is a place and a heading. It is also a frame: its origin is the place, and its X axis the heading.
type Pose struct {
	Point
	Theta float64 `json:"theta"`
}

// Transform takes a point from the frame of p to the frame that p is given in.
func (p Pose) Transform(local Point) Point { return p.Add(local.Rotate(p.Theta)) }

// Compose is Transform for a pose.
func (p Pose) Compose(local Pose) Pose {
	return Pose{p.Transform(local.Point), NormalizeAngle(p.Theta + local.Theta)}
}

// RelativeTo returns p in the frame of origin, so that origin.Compose undoes it.
func (p Pose) RelativeTo(origin Pose) Pose {
	return Pose{p.Sub(origin.Point).Rotate(-origin.Theta), NormalizeAngle(p.Theta - origin.Theta)}
}

// NormalizeAngle returns the same direction as an angle from -π to π.
func NormalizeAngle(angle float64) float64 {
	if -math.Pi <= angle && angle <= math.Pi {
		return angle
	}
	return math.Remainder(angle, 2*math.Pi)
}
