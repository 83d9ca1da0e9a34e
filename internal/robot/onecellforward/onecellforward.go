// Package onecellforward implements the onecellforward service: one cell forward, or none. After
// a bump it backs up to the centre of its cell, waits, and tries again, since a
// cat may have gone where a wall has not.
package onecellforward

import (
	"cmp"
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/robot/move"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Stepper is the actor. The zero value is ready.
type Stepper struct {
	server      move.Server
	caller      move.Client
	robot       topics.RobotState
	robotOnline bool
	closing     bool
	step        *step // nil between steps
}

// step is one order and how far it has got.
type step struct {
	topics.Step
	report  topics.Moved
	motion  topics.Motion // the one under way, or last made
	retryAt time.Time     // set while waiting on the cell's centre
	halted  bool
}

// Topics implements actor.Actor.
func (s *Stepper) Topics() []string {
	return []string{
		topics.RobotState{}.Topic(), topics.Reply{To: topics.OneCellForward}.Topic(), topics.StopWork{}.Topic(), topics.CancelJob{}.Topic(),
		topics.Presence{Service: topics.RobotAdapter}.Topic(), topics.Presence{Service: topics.RobotMind}.Topic(),
	}
}

// Deadline implements actor.Actor.
func (s *Stepper) Deadline() time.Time {
	if s.step == nil {
		return time.Time{}
	}
	return actor.Earliest(s.caller.Deadline(), s.step.retryAt)
}

// Drained implements actor.Drainer.
func (s *Stepper) Drained() bool { return s.step == nil }

// Handle implements actor.Actor.
func (s *Stepper) Handle(c *actor.Context, event any) {
	switch e := event.(type) {
	case topics.Step:
		s.begin(c, e)
	case topics.HaltStep:
		if cause, halt := s.server.Halt(c, e.Order); halt {
			s.halt(c, cause)
		}
	case topics.StopWork, topics.CancelJob:
		s.halt(c, topics.CodeUser)
	case topics.Reply:
		if result, ours := s.caller.Finish(e); ours {
			s.moved(c, result)
		}
	case topics.RobotState:
		s.robot = e
	case topics.Presence:
		if e.Service == topics.RobotAdapter {
			s.robotOnline = e.Online
		}
		if !e.Online {
			s.halt(c, topics.CodeFault)
		}
	case actor.Connected:
		s.server.Epoch = c.Boot
		c.Send(topics.StepperState{Epoch: s.server.Epoch})
	case actor.Disconnected:
		s.robotOnline = false
		s.halt(c, topics.CodeFault)
	case actor.Shutdown:
		s.closing = true
		s.halt(c, topics.CodeFault)
	}
	s.caller.Tick(c)
	if s.step != nil && c.Due(s.step.retryAt) {
		s.step.retryAt = time.Time{}
		s.drive(c, topics.MoveForward, s.step.Ms)
	}
}

func (s *Stepper) begin(c *actor.Context, order topics.Step) {
	var hindrance error
	switch {
	case s.closing:
		hindrance = topics.Refuse(topics.CodeFault, "onecellforward is shutting down. Start it again.")
	case !s.robotOnline || s.robot.Epoch == "":
		hindrance = topics.Refuse(topics.CodeFault, "robot-adapter is offline. Start it.")
	case !s.robot.Ready:
		hindrance = topics.Refuse(topics.CodeFault, "The robot is not ready. %s", s.robot.Problem)
	}
	if !s.server.Admit(c, order.Order, hindrance) {
		return
	}
	order.Ms = cmp.Or(order.Ms, s.robot.Body.StepMs)
	order.Retries = cmp.Or(order.Retries, 1)
	order.RobotEpoch = cmp.Or(order.RobotEpoch, s.robot.Epoch)
	s.step = &step{Step: order}
	s.drive(c, topics.MoveForward, order.Ms)
}

func (s *Stepper) drive(c *actor.Context, motion topics.Motion, ms float64) {
	s.step.motion = motion
	s.caller.Start(c, move.Call{
		Epoch:  s.step.RobotEpoch,
		Within: s.robot.Body.WallTime(ms) + 2*move.Grace,
		Move: func(o topics.Order) topics.Message {
			return topics.MoveRobot{Order: o, Move: motion, Ms: ms, For: s.step.From}
		},
		Halt: move.HaltRobot,
	})
}

// halt lets no further move of this step begin.
func (s *Stepper) halt(c *actor.Context, cause topics.Code) {
	if s.step == nil {
		return
	}
	s.step.halted = true
	s.step.report.Cause = cmp.Or(s.step.report.Cause, cause)
	if s.caller.Busy() {
		s.caller.Halt(c, cause)
	} else {
		s.end(c, topics.OutcomeHalted)
	}
}

func (s *Stepper) moved(c *actor.Context, result move.Result) {
	t := s.step
	if result.Uncertain() || result.Err != nil && t.report.OffsetMs == 0 {
		s.close(c, result)
		return
	}
	t.report.Scan = result.Scan
	if t.motion == topics.MoveForward {
		t.report.Ms, t.report.OffsetMs = result.Ms, result.Ms
		t.report.Bumped = result.Outcome == topics.OutcomeObstacle && t.Retries < 0
	} else {
		t.report.OffsetMs -= result.Ms
	}
	if result.Outcome == topics.OutcomeDone {
		t.report.OffsetMs = 0
	}
	switch {
	case result.Err != nil:
		t.report.Cause = cmp.Or(t.report.Cause, result.Err.Code)
		s.end(c, topics.OutcomeHalted)
	case result.Outcome == topics.OutcomeDone && t.motion == topics.MoveForward:
		s.end(c, topics.OutcomeDone)
	case result.Outcome == topics.OutcomeHalted || t.halted:
		t.report.Cause = cmp.Or(t.report.Cause, result.Cause)
		s.end(c, topics.OutcomeHalted)
	case t.motion == topics.MoveForward && t.report.OffsetMs > 0 && (t.Retries > 0 || !t.Stay):
		s.drive(c, topics.MoveBack, t.report.OffsetMs)
	case t.Retries > 0 && t.report.OffsetMs == 0:
		t.Retries--
		t.retryAt = c.Now.Add(s.robot.Body.WallTime(move.RetryMs))
	default:
		s.end(c, topics.OutcomeObstacle)
	}
}

func (s *Stepper) end(c *actor.Context, outcome topics.Outcome) {
	report := s.step.report
	report.Outcome = outcome
	report.Far = (outcome == topics.OutcomeObstacle || report.Bumped) && report.Ms >= move.FarShare*s.step.Ms
	if outcome != topics.OutcomeHalted {
		report.Cause, report.Bumped = "", false
	}
	s.close(c, move.Result{Moved: report})
}

func (s *Stepper) close(c *actor.Context, result move.Result) {
	s.step = nil
	s.server.Close(c, result)
}
