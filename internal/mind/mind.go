// Package mind decides for robot-mind. It owns the map, the pose and the job,
// watches the working conditions, and runs one mission at a time.
package mind

import (
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/maps/savedmap"
	"github.com/spazzino/spazzino/internal/mind/conditions"
	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/internal/mind/schedule"
	"github.com/spazzino/spazzino/internal/nav/gridnav"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/store"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Config is how a mind is set up.
type Config struct {
	// Limits hold until a person edits them.
	Limits topics.Limits
	// StaleAfter is how long a reading counts, if not the default.
	StaleAfter time.Duration
	// Recheck and Strategy are as in mission.Robot.
	Recheck  bool
	Strategy string
	Missions []mission.Kind
	// Checkpoint is how often a job's progress is stored while it runs; 0 for never.
	Checkpoint time.Duration
}

// Mind is the actor.
type Mind struct {
	cfg   Config
	docs  store.Documents
	atlas savedmap.Store

	memory    memory // what survives a restart
	saved     *savedmap.Map
	timetable schedule.Timetable
	history   []topics.Job

	legs   gridnav.Navigator
	watch  *conditions.Watch
	ledger actor.Ledger

	pending *start // a command that waits for the robot to be ready
	running *task  // the job or errand that has the robot; nil unless working
	pause   pause  // what it waits for
	tour    *question
	asked   int

	stopping bool // stopped, but the robot has not yet said where
	closing  bool
	saver    saver
	reporter reporter
}

// New returns a mind that goes on from what is stored. It never starts moving by itself.
func New(cfg Config, docs store.Documents) (*Mind, error) {
	m := &Mind{cfg: cfg, docs: docs, atlas: savedmap.Store{Docs: docs}}
	m.reporter.maps.Every = mapEvery
	return m, m.load()
}

// Topics implements actor.Actor.
func (m *Mind) Topics() []string {
	all := slices.Concat(m.legs.Topics(), m.watch.Topics(), []string{topics.Reply{To: topics.RobotMind}.Topic()})
	for _, kind := range m.cfg.Missions {
		all = append(all, kind.Topics...)
	}
	return all
}

// Deadline implements actor.Actor.
func (m *Mind) Deadline() time.Time {
	return actor.Earliest(m.legs.Deadline(), m.watch.Deadline(), m.pending.deadline(), m.pause.deadline(), m.tour.deadline(), m.reporter.maps.Deadline())
}

// Settled implements actor.Settler: after a shutdown in mid-step the pose is still known.
func (m *Mind) Settled() bool { return !m.legs.Moving() }

// Informed reports whether the mind has heard from all that it needs to judge a command.
func (m *Mind) Informed() bool { return m.legs.Connected() && m.watch.Informed() }

// Handle implements actor.Actor.
func (m *Mind) Handle(c *actor.Context, event any) {
	m.watch.Handle(c, event)
	m.takeNews(c, m.legs.Handle(c, event, m.memory.Chart))

	var answer *topics.Reply
	switch e := event.(type) {
	case topics.Command:
		answer = m.command(c, e)
	case topics.RobotState:
		m.followRobot(c, e)
	case topics.Time:
		m.noticeImport(c)
		m.keepSchedules(c)
	case actor.Connected:
		m.reporter.forget()
	case actor.Disconnected:
		m.timetable.Forget()
		m.stop(c, topics.Refuse(topics.CodeFault, "The broker was lost. Start again to go on."))
	case actor.Shutdown:
		m.closing = true
		m.stop(c, shutDown)
	}
	m.tellMissions(c, event)
	m.keepTourReady(c, event)
	m.work(c, event)
	m.saveIfDue(c)
	m.report(c)
	if answer != nil {
		c.Reply(*answer) // after the state, so that whoever reads the reply finds its effect
	}
}

var shutDown = topics.Refuse(topics.CodeShutdown, "The mind was shut down. Start again once it is back.")

func (m *Mind) takeNews(c *actor.Context, news gridnav.News) {
	if news.Made != 0 {
		m.memory.Trail.add(news.Made)
		m.reporter.maps.Changed()
		m.pause.idleTurns = 0
		if m.pause.driver != nil {
			m.pause.driver.Made = news.Made
		}
	}
	if news.Trouble != nil {
		m.stop(c, news.Trouble)
	}
}

func (m *Mind) tellMissions(c *actor.Context, event any) {
	for _, t := range slices.Compact([]*task{m.running, m.memory.Job}) {
		if t == nil {
			continue
		}
		if listener, ok := t.Mission.(mission.Listener); ok && listener.Hear(m.robot(c), event) {
			m.stirred(t)
		}
	}
}

// stirred follows up on a mission that has changed between its turns.
func (m *Mind) stirred(t *task) {
	m.saver.dirty = true
	if t == m.running {
		m.endWait()
	}
}

// robot is what the mind shows a mission.
func (m *Mind) robot(c *actor.Context) *mission.Robot {
	return &mission.Robot{
		Context: c, Pose: m.legs.Footing.Pose, Chart: m.memory.Chart, Saved: m.saved, Body: m.legs.Body(),
		Sighting: m.legs.Sighting(), Conditions: m.watch, Recheck: m.cfg.Recheck, Strategy: m.cfg.Strategy,
	}
}
