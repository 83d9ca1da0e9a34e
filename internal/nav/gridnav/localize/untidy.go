package localize

import (
	"math"
	"slices"

	"github.com/spazzino/spazzino/pkg/grid"
)

const (
	// The variables of an untidy model are the offsets in y and x, the scale, and then the walls.
	scaleIndex, firstWall = 2, 3
	// maxWalls is how many are remembered. The one that is least well known goes first.
	maxWalls = 200
	// replacingVariance is how nearly a person puts the robot where it was put when the walls were learnt.
	replacingVariance = 0.05 * 0.05
)

// untidy is the model of a place whose walls may be anywhere. It maps them as it
// goes, in one Kalman filter with the robot, so that coming back to an early wall
// also puts right those that were met since.
type untidy struct {
	State kalman `json:"state"`
	Walls []wall `json:"walls,omitempty"`
}

// wall is a straight run of faces, which were met from the lanes From to To. Its
// variable is the coordinate of the robot's centre when it touches them.
type wall struct {
	Heading grid.Heading `json:"heading"`
	From    int          `json:"from"`
	To      int          `json:"to"`
}

func newUntidy() *untidy {
	u := &untidy{}
	u.State.add(0, 0)
	u.State.add(0, 0)
	u.State.add(1, scaleVariance)
	u.place()
	return u
}

func (u *untidy) place() {
	variance := placingVariance
	if len(u.Walls) > 0 {
		variance = replacingVariance
	}
	u.State.set(0, 0, variance)
	u.State.set(1, 0, variance)
}

func (u *untidy) belief(h grid.Heading) *belief { return new(around(u.State.sum(term{axis(h), 1}))) }
func (u *untidy) scale() float64                { return u.State.mean[scaleIndex] }
func (u *untidy) enter(h grid.Heading)          { u.State.mean[axis(h)] -= sign(h) }

func (u *untidy) drive(h grid.Heading, steps, variance float64) {
	u.State.set(axis(h), 0, variance, term{axis(h), 1}, term{scaleIndex, sign(h) * steps})
	u.State.covariance[scaleIndex][scaleIndex] += scaleWander * math.Abs(steps)
}

// weigh takes in nothing. What a robot gets past says little where the walls are only roughly known,
// and a Kalman filter would count it again at every step along them.
func (u *untidy) weigh(grid.Heading, func(x float64) float64) {}

// chance is how likely a face belongs to the wall, if it is in line with it.
func (w wall) chance(face grid.Pose) float64 {
	switch lane := coordinate(face.Cell, face.Heading.TurnLeft()); {
	case w.Heading != face.Heading || lane < w.From-wallReach || lane > w.To+wallReach:
		return 0
	case lane < w.From || lane > w.To:
		return sameWall
	}
	return sameFace
}

// recall returns the wall that the face of a pose most likely belongs to. Its chance is 0 if there is none.
func (u *untidy) recall(face grid.Pose) (index int, gap, chance float64) {
	for i, w := range u.Walls {
		g := sign(w.Heading) * (u.State.mean[firstWall+i] - float64(coordinate(face.Cell, w.Heading)))
		if c := w.chance(face); c > chance && -0.3 < g && g < 1.1 {
			index, gap, chance = firstWall+i, g, c
		}
	}
	return index, gap, chance
}

func (u *untidy) gap(face grid.Pose) (gap, chance float64) {
	_, gap, chance = u.recall(face)
	return gap, chance
}

func (u *untidy) doubt(face grid.Pose) float64 {
	terms := []term{{axis(face.Heading), 1}}
	if i, _, chance := u.recall(face); chance > 0 {
		terms = append(terms, term{i, -1})
	}
	_, variance := u.State.sum(terms...)
	return variance
}

// meet takes the face for part of the wall that fits best, or else for a new one.
func (u *untidy) meet(face grid.Pose, distance, trust float64) float64 {
	h, robot := face.Heading, axis(face.Heading)
	apart := float64(coordinate(face.Cell, h)) + sign(h)*distance // the wall's variable less the robot's
	best, byBest, byNew := 0, 0.0, 1.0
	for i, w := range u.Walls {
		mean, variance := u.State.sum(term{firstWall + i, 1}, term{robot, -1})
		if chance := w.chance(face); chance > 0 && math.Abs(mean-apart) < 1 {
			byNew = min(byNew, 1-chance)
			if by := chance * bell(mean-apart, variance+touchVariance); by > byBest {
				best, byBest = i, by
			}
		}
	}
	switch lane := coordinate(face.Cell, h.TurnLeft()); {
	case trust < 1:
	case byBest > byNew:
		u.State.observe(apart, touchVariance, term{firstWall + best, 1}, term{robot, -1})
		w := &u.Walls[best]
		w.From, w.To = min(w.From, lane), max(w.To, lane)
	default:
		u.makeRoom()
		u.State.add(apart, touchVariance, term{robot, 1})
		u.Walls = append(u.Walls, wall{h, lane, lane})
	}
	return byBest + byNew
}

func (u *untidy) makeRoom() {
	if len(u.Walls) < maxWalls {
		return
	}
	worst := firstWall
	for i := firstWall; i < len(u.State.mean); i++ {
		if u.State.covariance[i][i] > u.State.covariance[worst][worst] {
			worst = i
		}
	}
	u.State.remove(worst)
	u.Walls = slices.Delete(u.Walls, worst-firstWall, worst-firstWall+1)
}
