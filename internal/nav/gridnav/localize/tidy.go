package localize

import (
	"math"
	"slices"

	"github.com/spazzino/spazzino/pkg/grid"
)

const (
	// Before any is met, it is as if this many faces had been, and this share of them on a border.
	priorFaces, priorOnBorder = 40, 0.99
	// How likely a face is where it was last met, and where one up to wallReach cells further along the same line was.
	sameFace, sameWall = 0.98, 0.8
	wallReach          = 4
	// maxFaces is how many are remembered. The one met longest ago goes first.
	maxFaces = 300
	// maxPasses bounds the passes that wait for a fix.
	maxPasses = 1000
	// missSigmas is by how many standard deviations a pass must have covered a cell's centre.
	missSigmas = 1.2
)

// tidy is the model of a place where nearly every face lies on the border of a cell.
type tidy struct {
	Width float64 `json:"width"`
	// Axes are y and x.
	Axes          [2]belief `json:"axes"`
	Scale         float64   `json:"scale"`
	ScaleVariance float64   `json:"scaleVariance"`
	// Met counts the new faces, and OnBorder those of them that were on a border.
	Met      float64 `json:"met"`
	OnBorder float64 `json:"onBorder"`
	Faces    []face  `json:"faces,omitempty"`

	stretches [2]stretch
	missed    []grid.Cell
}

type face struct {
	grid.Pose
	Gap      float64 `json:"gap"`
	Variance float64 `json:"variance,omitempty"`
}

// stretch is what has happened on an axis since its last fix.
type stretch struct {
	leg
	corrected float64 // by evidence
	passes    []pass
}

// leg is a net distance driven, and the variance that step noise has added on the way.
type leg struct{ net, walk float64 }

// pass is a cell that the robot drove over, and how things stood across its lane.
type pass struct {
	leg
	cell   grid.Cell
	offset float64 // by dead reckoning alone
}

func newTidy(width float64) *tidy {
	t := &tidy{Width: width, Scale: 1, ScaleVariance: scaleVariance, Met: priorFaces, OnBorder: priorFaces * priorOnBorder}
	t.place()
	return t
}

func (t *tidy) place() {
	centre := around(0, placingVariance)
	t.Axes, t.stretches = [2]belief{centre, centre}, [2]stretch{}
}

func (t *tidy) belief(h grid.Heading) *belief { return &t.Axes[axis(h)] }
func (t *tidy) scale() float64                { return t.Scale }
func (t *tidy) clearance() float64            { return (1 - t.Width) / 2 }
func (t *tidy) enter(h grid.Heading)          { t.belief(h).middle -= sign(h) }

func (t *tidy) drive(h grid.Heading, steps, variance float64) {
	s, distance := &t.stretches[axis(h)], sign(h)*steps*t.Scale
	unscaled := t.ScaleVariance * max(0, (s.net+distance)*(s.net+distance)-s.net*s.net)
	t.belief(h).move(distance, variance+unscaled)
	s.net += distance
	s.walk += variance
	t.ScaleVariance += scaleWander * math.Abs(steps)
}

func (t *tidy) weigh(h grid.Heading, likelihood func(x float64) float64) {
	b := t.belief(h)
	before := b.median()
	b.weigh(likelihood)
	t.stretches[axis(h)].corrected += b.median() - before
}

// recall returns the nearest known face on the line of a pose, and the chance
// that it tells where the face of that pose is: 0 if there is none.
func (t *tidy) recall(pose grid.Pose) (nearest face, chance float64) {
	best, line := wallReach+1, coordinate(pose.Cell, pose.Heading)
	for _, f := range t.Faces {
		if f.Heading == pose.Heading && coordinate(f.Cell, f.Heading) == line && f.Distance(pose.Cell) < best {
			nearest, best, chance = f, f.Distance(pose.Cell), sameWall
		}
	}
	if best == 0 {
		chance = sameFace
	}
	return nearest, chance
}

func (t *tidy) gap(pose grid.Pose) (gap, chance float64) {
	if f, chance := t.recall(pose); chance > 0 && f.Gap != t.clearance() {
		return f.Gap, chance
	}
	return t.clearance(), t.OnBorder / t.Met
}

func (t *tidy) doubt(pose grid.Pose) float64 {
	f, _ := t.recall(pose)
	return t.belief(pose.Heading).variance() - f.Variance
}

// meet weighs three accounts: the face is where one was met before, on a border, or anywhere in the cell.
func (t *tidy) meet(pose grid.Pose, distance, trust float64) float64 {
	h, b := pose.Heading, t.belief(pose.Heading)
	known, asKnown := t.recall(pose)
	asBorder := (1 - asKnown) * t.OnBorder / t.Met
	byOther := 1 - asKnown - asBorder
	fitsKnown := func(x float64) float64 {
		return asKnown * bell(sign(h)*x+distance-known.Gap, touchVariance+known.Variance)
	}
	fitsBorder := func(x float64) float64 { return asBorder * bell(sign(h)*x+distance-t.clearance(), touchVariance) }
	byKnown, byBorder := b.mean(fitsKnown), b.mean(fitsBorder)
	fit := byKnown + byBorder + byOther

	t.weigh(h, func(x float64) float64 { return trust*(fitsKnown(x)+fitsBorder(x)+byOther) + 1 - trust })
	if trust*(byKnown+byBorder) > trust*byOther+1-trust {
		t.fixed(h, touchVariance+known.Variance)
	}
	if trust < 1 {
		return fit
	}
	if asKnown == 0 {
		t.Met, t.OnBorder = t.Met+1, t.OnBorder+byBorder/fit
	}
	met := face{pose, sign(h)*b.median() + distance, b.variance()}
	switch {
	case byBorder > max(byKnown, byOther):
		met.Gap, met.Variance = t.clearance(), 0
	case byKnown > byOther:
		share := known.Variance / (known.Variance + met.Variance + touchVariance)
		met.Gap, met.Variance = known.Gap+share*(met.Gap-known.Gap), (1-share)*known.Variance
	}
	t.Faces = slices.DeleteFunc(t.Faces, func(f face) bool { return f.Pose == pose })
	t.Faces = append(t.Faces[max(0, len(t.Faces)+1-maxFaces):], met)
	return fit
}

// fixed ends a stretch with a fix of the given variance. The error that it
// shows is a Kalman update for the scale, and for each pass on the way.
func (t *tidy) fixed(h grid.Heading, variance float64) {
	s := &t.stretches[axis(h)]
	covariance := func(a, b leg) float64 { return min(a.walk, b.walk) + a.net*b.net*t.ScaleVariance }
	total := covariance(s.leg, s.leg) + 2*variance
	for _, p := range s.passes {
		gain := covariance(p.leg, s.leg) / total
		sd := math.Sqrt(max(0, covariance(p.leg, p.leg)-gain*gain*total))
		if math.Abs(p.offset+gain*s.corrected)+missSigmas*sd > t.Width/2 {
			t.missed = append(t.missed, p.cell)
		}
	}
	gain, limit := t.ScaleVariance*s.net/total, 3*math.Sqrt(total)
	t.Scale += gain * clamp(s.corrected, -limit, limit)
	t.ScaleVariance *= 1 - gain*s.net
	*s = stretch{}
}

func (t *tidy) sweep(cell grid.Cell, h grid.Heading) {
	across := h.TurnLeft()
	s := &t.stretches[axis(across)]
	s.passes = append(s.passes[max(0, len(s.passes)+1-maxPasses):], pass{s.leg, cell, t.belief(across).median() - s.corrected})
}
