package tour

import (
	"math/bits"
	"slices"

	"github.com/spazzino/spazzino/pkg/coverage/internal/seek"
	"github.com/spazzino/spazzino/pkg/grid"
)

// A probe is a bump against a doubtful cell, or a look at it with the sonar.

// headings is a set of headings, a bit for each.
type headings uint8

// spins holds the fewest turns that start with one heading, face each of a set, and end with another.
var spins = func() (spins [4][16][anyHeading + 1]string) {
	var known [4][16][anyHeading + 1]bool
	for queue := []string{""}; len(queue[0]) <= 5; queue = append(queue[1:], queue[0]+"a", queue[0]+"d") {
		for in := range grid.Heading(4) {
			spin := grid.Route{From: grid.Pose{Heading: in}, Moves: queue[0]}
			faced := headings(1) << spin.End().Heading
			for pose := range spin.Steps() {
				faced |= 1 << pose.Heading
			}
			for set := range headings(16) {
				for _, out := range []grid.Heading{spin.End().Heading, anyHeading} {
					if set&^faced == 0 && !known[in][set][out] {
						spins[in][set][out], known[in][set][out] = spin.Moves, true
					}
				}
			}
		}
	}
	return spins
}()

// longestLook is the most cells for which a tour relies on the sonar.
const longestLook = 16

// probeTargets is what can be probed from a cell.
type probeTargets struct {
	doubts  headings
	targets [4]grid.Cell
}

// probeTargetsFrom returns the doubtful cells that can be probed from c. Unknown cells
// that are assumed to be floor are not in doubt: the robot will drive there.
func probeTargetsFrom(t *seek.Task, c grid.Cell, assumed func(grid.Cell) bool) (s probeTargets) {
	for h := range grid.Heading(4) {
		target := c
		for range min(max(t.SonarRange, 1), longestLook) {
			target = target.Next(h)
			state := t.Map.At(target)
			if state.Free() || state == grid.Unknown && assumed(target) {
				continue
			}
			if seek.IsWork(state) {
				s.doubts |= 1 << h
				s.targets[h] = target
			}
			break
		}
	}
	return s
}

// without returns the headings whose targets are not among those done.
func (s *probeTargets) without(done *seek.Table[bool]) (left headings) {
	for h, target := range s.targets {
		if s.doubts>>h&1 != 0 && !*done.At(target) {
			left |= 1 << h
		}
	}
	return left
}

func (s *probeTargets) claim(set headings, done *seek.Table[bool]) {
	for h, target := range s.targets {
		if set>>h&1 != 0 {
			*done.At(target) = true
		}
	}
}

func (set headings) count() int { return bits.OnesCount8(uint8(set)) }

// planProbes decides which ways to probe before each step and after the last, so
// that every doubtful cell along the tour is probed once, with few extra turns.
func (c *Tour) planProbes() {
	type chance struct {
		probeTargets
		step    int
		in, out grid.Heading
	}
	var chances []chance
	for i, pose := range c.poses() {
		if s := probeTargetsFrom(&c.task, pose.Cell, c.enters); s.doubts != 0 {
			chances = append(chances, chance{s, i, pose.Heading, c.leaving(i)})
		}
	}
	c.probing = make([]headings, len(c.steps)+1)
	for price := range 3 { // the extra turns that a probe may cost
		chances = slices.DeleteFunc(chances, func(at chance) bool {
			left, set, best := at.without(&c.probed), &c.probing[at.step], headings(0)
			for more := left; more != 0; more = (more - 1) & left {
				extra := len(spins[at.in][*set|more][at.out]) - len(spins[at.in][*set][at.out])
				if extra <= price*more.count() && more.count() > best.count() {
					best = more
				}
			}
			*set |= best
			at.claim(best, &c.probed)
			return best == left
		})
	}
}

// movesWithProbes returns the moves of the tour, with its probes.
func (c *Tour) movesWithProbes() string {
	moves := make([]grid.Move, 0, 2*len(c.steps)+1)
	for i, pose := range c.poses() {
		bumps := c.probing[i]
		if c.task.SonarRange > 0 {
			bumps = 0
		}
		for spin := spins[pose.Heading][c.probing[i]][c.leaving(i)]; ; spin = spin[1:] {
			if bumps>>pose.Heading&1 != 0 {
				moves = append(moves, grid.Bump)
				bumps &^= 1 << pose.Heading
			}
			if spin == "" {
				break
			}
			moves, pose = append(moves, spin[0]), pose.After(spin[0])
		}
		moves = append(moves, grid.Forward)
	}
	return string(moves[:len(moves)-1])
}
