package slam

import (
	"math"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/occupancy"
	"github.com/spazzino/spazzino/pkg/geom"
)

type echo = occupancy.Echo

// Scan is what a lidar saw, in the robot's frame at one moment.
type Scan struct {
	origin geom.Point
	echoes []echo
	glints []geom.Point
	// Partial says that the lidar does not see all round.
	Partial bool
	// Hidden are the sectors in which the robot's own parts block the view.
	Hidden []Sector
	// Swept says that the beams were taken one after another, and Turn how far the
	// robot turned meanwhile. Errors of odometry bend such a scan.
	Swept bool
	Turn  float64
}

// Sector is a range of directions from the lidar: its middle from the robot's front, and its width, in radians.
type Sector struct{ Angle, Width float64 }

// NewScan makes a scan of the points that a lidar at origin saw, in the order of their beams.
func NewScan(origin geom.Point, points []geom.Point) Scan {
	s := Scan{origin: origin, echoes: make([]echo, 0, len(points)), glints: findGlints(origin, points)}
	for i := 0; i < len(points); {
		first, sum, count := points[i], points[i], 1.0
		for i++; i < len(points) && squared(points[i].Sub(first)) < echoSpacing*echoSpacing; i++ {
			sum, count = sum.Add(points[i]), count+1
		}
		mean := sum.Scale(1 / count)
		if d := mean.Distance(origin); minRange <= d && d <= maxRange {
			s.echoes = append(s.echoes, echo{Point: mean})
		}
	}
	for i := range s.echoes {
		s.echoes[i].Normal = s.normal(i)
	}
	return s
}

// Blind reports whether the scan has too few echoes to be of use.
func (s Scan) Blind() bool { return len(s.echoes) < minEchoes }

// surelySees reports whether a thing at a place would have given an echo, as far as the robot's own build goes.
func (s Scan) surelySees(at geom.Point) bool {
	angle := at.Sub(s.origin).Angle()
	return !s.Partial && !slices.ContainsFunc(s.Hidden, func(hidden Sector) bool {
		return math.Abs(geom.NormalizeAngle(angle-hidden.Angle)) < hidden.Width/2+hiddenMargin
	})
}

// normal fits a line to an echo and its neighbours. It returns zero if they do not lie on one.
func (s Scan) normal(i int) geom.Point {
	at := s.echoes[i].Point
	first, last := i, i
	for first > 0 && i-first < normalEchoes && squared(s.echoes[first-1].Sub(at)) < normalReach*normalReach {
		first--
	}
	for last < len(s.echoes)-1 && last-i < normalEchoes && squared(s.echoes[last+1].Sub(at)) < normalReach*normalReach {
		last++
	}
	if last-first < 2 { // far away or at a slant, echoes are sparse but evenly spaced
		if i == 0 || i == len(s.echoes)-1 {
			return geom.Point{}
		}
		first, last = i-1, i+1
		before, after := s.echoes[first].Distance(at), s.echoes[last].Distance(at)
		if max(before, after) > min(sparseRatio*min(before, after), sparseShare*at.Distance(s.origin)) {
			return geom.Point{}
		}
	}
	var sum geom.Point
	var xx, xy, yy float64
	for _, e := range s.echoes[first : last+1] {
		d := e.Sub(at)
		sum, xx, xy, yy = sum.Add(d), xx+d.X*d.X, xy+d.X*d.Y, yy+d.Y*d.Y
	}
	n := float64(last - first + 1)
	xx, xy, yy = (xx-sum.X*sum.X/n)/n, (xy-sum.X*sum.Y/n)/n, (yy-sum.Y*sum.Y/n)/n
	spread := math.Sqrt((xx-yy)*(xx-yy)/4 + xy*xy)
	across, along := (xx+yy)/2-spread, (xx+yy)/2+spread // the eigenvalues of the covariance
	if across > maxRoughness*maxRoughness || across >= maxThickness*along {
		return geom.Point{}
	}
	normal := geom.Point{X: xy, Y: across - xx}
	if xx < yy {
		normal = geom.Point{X: across - yy, Y: xy}
	}
	return normal.Scale(math.Copysign(1/normal.Norm(), normal.Dot(s.origin.Sub(at))))
}

func squared(p geom.Point) float64 { return p.Dot(p) }

// frame is a pose that is ready to transform many points.
type frame struct {
	at       geom.Point
	sin, cos float64
}

func frameOf(p geom.Pose) frame {
	sin, cos := math.Sincos(p.Theta)
	return frame{p.Point, sin, cos}
}

func (f frame) rotate(p geom.Point) geom.Point {
	return geom.Point{X: p.X*f.cos - p.Y*f.sin, Y: p.X*f.sin + p.Y*f.cos}
}

func (f frame) point(p geom.Point) geom.Point { return f.at.Add(f.rotate(p)) }

// local is the inverse of point.
func (f frame) local(p geom.Point) geom.Point {
	p = p.Sub(f.at)
	return geom.Point{X: p.X*f.cos + p.Y*f.sin, Y: p.Y*f.cos - p.X*f.sin}
}

func (f frame) echo(e echo) echo { return echo{Point: f.point(e.Point), Normal: f.rotate(e.Normal)} }

// sample returns at most n of the echoes, evenly spread.
func sample[E any](echoes []E, n int) []E {
	if len(echoes) <= n {
		return echoes
	}
	some := make([]E, n)
	for i := range some {
		some[i] = echoes[i*len(echoes)/n]
	}
	return some
}

// apart returns the distance and the angle between two poses.
func apart(a, b geom.Pose) (metres, radians float64) {
	return a.Distance(b.Point), math.Abs(geom.NormalizeAngle(a.Theta - b.Theta))
}

// within reports whether two poses differ by less than a distance and an angle.
func within(a, b geom.Pose, metres, radians float64) bool {
	d, angle := apart(a, b)
	return d < metres && angle < radians
}
