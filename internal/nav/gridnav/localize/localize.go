// Package localize estimates how far a robot with noisy steps is from the centre of
// its cell. It is told only what the robot can know: how long it drove, and what
// it touched, ranged or got past. Lengths are in cells, and turns are taken to be exact.
//
// Where walls lie on the borders of cells, every wall is a fix. Elsewhere a wall
// is one only from the second meeting on, and taking it for a border would pull
// the robot off the grid. So there is a model for each kind of place. Both are
// told everything, and the one that has foreseen more gives the answers.
package localize

import (
	"math"

	"github.com/spazzino/spazzino/pkg/grid"
)

const (
	// placingVariance is how well a person puts the robot on a cell's centre.
	placingVariance = 0.02 * 0.02
	// touchVariance is that of a contact or a sonar reading.
	touchVariance = 0.015 * 0.015
	// scaleVariance is how well the step time is calibrated. It gains
	// scaleWander with each cell driven, as the battery runs down.
	scaleVariance = 0.015 * 0.015
	scaleWander   = 1e-8
	// maxScaleError bounds what is learnt, so that no run of odd faces can make a step absurd.
	maxScaleError = 0.2
	// berth is the least room that the robot keeps between its nose and a face, if that takes it no further than maxShy from a centre.
	berth, maxShy = 0.1, 0.3

	// firstOdds are those of a tidy place. At odds of certain either way, the other model is dropped.
	firstOdds = 20
	certain   = 1e15
)

// model is one account of the robot and the walls. A face is the side of an
// obstacle, named by the pose in front of it, and its gap is how far from the
// centre of that cell the robot gets.
type model interface {
	// place puts the robot on the centre of a cell.
	place()
	// drive moves it for some steps' worth of time, and adds a variance.
	drive(h grid.Heading, steps, variance float64)
	enter(h grid.Heading)
	// meet takes in that a face's gap is the robot's offset plus a distance. The face is solid with the chance trust.
	// It returns the density that the model had given to that gap, for a solid face.
	meet(face grid.Pose, distance, trust float64) float64
	// weigh takes in other evidence, given as its likelihood at each position on the axis of h.
	weigh(h grid.Heading, likelihood func(x float64) float64)

	belief(h grid.Heading) *belief
	scale() float64
	// gap returns where a face is expected, and the chance that it is there: 0 if there is no telling.
	gap(face grid.Pose) (gap, chance float64)
	// doubt is the variance that meeting a face would take away.
	doubt(face grid.Pose) float64
}

// Estimate is where a robot is within its cell, and what it has learnt of its
// steps and of the walls. It is stored as JSON.
type Estimate struct {
	// Noise is the standard deviation of a step, and Width the robot's.
	Noise float64 `json:"noise"`
	Width float64 `json:"width"`
	// Odds are those of Tidy against Untidy. One of the two may be nil.
	Odds   float64 `json:"odds"`
	Tidy   *tidy   `json:"tidy,omitempty"`
	Untidy *untidy `json:"untidy,omitempty"`

	odometers [2]float64 // the net steps on each axis
	fit       float64    // from 0 to 1: how like a wall or a corner the last thing met was placed
}

// New returns the estimate for a robot that has just been put on a cell's centre in a strange place.
func New(noise, width float64) *Estimate {
	e := &Estimate{Noise: noise, Width: width, Untidy: newUntidy()}
	if e.clearance() >= berth { // or else it could not drive along a wall that is on a border
		e.Tidy, e.Odds = newTidy(width), firstOdds
	}
	return e
}

func (e *Estimate) each(do func(model)) {
	if e.Tidy != nil {
		do(e.Tidy)
	}
	if e.Untidy != nil {
		do(e.Untidy)
	}
}

func (e *Estimate) best() model {
	if e.Odds > 1 {
		return e.Tidy
	}
	return e.Untidy
}

// axis is 0 for a heading along y, and 1 along x.
func axis(h grid.Heading) int { return int(h & 1) }

// sign is 1 for a heading in which its coordinate grows, and else -1.
func sign(h grid.Heading) float64 { return float64(h.Delta().X + h.Delta().Y) }

// coordinate is that of a cell on the axis of h.
func coordinate(c grid.Cell, h grid.Heading) int { return [2]int{c.Y, c.X}[axis(h)] }

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// clearance is the room between a robot on a cell's centre and the cell's border.
func (e *Estimate) clearance() float64 { return (1 - e.Width) / 2 }

// Place records that somebody has put the robot on a cell's centre. What it has learnt still holds.
func (e *Estimate) Place() { e.each(model.place) }

// Drive records a drive toward h, given in steps' worth of time. Backward is negative.
func (e *Estimate) Drive(h grid.Heading, steps float64) {
	// A short drive strays less than a step, but starting and stopping take their toll.
	variance := e.Noise * e.Noise * math.Abs(steps) * max(math.Abs(steps), 0.5)
	e.odometers[axis(h)] += sign(h) * steps
	e.each(func(m model) { m.drive(h, steps, variance) })
}

// Enter makes the next cell toward h the robot's own.
func (e *Estimate) Enter(h grid.Heading) { e.each(func(m model) { m.enter(h) }) }

// Meet takes in that something is a distance ahead of the robot's nose, 0 for a contact.
// Way gives the gate ahead of a pose. Known floor is blocked by a corner or by a
// cat, and a cat is no landmark.
func (e *Estimate) Meet(pose grid.Pose, distance float64, way func(grid.Pose) *Gate) {
	face, distance := e.identify(pose, distance, way)
	trust := 1.0
	if gate := way(face); gate.Floor {
		corner := e.Risk(gate)
		trust = corner / (corner + catChance)
	}
	fits, best := map[model]float64{}, e.best()
	e.each(func(m model) { fits[m] = m.meet(face, distance, trust) })
	if e.fit = min(1, fits[best]); len(fits) == 2 && trust == 1 {
		e.compare(fits[e.Tidy], fits[e.Untidy])
	}
}

// identify returns the face that something ahead most likely is, and the distance less the whole cells up to it.
// Of the two that it lies between, the chart may make the further from the estimate the likelier.
func (e *Estimate) identify(near grid.Pose, distance float64, way func(grid.Pose) *Gate) (grid.Pose, float64) {
	offset, variance := e.Offset(near.Heading), e.best().belief(near.Heading).variance()+touchVariance
	for range int(offset + distance - max(e.clearance(), berth)) {
		near.Cell, distance = near.Ahead(), distance-1
	}
	density := func(face grid.Pose, found float64) float64 {
		gap, chance := e.best().gap(face)
		anywhere := beyond(-found, variance) - beyond(1-found, variance)
		solid := chance*bell(found-gap, variance) + (1-chance)*anywhere
		if gate := way(face); gate.Floor {
			return e.Risk(gate)*solid + catChance*anywhere
		}
		return solid
	}
	if far := near.After(grid.Forward); !way(near).Wall && density(far, offset+distance-1) > density(near, offset+distance) {
		return far, distance - 1
	}
	return near, distance
}

// compare updates the odds by how well each model foresaw a face.
func (e *Estimate) compare(byTidy, byUntidy float64) {
	ratio := byTidy / byUntidy
	if byUntidy > 1 { // a wall that both know is no news of borders, however often it is met
		ratio = min(ratio, 1)
	}
	if e.Odds *= ratio; e.Odds > certain {
		e.Untidy = nil
	} else if e.Odds < 1/certain {
		e.Tidy = nil
	}
}

// Offset is how far toward h of its cell's centre the robot most likely is.
func (e *Estimate) Offset(h grid.Heading) float64 { return sign(h) * e.best().belief(h).median() }

// Scale is how far the time of one step takes the robot.
func (e *Estimate) Scale() float64 { return clamp(e.best().scale(), 1-maxScaleError, 1+maxScaleError) }

// Doubt is the variance of the robot's position that meeting the obstacle ahead of a pose would take away.
func (e *Estimate) Doubt(face grid.Pose) float64 { return e.best().doubt(face) }

// Shy is how far short of its cell's centre a robot keeps from the obstacle ahead of a pose: 0, unless that is known to be too close.
func (e *Estimate) Shy(face grid.Pose) float64 {
	if gap, chance := e.best().gap(face); chance > 0 {
		return clamp(berth-gap, 0, maxShy)
	}
	return 0
}

// Reach is how far from the centre of its cell a robot expects to meet the obstacle ahead of a pose, at the most.
func (e *Estimate) Reach(face grid.Pose) float64 {
	if gap, chance := e.best().gap(face); chance > 0 {
		return gap
	}
	return 1
}

// Sweep records that the robot drives over a cell for the first time, toward h.
func (e *Estimate) Sweep(cell grid.Cell, h grid.Heading) {
	if e.Tidy != nil {
		e.Tidy.sweep(cell, h)
	}
}

// Missed returns, once, the swept cells whose centre the robot has since proved likely
// to have passed by. In an untidy place nothing marks the centres, so there are none.
func (e *Estimate) Missed() (missed []grid.Cell) {
	if e.Tidy != nil {
		missed, e.Tidy.missed = e.Tidy.missed, nil
	}
	if e.Odds <= 1 {
		return nil
	}
	return missed
}
