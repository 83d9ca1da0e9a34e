package gridnav

import (
	"math"

	"github.com/spazzino/spazzino/internal/nav/gridnav/localize"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	// A probe goes on beyond where its face should be by overreach cells, or by this many standard deviations.
	overreach, overreachSigmas = 0.45, 4.5
	// probeEvery is the least driving on an axis between two probes, so that those that tell nothing are not repeated.
	probeEvery = 2
	// maxApproach is how many cells the robot leaves its way to reach a face.
	maxApproach = 6
	// horizon is how many moves ahead it looks for a better place to probe.
	horizon = 80
)

// probe is a way to a fix.
type probe struct {
	// face is the pose in front of the obstacle.
	face grid.Pose
	// steps is how many whole cells the robot drives toward it, and price what that costs in moves, there and back.
	steps, price int
}

// Foresee tells the legs which moves are planned, beginning with that of the
// Drive just made. With it they choose better where to re-align.
func (l *Navigator) Foresee(moves string) {
	if moves != "" {
		l.intent.route = moves[:min(len(moves), horizon)]
	}
}

// offer returns the probe that can be made before a move. It is for the axis
// across the next lane: straight ahead before a turn, and to the nearer side before a step.
func (l *Navigator) offer(pose grid.Pose, move grid.Move) probe {
	if move == grid.TurnLeft || move == grid.TurnRight {
		return l.survey(pose)
	}
	left, right := l.survey(pose.After(grid.TurnLeft)), l.survey(pose.After(grid.TurnRight))
	if right.price < left.price {
		left = right
	}
	if left.price != localize.NoFix {
		left.price += 2
	}
	return left
}

// survey finds the face ahead of a pose, if known floor leads to it. A robot with a ranging sonar only goes near enough to see it.
func (l *Navigator) survey(pose grid.Pose) probe {
	free, sight := 0, l.Body().SonarRange
	for ; free < maxApproach+sight && l.chart.Map.At(pose.Ahead()).Free(); free++ {
		pose.Cell = pose.Ahead()
	}
	switch {
	case !l.wall(pose.Ahead()):
		return probe{face: pose, price: localize.NoFix}
	case sight > 0:
		steps := max(0, free+1-sight)
		return probe{pose, steps, 2 * steps}
	}
	return probe{pose, free, 2*free + 2}
}

// worthwhile reports whether to make a probe now, and not a later one or none.
func (l *Navigator) worthwhile(p probe) bool {
	axis := p.face.Heading & 1
	if p.price == localize.NoFix || p.price == 0 || l.unprobed[axis] < probeEvery {
		return false
	}
	var stages []localize.Stage
	for pose, move := range (grid.Route{From: l.Footing.Pose, Moves: l.intent.route}).Steps() {
		stages = append(stages, l.stage(pose, move, pose.Heading&1 == axis))
	}
	return l.estimate().Worth(l.estimate().Doubt(p.face), stages)
}

// stage describes a move for an axis, along which the robot faces or not.
func (l *Navigator) stage(pose grid.Pose, move grid.Move, along bool) localize.Stage {
	s := localize.Stage{Price: localize.NoFix, Along: along && move == grid.Forward}
	switch turn := move == grid.TurnLeft || move == grid.TurnRight; {
	case along == turn:
		p := l.offer(pose, move)
		s.Price, s.Return = p.price, p.steps
	case along && (move == grid.Bump || l.Body().SonarRange > 0 && l.survey(pose).price == 0):
		s.Price = 0
	}
	if !along && move == grid.Forward {
		s.Fresh = l.chart.Map.At(pose.Ahead()) != grid.Cleaned
		for _, side := range []grid.Heading{pose.Heading.TurnLeft(), pose.Heading.TurnRight()} {
			if l.wall(pose.Ahead().Next(side)) && !l.wall(pose.Next(side)) {
				s.Corners++
			}
		}
	}
	return s
}

// launch plans the detour of a probe.
func (l *Navigator) launch(p probe) {
	e, reach := l.estimate(), float64(p.steps)
	if l.Body().SonarRange == 0 {
		reach += e.Reach(p.face) + min(max(overreach, overreachSigmas*math.Sqrt(max(0, e.Doubt(p.face)))), 2*overreach)
	}
	l.turnAside(p.face.Heading)
	l.detour.reach, l.unprobed[p.face.Heading&1] = reach, 0
}

// turnAside plans a detour that only settles the robot on the axis of a heading.
func (l *Navigator) turnAside(h grid.Heading) {
	l.detour = detour{turn: topics.Motion(l.Footing.Pose.Heading.TurnsTo(h)), settle: true}
}
