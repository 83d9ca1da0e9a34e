package slam

import (
	"math"

	"github.com/spazzino/spazzino/pkg/geom"
)

// findGlints returns the middles of the short runs of points that stand well in front of those on both sides.
// That is how a mirror or a sheet of glass looks, where the beam meets it head-on. So does a chair's leg.
func findGlints(origin geom.Point, points []geom.Point) (glints []geom.Point) {
	n := len(points)
	ranges := make([]float64, n)
	for i, p := range points {
		ranges[i] = p.Distance(origin)
	}
	for first, far := range ranges {
		if far < minRange || far > glintReach || ranges[(first+n-1)%n] < far+glintStandOff {
			continue
		}
		sum, count := points[first], 1
		for ; count < n && math.Abs(ranges[(first+count)%n]-far) < glintDepth; count++ {
			sum = sum.Add(points[(first+count)%n])
		}
		width := points[first].Distance(points[(first+count-1)%n])
		if ranges[(first+count)%n] > far+glintStandOff && width < glintAngle*far+glintSmear {
			glints = append(glints, sum.Scale(1/float64(count)))
		}
	}
	return glints
}

// glint is such an echo on the map.
type glint struct {
	at, lidar geom.Point
}

func (g glint) far() float64 { return g.at.Distance(g.lidar) }

// headOn reports whether a glint can be the echo of a pane on the Y axis of a frame, within a depth and
// an angle. It returns the glint in that frame.
func (g glint) headOn(line frame, depth, angle float64) (glint, bool) {
	local := glint{line.local(g.at), line.local(g.lidar)}
	return local, math.Abs(local.at.X) < depth && math.Abs(local.at.Y-local.lidar.Y) < angle*g.far()+headOnMetres
}

// trail is the glints that one pane would have given, while the robot passed it.
type trail struct {
	// line is the frame of the first glint. Its X axis is that glint's beam.
	line geom.Pose
	// ends are the glints with the least and the greatest Y, in that frame.
	ends [2]glint
	// steps counts the glints that have made the trail longer, scans all scans up to the last glint, and unseen those since.
	steps, scans, unseen int
	// passed is the stretch of Y that the lidar has covered, and strides counts the glints at which that has grown.
	passed  interval
	strides int
	// The sums are of all glints: of their places on the map, and of their beams.
	glints        int
	places, beams geom.Point
}

func newTrail(g glint) *trail {
	line := geom.Pose{Point: g.at, Theta: g.at.Sub(g.lidar).Angle()}
	first := glint{lidar: geom.Point{X: -g.far()}}
	return &trail{line: line, ends: [2]glint{first, first}, glints: 1, places: g.at, beams: g.at.Sub(g.lidar)}
}

// follow adds a glint, if it continues the trail.
func (t *trail) follow(g glint) bool {
	local, fits := g.headOn(frameOf(t.line), trailDepth, headOnAngle)
	below, above := t.ends[0].at.Y-local.at.Y, local.at.Y-t.ends[1].at.Y
	if !fits || max(below, above) > maxTrailStep { // a row of legs gives glints in line too, but far apart
		return false
	}
	if below > minTrailStep {
		t.ends[0] = local
		t.steps++
	}
	if above > minTrailStep {
		t.ends[1] = local
		t.steps++
	}
	if !t.passed.holds(local.lidar.Y, minTrailStep) {
		t.passed = t.passed.with(local.lidar.Y)
		t.strides++
	}
	t.glints++
	t.scans += t.unseen
	t.unseen, t.places, t.beams = 0, t.places.Add(g.at), t.beams.Add(g.at.Sub(g.lidar))
	return true
}

func (t *trail) length() float64 { return t.ends[1].at.Y - t.ends[0].at.Y }

// keepsPace reports whether the glint has travelled along with the robot, and far enough to tell.
// A leg stays where it is, a glint jumps from one railing to the next, and a pet goes its own way.
// Where one sweep ends and the next begins, slivers of a pet at rest pass for glints, but only now and then.
func (t *trail) keepsPace() bool {
	passed := t.ends[1].lidar.Y - t.ends[0].lidar.Y
	least := max(minTrail, minTrailShare*t.beams.Norm()/float64(t.glints))
	smooth := t.steps >= minTrailSteps && float64(t.steps) >= minStepShare*float64(t.strides)
	steady := float64(t.glints) >= minGlintShare*float64(t.scans)
	return smooth && steady && min(passed, t.length()) >= least && math.Abs(t.length()-passed) < paceSlack*passed
}

// pose returns the middle of the trail, with the heading of its beams.
func (t *trail) pose() geom.Pose {
	return geom.Pose{Point: t.places.Scale(1 / float64(t.glints)), Theta: t.beams.Angle()}
}
