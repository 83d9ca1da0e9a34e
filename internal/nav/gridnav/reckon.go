package gridnav

import (
	"math"
	"slices"

	"github.com/spazzino/spazzino/internal/nav/gridnav/localize"
	"github.com/spazzino/spazzino/internal/robot/move"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	// nearlyThere is the share of a step after which a robot that is stopped on known floor has arrived.
	nearlyThere = 0.75
	// maxDoubts is how often a gate is tried from another place before its cell counts as an obstacle.
	maxDoubts = 3
	// nearProbe is the most that a doubt spends on a fix. Beyond that, sidesteps are cheaper.
	nearProbe = 4
)

// How unlikely a caught corner must be for a cell to count as an obstacle, by what the chart says of it.
const (
	floorCredence   = 0.0005
	unknownCredence = 0.001
	recheckCredence = 0.1
)

// doubt is an obstacle that may only be a caught corner. It stays off the chart until that is settled.
type doubt struct {
	gate  *localize.Gate
	tries int
	// due says that the robot has yet to move across its lane for the next try.
	due bool
}

// reckon is apply for a robot whose moves stray.
func (l *Navigator) reckon(moved topics.Moved) (made grid.Move) {
	switch {
	case l.motion.Drives():
		made = l.drove(moved)
	case l.motion.Turns() && moved.Outcome == topics.OutcomeDone:
		made = l.turned()
	}
	if made != 0 {
		l.intent, l.doubt = intent{}, doubt{}
	}
	return made
}

func (l *Navigator) turned() grid.Move {
	f := &l.Footing
	f.Pose = f.Pose.After(l.motion[0])
	switch {
	case l.asked:
		l.chart.Enter(f.Pose.Cell)
		return l.motion[0]
	case f.TurnBack != "":
		f.TurnBack = ""
	case l.motion == topics.MoveLeft:
		f.TurnBack = topics.MoveRight
	default:
		f.TurnBack = topics.MoveLeft
	}
	return 0
}

func (l *Navigator) drove(moved topics.Moved) (made grid.Move) {
	if moved.Outcome == topics.OutcomeDone {
		moved.Ms = l.orderedMs // a driver's own count may include the wait for an answer
	}
	e, f, steps := l.estimate(), &l.Footing, moved.Ms/l.Body().StepMs
	if l.unprobed[f.Pose.Heading&1] += steps; l.motion == topics.MoveBack {
		e.Drive(f.Pose.Heading, -steps)
		l.backed(moved)
		return 0
	}
	e.Drive(f.Pose.Heading, steps)
	blocked := moved.Outcome == topics.OutcomeObstacle
	if blocked {
		l.meet(l.Body().Standoff)
	}
	switch {
	case moved.Outcome == topics.OutcomeDone && l.asked:
		return l.arrive()
	case moved.Outcome == topics.OutcomeDone && l.ahead() < overreach:
		return 0 // it has settled
	case blocked && l.asked:
		made = l.bumped()
	}
	if f.OffsetMs = 0; l.ahead() > leastDrive {
		f.OffsetMs = l.ms(l.ahead())
	}
	return made
}

func (l *Navigator) backed(moved topics.Moved) {
	f := &l.Footing
	f.OffsetMs = max(0, f.OffsetMs-moved.Ms)
	// Something behind is no reason to wait once the robot is within its cell: it may well be a wall.
	if f.OffsetMs < l.ms(leastDrive) || moved.Outcome == topics.OutcomeObstacle && f.OffsetMs < l.ms(0.5) {
		f.OffsetMs, l.backTries = 0, 0
	}
}

// arrive makes the cell ahead the robot's.
func (l *Navigator) arrive() grid.Move {
	e, from := l.estimate(), l.Footing.Pose
	to := from.After(grid.Forward)
	gate := l.gate(to)
	if gate != l.doubt.gate { // getting past a corner that may not be there tells nothing
		gate.Left, gate.Right = l.wall(to.Next(to.Heading.TurnLeft())), l.wall(to.Next(to.Heading.TurnRight()))
	}
	e.Pass(gate)
	if l.fresh {
		e.Sweep(from.Cell, from.Heading)
	}
	if l.fresh = l.chart.Map.At(to.Cell) != grid.Cleaned; l.fresh {
		e.Sweep(to.Cell, to.Heading)
	}
	e.Enter(to.Heading)
	l.surprises.step()
	l.Footing.Pose = to
	l.chart.Enter(to.Cell)
	return grid.Forward
}

// bumped judges a step that ended in a contact.
func (l *Navigator) bumped() grid.Move {
	to := l.Footing.Pose.After(grid.Forward)
	got := l.estimate().Offset(to.Heading)
	switch {
	case got >= 1 || got >= nearlyThere && l.chart.KnownFloor(to.Cell):
		return l.arrive()
	case l.halted || l.doubted(to):
		return 0
	case l.intent.retry && l.doubt.tries == 0:
		l.intent.retry, l.intent.wait = false, true
		return 0
	}
	if l.chart.Map.At(to.Cell) == grid.Cleaned {
		l.surprises.add(to.Cell)
	}
	l.chart.Bump(to.Cell, got >= move.FarShare)
	return grid.Bump
}

// meet takes in a contact or a ranged distance, and has the cells cleaned again that it shows to have been missed.
func (l *Navigator) meet(distance float64) {
	e := l.estimate()
	l.detour.reach = 0
	e.Meet(l.Footing.Pose, distance, func(face grid.Pose) *localize.Gate { return l.gate(face.After(grid.Forward)) })
	for _, cell := range e.Missed() {
		if cell != l.Footing.Pose.Cell && l.chart.Map.At(cell) == grid.Cleaned && !l.redone[cell] {
			l.redone[cell] = true // only once, so that the job ends however noisy the steps
			l.chart.Map.Set(cell, grid.Floor)
			l.chart.Sightings++ // so that the mission plans again while the cell is near
		}
	}
}

// sighted takes a fix from the front sonar, and enters on the chart what a robot on the centre would have seen.
func (l *Navigator) sighted() {
	s, pose := &l.eyes.sighting, l.Footing.Pose
	if s.Ahead != nil && s.Ahead.Blocked {
		l.meet(s.Ahead.Gap)
		s.Ahead = l.fromCentre(s.Ahead.Gap + l.estimate().Offset(pose.Heading))
	}
	if l.Footing.OffsetMs > 0 || l.Footing.TurnBack != "" {
		return
	}
	// A sidestep that brings a nearer corner into the beam is one more failed try, and no new doubt.
	if gate := l.doubt.gate; gate != nil && s.Ahead != nil && s.Ahead.Blocked {
		s.Ahead.Free = max(s.Ahead.Free, gate.Distance(pose.Cell)-1)
	}
	if s.Ahead != nil && s.Ahead.Blocked && l.doubtSighting(s.Ahead.Free) {
		s.Ahead = &topics.Ahead{Free: s.Ahead.Free}
	} else if s.Ahead != nil && l.intent.motion == 0 {
		l.doubt = doubt{}
	}
	l.chart.See(pose, *s)
}

func (l *Navigator) fromCentre(gap float64) *topics.Ahead {
	free := int(max(0, gap))
	if gap-float64(free)-l.Body().Standoff >= nearlyThere && l.chart.KnownFloor(l.beyond(free+1).Cell) {
		free++
	}
	if free >= l.Body().SonarRange {
		return &topics.Ahead{Free: l.Body().SonarRange}
	}
	return &topics.Ahead{Free: free, Blocked: true, Gap: math.Round(gap*1000) / 1000}
}

// beyond returns the pose after a number of steps.
func (l *Navigator) beyond(steps int) grid.Pose {
	pose := l.Footing.Pose
	for range steps {
		pose.Cell = pose.Ahead()
	}
	return pose
}

// doubtSighting reports whether an echo from beyond some free cells may be a corner beside the lane.
func (l *Navigator) doubtSighting(free int) bool {
	to := l.beyond(free + 1)
	switch {
	case !l.chart.Enterable(to.Cell):
		return false
	case free > 0 && l.chart.KnownFloor(to.Cell): // it can wait until the robot is there
		return l.estimate().Risk(l.gate(to)) > l.credence(to.Cell)
	}
	return l.doubted(to)
}

// doubted takes in that the way to a pose was found shut, and reports whether to try it again from elsewhere.
func (l *Navigator) doubted(to grid.Pose) bool {
	gate := l.gate(to)
	if gate != l.doubt.gate {
		l.doubt = doubt{gate: gate}
	}
	if l.doubt.due = l.estimate().Fail(gate) > l.credence(to.Cell) && l.doubt.tries < maxDoubts; l.doubt.due {
		l.doubt.tries++
	}
	return l.doubt.due
}

func (l *Navigator) credence(cell grid.Cell) float64 {
	switch state := l.chart.Map.At(cell); {
	case state == grid.Unknown:
		return unknownCredence
	case state.Free():
		return floorCredence
	case state == grid.Recheck:
		return recheckCredence
	}
	return 1
}

// investigate plans the move across the lane before the next try at a doubted gate, with a fix if one is near.
func (l *Navigator) investigate() {
	l.doubt.due = false
	pose := l.Footing.Pose
	switch p := l.offer(pose, grid.Forward); {
	case l.doubt.tries == 1 && p.price <= nearProbe:
		l.launch(p)
	case l.estimate().Sidestep(l.doubt.gate) < 0:
		l.turnAside(pose.Heading.TurnRight())
	default:
		l.turnAside(pose.Heading.TurnLeft())
	}
}

// gate returns the way into a pose: the doubted one, if it is that.
func (l *Navigator) gate(to grid.Pose) *localize.Gate {
	if gate := l.doubt.gate; gate != nil && gate.Pose == to {
		return gate
	}
	known := l.chart.KnownFloor
	return &localize.Gate{Pose: to, Left: !known(to.Next(to.Heading.TurnLeft())), Right: !known(to.Next(to.Heading.TurnRight())), Floor: known(to.Cell), Wall: l.wall(to.Cell)}
}

// wall reports whether the robot has found something solid in a cell. A no-go area is no wall.
func (l *Navigator) wall(cell grid.Cell) bool {
	return l.chart.Map.At(cell) != grid.Unknown && !l.chart.KnownFloor(cell) &&
		!slices.ContainsFunc(l.chart.NoGo, func(r grid.Rect) bool { return r.Contains(cell) })
}
