package mind

import (
	"cmp"
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// start is a command to begin or resume a mission. It waits until the move
// under way has ended, and for a new job until sonar1 has been read.
type start struct {
	command topics.Command
	// then is a command to follow if the mission finishes.
	then topics.Command

	task     *task
	question *question // of a mission.Preparer
}

func (s *start) deadline() time.Time {
	if s == nil {
		return time.Time{}
	}
	return s.question.deadline()
}

var (
	awayFromStart = topics.Refuse(topics.CodeNotAtStart,
		"A new job begins at the start-point, and the robot is elsewhere. Send it home first (goHome).")
	unseenAtStart = topics.Refuse(topics.CodeNotAtStart,
		"sonar1 does not see the robot at the start-point. Put it there facing down, and confirm that (confirmPose).")
)

func (m *Mind) kindOf(command topics.Command) *mission.Kind {
	i := slices.IndexFunc(m.cfg.Missions, func(k mission.Kind) bool { return k.Command.Topic() == command.Topic() })
	if i < 0 {
		return nil
	}
	return &m.cfg.Missions[i]
}

// requestStart refuses a start at once, or makes it the pending one.
func (m *Mind) requestStart(c *actor.Context, s *start) error {
	kind, request := m.kindOf(s.command), s.command.Requester()
	if p := m.pending; p != nil {
		if before := p.command.Requester(); request.Ref != "" && request.Ref == before.Ref && request.From == before.From && p.task.kind == kind {
			return nil // a repeat: the one answer is still to come
		}
		return topics.Refuse(topics.CodeBusy, "The robot is about to start something else. Try again in a moment.")
	}
	if m.running != nil && kind.Blank != nil {
		return topics.Refuse(topics.CodeBusy, "The robot is already working (%s). Stop it first.", m.running.Kind)
	}
	if why := m.hindrance(c, kind); why != nil {
		return why
	}
	if job := m.memory.Job; job != nil && job.kind == kind && (kind.Resumes == nil || kind.Resumes(s.command)) {
		s.task = job
	} else {
		wanted, err := kind.New(s.command, m.robot(c))
		if err != nil {
			return err
		}
		s.task = &task{Kind: kind.Name, Mission: wanted, kind: kind}
	}
	if m.running == nil && !m.legs.Busy() {
		m.legs.Blink()
	}
	m.pending = s
	return nil
}

// hindrance returns why a kind of mission may not run now, or nil.
func (m *Mind) hindrance(c *actor.Context, kind *mission.Kind) *topics.Refusal {
	switch {
	case m.closing:
		return shutDown
	case kind != nil && kind.Anytime:
		return m.legs.Hindrance(c.Now)
	}
	return cmp.Or(m.legs.Hindrance(c.Now), m.watch.Verdict())
}

// admit answers the pending start, unless it must first read the sonars or put a question.
func (m *Mind) admit(c *actor.Context) {
	s := m.pending
	var err error
	if s.task != m.memory.Job && s.task.kind.AtStart {
		watched := slices.Contains(m.legs.Body().WallSonars, topics.StartSonar)
		switch {
		case m.legs.Footing.Pose.Cell != grid.Cell{}:
			err = awayFromStart
		case watched && !m.legs.Look(c):
			return
		case watched && !m.legs.Sighting().AtStart && m.legs.Footing.OffsetMs > 0:
			err = awayFromStart
		case watched && !m.legs.Sighting().AtStart:
			err = unseenAtStart
		}
	}
	if preparer, ok := s.task.Mission.(mission.Preparer); ok && err == nil {
		var ask *mission.Ask
		if ask, err = preparer.Prepare(m.robot(c)); ask != nil {
			s.question = m.ask(c, *ask)
			return
		}
	}
	m.pending = nil
	if err == nil {
		err = m.begin(c, s)
	}
	m.remember(c, s.command, err)
	m.report(c)
	c.Reply(s.command.Requester().Answer(err))
}

// prepare follows the question of the pending start, and refuses the start if it ends ill.
func (m *Mind) prepare(c *actor.Context, event any) {
	s := m.pending
	if s == nil {
		return
	}
	if answered, err := s.question.handle(c, event); err != nil {
		m.pending = nil
		c.Reply(s.command.Requester().Answer(err))
	} else if answered {
		s.question = nil
	}
}

// begin gives the robot to a mission. Nothing moves until the store says that
// it may be moving, so that a crash leaves the pose uncertain and not wrong.
func (m *Mind) begin(c *actor.Context, s *start) error {
	if m.running != nil {
		m.interrupt(c, topics.Refuse(topics.CodeUser, "Interrupted by another command."))
	}
	t, before := s.task, m.memory
	t.then, t.since = s.then, c.Now
	isNew := t != m.memory.Job
	if isNew && t.kind.AtStart {
		m.memory.Chart, m.memory.Mapped = m.saved.Chart(m.cfg.Recheck), m.saved.Floor != nil
		m.legs.Blink()
	}
	if isNew && t.kind.Blank != nil {
		m.memory.Job, m.memory.Trail = t, newTrail(m.legs.Footing.Pose)
		t.Record = m.newRecord(t)
	}
	m.memory.Status = status{State: topics.Working, Mission: t.Kind}
	m.running = t
	if err := m.save(c); err != nil {
		m.running, m.memory = nil, before
		if before.Status.State == topics.Working {
			m.memory.Status = status{topics.Stopped, topics.CodeFault, err.Error(), before.Status.Mission}
		}
		return err
	}
	m.stopping = false
	m.reporter.maps.Now()
	c.Log.Info().Str("mission", t.Kind).Bool("resumed", !isNew).Msg("started")
	return nil
}
