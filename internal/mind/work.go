package mind

import (
	"cmp"
	"time"

	"github.com/spazzino/spazzino/internal/maps/savedmap"
	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// maxIdleTurns is how many turns in a row a mission may take without moving or waiting.
const maxIdleTurns = 1000

// task is a mission that has been asked for.
type task struct {
	Kind    string          `json:"kind"`
	Mission mission.Mission `json:"mission"`
	// Made is what came of its last move, until it has been told.
	Made   grid.Move  `json:"made,omitempty"`
	Record topics.Job `json:"record"`

	kind  *mission.Kind
	since time.Time // when it last got the robot
	then  topics.Command
}

// pause is what the running mission waits for, besides the legs.
type pause struct {
	question  *question
	until     time.Time
	idleTurns int
	held      bool // by its Guard
	// driver asked for the last move. It is told the result even if it was stopped meanwhile.
	driver *task
}

func (p *pause) deadline() time.Time { return actor.Earliest(p.question.deadline(), p.until) }

func (m *Mind) endWait() {
	if !m.pause.until.IsZero() {
		m.pause.until = time.Time{}
		if !m.legs.Busy() && m.legs.Body().SonarRange > 0 {
			m.legs.Blink() // what stood ahead may have moved
		}
	}
}

// work lets the running mission go on until it has to wait for something.
func (m *Mind) work(c *actor.Context, event any) {
	if answered, err := m.pause.question.handle(c, event); err != nil {
		m.stop(c, topics.AsRefusal(err))
	} else if answered {
		m.pause.question = nil
	}
	if c.Due(m.pause.until) {
		m.endWait()
	}
	m.prepare(c, event)
	m.guard(c)
	for m.mayGoOn(c) && !m.legs.Busy() && m.pending.deadline().IsZero() {
		switch {
		case m.pending != nil:
			m.admit(c)
			m.guard(c)
		case m.pause.held || !m.pause.deadline().IsZero():
			return
		case m.legs.Prepare(c):
			m.act(c)
		}
	}
	m.stopping = m.stopping && m.legs.Moving() && m.legs.Hindrance(c.Now) == nil
}

// guard lets the running mission halt the robot in mid-move.
func (m *Mind) guard(c *actor.Context) {
	if m.running == nil {
		return
	}
	guard, ok := m.running.Mission.(mission.Guard)
	if !ok {
		return
	}
	switch action := guard.Guard().(type) {
	case nil:
		m.pause.held = false
	case mission.GiveUp:
		m.stop(c, action.Why)
	default:
		if !m.pause.held {
			m.legs.Halt(c, topics.CodeFault)
		}
		m.pause.held = true
	}
}

// mayGoOn stops or refuses what the conditions forbid, and reports whether anything is left to do.
func (m *Mind) mayGoOn(c *actor.Context) bool {
	if m.pending != nil {
		if why := m.hindrance(c, m.pending.task.kind); why != nil {
			c.Reply(m.pending.command.Requester().Answer(why))
			m.pending = nil
		}
	}
	if m.running != nil {
		if why := m.hindrance(c, m.running.kind); why != nil {
			pending := m.pending // it has just passed its own check
			m.pending = nil
			m.stop(c, why)
			m.pending = pending
		}
	}
	return m.pending != nil || m.running != nil
}

// act asks the mission what it wants, and sets about it.
func (m *Mind) act(c *actor.Context) {
	t, robot := m.running, m.robot(c)
	robot.Made, t.Made = t.Made, 0
	action := t.Mission.Next(robot)
	m.memory.Chart = robot.Chart
	m.reporter.maps.Changed()
	if size := robot.Chart.Map.Bounds(); size.Width()*size.Height() > grid.MaxArea || robot.Chart.Map.Count(grid.Cleaned) > grid.MaxFloor {
		action = mission.GiveUp{Why: topics.Refuse(topics.CodeTooLarge, "The floor is larger than a map can be. Close a door, or use larger cells.")}
	}
	if m.pause.idleTurns++; m.pause.idleTurns > maxIdleTurns {
		action = mission.GiveUp{Why: topics.Refuse(topics.CodeFault, "The plans lead nowhere. Start again, or choose another strategy.")}
	}
	switch a := action.(type) {
	case mission.Drive:
		m.drive(c, a)
	case mission.Ask:
		m.pause.question = m.ask(c, a)
	case mission.Wait:
		m.pause.idleTurns = 0
		m.pause.until = c.Now.Add(max(time.Millisecond, m.legs.Body().WallTime(a.For.Seconds()*1000)))
	case mission.Finish:
		m.finish(c, a)
	case mission.GiveUp:
		m.stop(c, a.Why)
	}
}

// drive makes a move. A step into a no-go area, or into what the sonar shows, is a bump without the contact.
func (m *Mind) drive(c *actor.Context, a mission.Drive) {
	chart, ahead, seen := m.memory.Chart, m.legs.Footing.Pose.Ahead(), m.legs.Sighting().Ahead
	if a.Move == grid.Forward && (chart.Forbidden(ahead) || seen != nil && seen.Blocked && seen.Free == 0) {
		chart.Bump(ahead, false)
		m.running.Made = grid.Bump
		return
	}
	m.pause.driver = m.running
	m.legs.Drive(c, a.Move, m.cfg.Recheck && !a.Once)
	m.legs.Foresee(a.Route)
}

// release takes the robot from the running mission.
func (m *Mind) release(c *actor.Context) {
	t := m.running
	t.Record.Seconds += c.Now.Sub(t.since).Seconds() * cmp.Or(m.legs.Body().Speed, 1)
	m.running, m.pause = nil, pause{driver: m.pause.driver}
	m.saver.dirty = true
}

// interrupt takes the robot from a mission that has not finished.
func (m *Mind) interrupt(c *actor.Context, why *topics.Refusal) {
	t := m.running
	m.release(c)
	if stopper, ok := t.Mission.(mission.Stopper); ok {
		stopper.Stopped(m.robot(c), why)
	}
	m.record(t, topics.Stopped, why.Code)
}

func (m *Mind) finish(c *actor.Context, how mission.Finish) {
	t := m.running
	if how.SaveMap {
		if err := m.saveMap(); err != nil {
			m.stop(c, topics.AsRefusal(err))
			return
		}
	}
	m.release(c)
	m.record(t, topics.Finished, "")
	if t == m.memory.Job {
		m.memory.Job, m.memory.finished = nil, t.Mission
	}
	if m.memory.Status = (status{State: topics.Finished, Mission: t.Kind}); how.Idle {
		m.memory.Status = status{State: topics.Idle}
	}
	m.reporter.maps.Now()
	c.Log.Info().Str("mission", t.Kind).Msg("finished")
	if t.then != nil {
		m.startUnasked(c, &start{command: t.then})
	}
}

// saveMap makes the chart the saved map.
func (m *Mind) saveMap() error {
	next := *m.saved
	next.Floor, next.End, next.CellSize = m.memory.Chart.Furniture(), m.memory.Chart.End, m.legs.Body().CellSize
	next.Runs++
	next.Tour = nil
	return m.keepMap(&next, savedmap.Changes{})
}
