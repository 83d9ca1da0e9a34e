package slam

import (
	"math"

	"github.com/spazzino/spazzino/pkg/geom"
)

// vec3 and mat3 are over x, y and heading.
type (
	vec3 [3]float64
	mat3 [3]vec3
)

// difference returns a less b.
func difference(a, b geom.Pose) vec3 {
	return vec3{a.X - b.X, a.Y - b.Y, geom.NormalizeAngle(a.Theta - b.Theta)}
}

// stepped returns p less a step.
func stepped(p geom.Pose, step vec3) geom.Pose {
	return geom.Pose{Point: geom.Point{X: p.X - step[0], Y: p.Y - step[1]}, Theta: geom.NormalizeAngle(p.Theta - step[2])}
}

func (v vec3) dot(w vec3) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

func (v vec3) cross(w vec3) vec3 {
	return vec3{v[1]*w[2] - v[2]*w[1], v[2]*w[0] - v[0]*w[2], v[0]*w[1] - v[1]*w[0]}
}

// variances returns the covariance of independent errors in place and heading.
func variances(metres, radians float64) mat3 {
	return mat3{{metres * metres, 0, 0}, {0, metres * metres, 0}, {0, 0, radians * radians}}
}

func rotation(angle float64) mat3 {
	sin, cos := math.Sincos(angle)
	return mat3{{cos, -sin, 0}, {sin, cos, 0}, {0, 0, 1}}
}

func (m mat3) apply(v vec3) vec3 { return vec3{m[0].dot(v), m[1].dot(v), m[2].dot(v)} }

func (m mat3) transposed() mat3 {
	return mat3{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}
}

func (m mat3) times(n mat3) mat3 {
	t := n.transposed()
	return mat3{t.apply(m[0]), t.apply(m[1]), t.apply(m[2])}
}

func (m mat3) plus(n mat3) mat3 {
	for i := range m {
		m[i] = vec3{m[i][0] + n[i][0], m[i][1] + n[i][1], m[i][2] + n[i][2]}
	}
	return m
}

func (m mat3) scaled(factor float64) mat3 {
	for i := range m {
		m[i] = vec3{m[i][0] * factor, m[i][1] * factor, m[i][2] * factor}
	}
	return m
}

func (m mat3) inverse() mat3 {
	cofactors := mat3{m[1].cross(m[2]), m[2].cross(m[0]), m[0].cross(m[1])}
	return cofactors.transposed().scaled(1 / m[0].dot(cofactors[0]))
}

// widest returns the standard deviation of a covariance's place in its worst direction.
func (m mat3) widest() float64 {
	return math.Sqrt((m[0][0]+m[1][1])/2 + math.Hypot((m[0][0]-m[1][1])/2, m[0][1]))
}
