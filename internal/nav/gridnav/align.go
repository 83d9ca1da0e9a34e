package gridnav

import (
	"cmp"
	"math"

	"github.com/spazzino/spazzino/internal/nav/gridnav/localize"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/robot/move"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// What is assumed of a body that does not say.
const (
	defaultNoise = 0.03
	defaultWidth = 0.6
)

// Lengths, in cells.
const (
	// leastDrive is the shortest drive that is worth starting the motors for.
	leastDrive = 0.03
	// tolerance is how far off the centre the robot may turn into a new lane.
	tolerance = 0.08
	// astray is how far off the middle of a lane it may believe itself, and go on.
	astray = 0.22
)

// intent is a mission's move, until it has been made.
type intent struct {
	motion grid.Move
	// route is the move and those that are planned to follow it.
	route string
	// retry says that a blocked step is tried once more, and wait that the pause before that is still to come.
	retry, wait bool
	// open says that the chart let the robot enter the cell ahead when the move was asked for.
	open bool
	// aligned says that re-aligning for it has been considered.
	aligned bool
}

// detour is what is left of the moves that re-align the robot. They are made in the order of the fields.
type detour struct {
	turn topics.Motion
	// reach is how far to go on in search of a face. The way back is the Footing's OffsetMs.
	reach float64
	// settle asks for a short drive to the best place in the cell. The turn back is the Footing's TurnBack.
	settle bool
}

// estimate returns the drift of a robot whose moves stray.
func (l *Navigator) estimate() *localize.Estimate {
	noise, width := cmp.Or(l.Body().StepNoise, defaultNoise), cmp.Or(l.Body().Width, defaultWidth)
	if e := l.Footing.Drift; e == nil || e.Noise != noise || e.Width != width {
		l.Footing.Drift = localize.New(noise, width)
		l.Footing.Drift.Drive(l.Footing.Pose.Heading, l.Footing.OffsetMs/l.Body().StepMs)
	}
	return l.Footing.Drift
}

// ms is the time that a distance takes.
func (l *Navigator) ms(cells float64) float64 {
	return math.Round(cells/l.estimate().Scale()*l.Body().StepMs*10) / 10
}

// aim is the offset to stop at in a pose: the centre, unless an obstacle ahead or behind is too close to that.
func (l *Navigator) aim(pose grid.Pose) float64 {
	shy := func(h grid.Heading) float64 {
		if !l.chart.KnownFloor(pose.Cell) || l.chart.KnownFloor(pose.Next(h)) {
			return 0
		}
		return l.estimate().Shy(grid.Pose{Cell: pose.Cell, Heading: h})
	}
	return shy(pose.Heading.Opposite()) - shy(pose.Heading)
}

// ahead is how far the robot is beyond the place to stop at in its cell.
func (l *Navigator) ahead() float64 {
	pose := l.Footing.Pose
	return l.estimate().Offset(pose.Heading) - l.aim(pose)
}

// proceed makes the next move that a robot with noisy steps owes, and reports whether none is left.
func (l *Navigator) proceed(c *actor.Context) bool {
	d, f := &l.detour, &l.Footing
	switch {
	case d.turn != "":
		l.order(c, d.turn, 0)
		d.turn = ""
	case d.reach > 0:
		cells := d.reach
		if cells > 1+2*overreach {
			cells = 1
		}
		d.reach -= cells
		l.order(c, topics.MoveForward, l.ms(cells))
	case f.OffsetMs > l.ms(1+overreach):
		l.order(c, topics.MoveBack, l.ms(1))
	case f.OffsetMs > 0:
		l.order(c, topics.MoveBack, f.OffsetMs)
	case !l.Look(c):
	case d.settle:
		d.settle = false
		l.settle(c)
	case f.TurnBack != "":
		l.order(c, f.TurnBack, 0)
	case l.doubt.due:
		l.investigate()
	case l.intent.motion == 0:
		return true
	case l.intent.wait:
		l.intent.wait, l.restUntil = false, c.Now.Add(l.Body().WallTime(move.RetryMs))
	case !l.intent.aligned:
		l.intent.aligned = true
		l.align()
	default:
		l.fulfil(c)
	}
	return false
}

// settle makes the short drive to the centre, or to where a doubted gate is best tried.
func (l *Navigator) settle(c *actor.Context) {
	cells, least := -l.ahead(), tolerance
	if gate := l.doubt.gate; gate != nil && l.Footing.TurnBack != "" {
		if cells, least = l.estimate().Sidestep(gate), leastDrive; l.Footing.Pose.Heading != gate.Heading.TurnLeft() {
			cells = -cells
		}
	}
	switch {
	case cells > least:
		l.order(c, topics.MoveForward, l.ms(cells))
	case cells < -least:
		l.order(c, topics.MoveBack, l.ms(-cells))
	}
}

// fulfil makes the mission's move. A step is as long as it takes to reach the next centre.
func (l *Navigator) fulfil(c *actor.Context) {
	pose, e := l.Footing.Pose, l.estimate()
	switch {
	case l.intent.motion != grid.Forward:
		l.order(c, topics.Motion(l.intent.motion), 0)
	case l.intent.open && !l.chart.Enterable(pose.Ahead()): // the mission must think again
		l.intent = intent{}
		return
	default:
		cells := 1 + l.aim(pose.After(grid.Forward)) - e.Offset(pose.Heading)
		l.step(c, topics.Step{Ms: l.ms(max(cells, leastDrive)), Retries: -1, Stay: true})
	}
	l.asked = true
}

// align plans what the lane that the mission's move leads into calls for.
func (l *Navigator) align() {
	pose := l.Footing.Pose
	left := pose.After(grid.TurnLeft)
	switch p, aside := l.offer(pose, l.intent.motion), l.estimate().Offset(left.Heading)-l.aim(left); {
	case l.worthwhile(p):
		l.launch(p)
	case l.intent.motion != grid.Forward:
		l.detour.settle = true
	case aside > astray: // after a sidestep that proved needless
		l.turnAside(pose.Heading.TurnRight())
	case aside < -astray:
		l.turnAside(left.Heading)
	}
}
