// Package gridnav is the part of the mind that moves the robot one move at a time
// and keeps the grid invariant: the robot is on a cell's centre, or it is known
// how far off it is, or the pose is uncertain. For a robot whose moves stray,
// "on the centre" is an estimate, which the legs keep good by re-aligning on walls.
package gridnav

import (
	"math"
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/maps/jobmap"
	"github.com/spazzino/spazzino/internal/nav/gridnav/localize"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/robot/move"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	// silence is how long a halt may go unanswered before it is a fault.
	silence = 3 * time.Second
	// maxMishaps is how many moves or sightings in a row may be lost before it is a fault.
	maxMishaps = 5
	// When the way back to a cell's centre is blocked, it is tried this often, this far apart.
	maxBackTries = 24
	backWaitMs   = 5000
)

// Footing is where the robot is. It is stored as JSON.
type Footing struct {
	Pose grid.Pose `json:"pose"`
	// OffsetMs is how far ahead of the centre of Pose the robot rests, in driving time.
	OffsetMs  float64 `json:"offsetMs,omitempty"`
	Uncertain bool    `json:"uncertain,omitempty"`
	// TurnBack is the turn that the robot owes, if it has turned aside to re-align.
	TurnBack topics.Motion `json:"turnBack,omitempty"`
	// Drift is nil until a robot whose moves stray has left the place where it was put.
	Drift *localize.Estimate `json:"drift,omitempty"`
}

// Navigator moves the robot. The zero value stands on the start-point.
type Navigator struct {
	Footing Footing

	peers  peers
	caller move.Client
	motion topics.Motion // under way, or last made
	halted bool          // by us

	eyes      eyes
	mishaps   int
	backTries int
	restUntil time.Time

	// The rest is for a robot whose moves stray.
	chart     *jobmap.Map // as last handed to Handle
	orderedMs float64     // of the move
	intent    intent
	asked     bool // the move is the intent, and no part of a detour
	detour    detour
	doubt     doubt
	surprises surprises
	unprobed  [2]float64         // cells driven on each axis since its last probe
	fresh     bool               // the robot's cell was not clean when it came
	redone    map[grid.Cell]bool // set back to Floor on this chart
}

// News is what an event has brought about.
type News struct {
	// Made is the move that has just been completed: w, a, d, b, or 0 for none.
	Made grid.Move
	// Trouble is why the job must stop, if it must.
	Trouble *topics.Refusal
}

// Topics lists what Handle must see.
func (l *Navigator) Topics() []string {
	return []string{
		topics.RobotState{}.Topic(), topics.Presence{Service: topics.RobotAdapter}.Topic(),
		topics.StepperState{}.Topic(), topics.Presence{Service: topics.OneCellForward}.Topic(),
		topics.Sighting{}.Topic(), topics.Presence{Service: topics.SonarBridge}.Topic(),
	}
}

// Deadline is when Handle next needs a Tick.
func (l *Navigator) Deadline() time.Time {
	return actor.Earliest(l.caller.Deadline(), l.eyes.deadline, l.restUntil)
}

// Body describes the robot, as last heard.
func (l *Navigator) Body() topics.Body { return l.peers.robot.Body }

// Sighting is what the sonars told of the present pose. It holds once Prepare reports true.
func (l *Navigator) Sighting() topics.Sighting { return l.eyes.sighting }

// Moving reports whether the robot may be moving.
func (l *Navigator) Moving() bool { return l.caller.Busy() && l.motion != topics.MoveLook }

// Busy reports whether an answer or a moment is awaited.
func (l *Navigator) Busy() bool { return !l.Deadline().IsZero() }

// Nearest returns the pose of the nearest cell, and how many cells ahead of its centre the robot rests.
func (l *Navigator) Nearest() (grid.Pose, float64) {
	pose, offset := l.Footing.Pose, 0.0
	if stepMs := l.Body().StepMs; stepMs > 0 {
		offset = l.Footing.OffsetMs / stepMs
	}
	for offset >= 0.5 {
		pose, offset = pose.After(grid.Forward), offset-1
	}
	return pose, math.Round(offset*1000) / 1000
}

var (
	uncertain = topics.Refuse(topics.CodeUncertain,
		"The robot's position is uncertain. Put it on the start-point facing down, and confirm that (confirmPose).")
	unanswered = topics.Refuse(topics.CodeFault, "The robot has not answered its last move. Check it and its services.")
)

// Hindrance returns why the robot cannot be moved, or nil.
func (l *Navigator) Hindrance(now time.Time) *topics.Refusal {
	if l.Footing.Uncertain {
		return uncertain
	}
	if absent := l.peers.absent(); absent != nil {
		return absent
	}
	if l.caller.Unanswered(now) >= l.patience() {
		return unanswered
	}
	return nil
}

// patience is how long the halt of the move under way may go unanswered. A turn is completed first.
func (l *Navigator) patience() time.Duration {
	if l.motion.Turns() {
		return silence + l.Body().WallTime(l.Body().TurnMs)
	}
	return silence
}

// Connected reports whether the services that move the robot are all there.
func (l *Navigator) Connected() bool { return l.peers.absent() == nil }

// Place takes somebody's word for where the robot is. What it has learnt of the walls still holds.
func (l *Navigator) Place(footing Footing) {
	l.caller.Abandon()
	if footing.Drift = l.Footing.Drift; footing.Drift != nil {
		footing.Drift.Place()
	}
	l.Footing, l.restUntil, l.surprises = footing, time.Time{}, surprises{}
	l.dropPlans()
	l.Blink()
}

// Forget drops what was learnt of the walls, for a robot that is given another map.
func (l *Navigator) Forget() { l.Footing.Drift = nil }

// dropPlans forgets every move that is not owed to the Footing.
func (l *Navigator) dropPlans() { l.intent, l.detour, l.doubt = intent{}, detour{}, doubt{} }

// Blink forgets what the sonars told, so that Prepare reads them again.
func (l *Navigator) Blink() { l.eyes.close() }

// Look reads the sonars unless their word still holds, and reports whether it does. The legs must not be Busy.
func (l *Navigator) Look(c *actor.Context) bool {
	if l.eyes.open || !l.peers.hasSonars() {
		return true
	}
	l.order(c, topics.MoveLook, 0)
	return false
}

// Prepare reports whether the robot has finished with the last Drive, is on a cell's
// centre and has read its sonars. If not, it sets about that. The legs must not be Busy.
func (l *Navigator) Prepare(c *actor.Context) bool {
	if !l.Body().Exact {
		return l.proceed(c)
	}
	if l.Footing.OffsetMs > 0 {
		l.order(c, topics.MoveBack, l.Footing.OffsetMs)
		return false
	}
	return l.Look(c)
}

// Drive makes a turn or a step. With retry, a blocked step is tried once more after a wait.
// It may take several moves, and Prepare makes them.
func (l *Navigator) Drive(c *actor.Context, motion grid.Move, retry bool) {
	switch {
	case !l.Body().Exact:
		l.intent = intent{motion: motion, route: string(rune(motion)), retry: retry, open: l.chart.Enterable(l.Footing.Pose.Ahead())}
	case motion == grid.TurnLeft || motion == grid.TurnRight:
		l.order(c, topics.Motion(motion), 0)
	case retry:
		l.step(c, topics.Step{Retries: 1})
	default:
		l.step(c, topics.Step{Retries: -1})
	}
}

// step sends a step to onecellforward.
func (l *Navigator) step(c *actor.Context, step topics.Step) {
	body := l.Body()
	step.Ms = min(step.Ms, topics.MaxMoveMs)
	l.orderedMs = step.Ms
	l.begin(c, topics.MoveForward, move.Call{
		Epoch:  l.peers.stepperEpoch,
		Within: body.WallTime(4*body.StepMs+move.RetryMs) + 3*move.Grace,
		Move: func(o topics.Order) topics.Message {
			step.Order, step.RobotEpoch = o, l.peers.robot.Epoch
			return step
		},
		Halt: func(o topics.Order) topics.Message { return topics.HaltStep{Order: o} },
	})
}

// order sends a move straight to the adapter.
func (l *Navigator) order(c *actor.Context, motion topics.Motion, ms float64) {
	ms = min(ms, topics.MaxMoveMs)
	l.orderedMs = ms
	l.begin(c, motion, move.Call{
		Epoch:  l.peers.robot.Epoch,
		Within: l.Body().WallTime(max(ms, l.Body().TurnMs)) + 2*move.Grace,
		Move:   func(o topics.Order) topics.Message { return topics.MoveRobot{Order: o, Move: motion, Ms: ms} },
		Halt:   move.HaltRobot,
	})
}

func (l *Navigator) begin(c *actor.Context, motion topics.Motion, call move.Call) {
	l.motion, l.halted, l.asked = motion, false, false
	l.eyes.close()
	l.caller.Start(c, call)
}

// Halt halts the move under way. How it ended comes later, through Handle.
func (l *Navigator) Halt(c *actor.Context, cause topics.Code) {
	l.halted, l.mishaps, l.backTries, l.restUntil = true, 0, 0, time.Time{}
	l.dropPlans()
	l.caller.Halt(c, cause)
}

// Handle takes any event, and enters what the robot does and senses on the chart.
func (l *Navigator) Handle(c *actor.Context, event any, on *jobmap.Map) News {
	l.peers.handle(event)
	if l.chart != on {
		l.chart, l.redone = on, map[grid.Cell]bool{}
	}
	var news News
	switch e := event.(type) {
	case topics.Reply:
		if result, ours := l.caller.Finish(e); ours {
			news = l.ended(c, result)
		}
	case topics.Sighting:
		l.eyes.hear(e)
	}
	l.caller.Tick(c)
	if c.Due(l.restUntil) {
		l.restUntil = time.Time{}
	}
	switch {
	case l.eyes.arrived():
		l.mishaps = 0
		if !l.Body().Exact {
			l.sighted()
		} else if l.Footing.OffsetMs == 0 {
			on.See(l.Footing.Pose, l.eyes.sighting)
		}
	case c.Due(l.eyes.deadline):
		l.eyes.close()
		news.Trouble = l.mishap("sonar-bridge does not answer. Check it.")
	}
	return news
}

func (l *Navigator) ended(c *actor.Context, result move.Result) News {
	if result.Err != nil || result.Outcome == topics.OutcomeHalted {
		l.detour = detour{} // the rest of it would start from the wrong place
	}
	switch {
	case result.Uncertain() && l.motion != topics.MoveLook:
		l.Footing.Uncertain = true
		return News{Trouble: topics.Refuse(topics.CodeUncertain, "%s %s", result.Err.Text, uncertain.Text)}
	case result.Err != nil && slices.Contains([]topics.Code{topics.CodeStale, topics.CodeUncertain, topics.CodeBusy}, result.Err.Code):
		return News{Trouble: l.mishap(result.Err.Text)}
	case result.Err != nil:
		return l.unlessHalted(topics.Refuse(topics.CodeFault, "%s", result.Err.Text))
	}
	made := l.apply(result.Moved)
	if l.surprises.tooMany() {
		l.Footing.Uncertain = true
		return News{Made: made, Trouble: lostItsPlace}
	}
	if result.Outcome == topics.OutcomeHalted {
		news := l.interrupted(result.Cause)
		if result.Bumped && l.Body().Exact {
			l.chart.Bump(l.Footing.Pose.Ahead(), result.Far)
			news.Made = grid.Bump
		}
		return news
	}
	if result.Scan == "" {
		l.mishaps = 0
	}
	l.eyes.await(c, result.Scan)
	if l.motion == topics.MoveBack && result.Outcome == topics.OutcomeObstacle && l.Footing.OffsetMs > 0 && !l.halted {
		if l.backTries++; l.backTries > maxBackTries {
			return News{Trouble: topics.Refuse(topics.CodeObstacle, "Something is right behind the robot. Clear it away, and start again.")}
		}
		l.restUntil = c.Now.Add(l.Body().WallTime(backWaitMs))
	}
	return News{Made: made}
}

// apply brings the footing and the chart up to date, and returns the move that was completed, if any.
func (l *Navigator) apply(moved topics.Moved) grid.Move {
	f, done := &l.Footing, moved.Outcome == topics.OutcomeDone
	switch {
	case !l.Body().Exact:
		return l.reckon(moved)
	case l.motion == topics.MoveBack && done:
		f.OffsetMs, l.backTries = 0, 0
	case l.motion == topics.MoveBack:
		f.OffsetMs = max(0, f.OffsetMs-moved.Ms)
	case l.motion == topics.MoveLook:
	case done:
		f.Pose = f.Pose.After(l.motion[0])
		l.chart.Enter(f.Pose.Cell)
		return l.motion[0]
	case l.motion == topics.MoveForward:
		if f.OffsetMs = moved.OffsetMs; moved.Outcome == topics.OutcomeObstacle {
			l.chart.Bump(f.Pose.Ahead(), moved.Far)
			return grid.Bump
		}
	}
	return 0
}

// interrupted judges a move that was halted.
func (l *Navigator) interrupted(cause topics.Code) News {
	switch cause {
	case topics.CodeStale:
		return News{Trouble: l.mishap("Messages to the robot are being lost or delayed. Check the network.")}
	case topics.CodeUser:
		return l.unlessHalted(topics.Refuse(topics.CodeUser, "Stopped on request."))
	}
	return l.unlessHalted(topics.Refuse(topics.CodeFault, "The move was halted because a service lost contact. Start again."))
}

// unlessHalted lets a move that we halted ourselves not stop the job that follows it.
func (l *Navigator) unlessHalted(trouble *topics.Refusal) News {
	if l.halted {
		return News{}
	}
	return News{Trouble: trouble}
}

// mishap counts something that is worth trying again, and returns a fault once there are too many.
func (l *Navigator) mishap(text string) *topics.Refusal {
	if l.mishaps++; l.mishaps < maxMishaps {
		return nil
	}
	l.mishaps = 0
	return topics.Refuse(topics.CodeFault, "%s", text)
}
