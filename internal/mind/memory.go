package mind

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/maps/jobmap"
	"github.com/spazzino/spazzino/internal/maps/savedmap"
	"github.com/spazzino/spazzino/internal/mind/conditions"
	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/internal/nav/gridnav"
	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// The keys in the store, besides those of the atlas and of past routes.
const (
	memoryKey    = "mind"
	limitsKey    = "limits"
	timetableKey = "timetable"
	historyKey   = "history"
)

// memory is what the mind must know again after a restart.
type memory struct {
	Status status `json:"status"`
	// Footing is the legs', as of the last save. Moving says that the robot may have moved since.
	Footing gridnav.Footing `json:"footing"`
	Moving  bool            `json:"moving,omitempty"`

	Map    savedmap.Choice `json:"map"`
	Chart  *jobmap.Map     `json:"chart"`
	Mapped bool            `json:"mapped,omitempty"`
	Trail  trail           `json:"trail"`
	// Job is unfinished, and running or stopped. Jobs counts all that were begun.
	Job  *task `json:"job,omitempty"`
	Jobs int   `json:"jobs"`

	// Site, Placed and Nudged are as the adapter last gave them.
	Site   string `json:"site,omitempty"`
	Placed string `json:"placed,omitempty"`
	Nudged string `json:"nudged,omitempty"`

	finished mission.Mission
}

// lastMission returns the mission of the job, or of the last one if that has finished.
func (m *memory) lastMission() mission.Mission {
	if m.Job != nil {
		return m.Job.Mission
	}
	return m.finished
}

type status struct {
	State   topics.Activity `json:"state"`
	Reason  topics.Code     `json:"reason,omitempty"`
	Detail  string          `json:"detail,omitempty"`
	Mission string          `json:"mission,omitempty"`
}

// saver knows what has yet to be stored.
type saver struct {
	dirty   bool
	extra   map[string]any
	next    time.Time // of a checkpoint, or of another try
	failing bool
}

func (s *saver) also(key string, value any) {
	if s.extra == nil {
		s.extra = map[string]any{}
	}
	s.extra[key], s.dirty = value, true
}

func cannotSave(err error) error {
	if err == nil {
		return nil
	}
	return topics.Refuse(topics.CodeFault, "The mind cannot store its data (%v). Check the disk, and try again.", err)
}

func (m *Mind) mayMove() bool { return m.running != nil || m.legs.Moving() }

func (m *Mind) save(c *actor.Context) error {
	next := m.memory
	next.Footing, next.Moving = m.legs.Footing, m.mayMove()
	values := map[string]any{memoryKey: next}
	maps.Copy(values, m.saver.extra)
	if err := m.docs.Put(values); err != nil {
		return cannotSave(err)
	}
	m.memory, m.saver = next, saver{next: c.Now.Add(m.cfg.Checkpoint)}
	return nil
}

// retrySave is the pause after a save has failed.
const retrySave = 2 * time.Second

// saveIfDue stores a change of state at once, and a running job's progress now and then.
func (m *Mind) saveIfDue(c *actor.Context) {
	changed := m.saver.dirty || m.memory.Moving != m.mayMove()
	checkpoint := m.running != nil && m.cfg.Checkpoint > 0 && c.Due(m.saver.next)
	if !changed && !checkpoint || m.stopping && !m.closing || m.saver.failing && !c.Due(m.saver.next) {
		return // while stopping, the disk must not delay the news of where
	}
	if err := m.save(c); err != nil {
		if !m.saver.failing {
			c.Notify(err)
		}
		m.stop(c, topics.AsRefusal(err))
		m.saver.dirty, m.saver.failing, m.saver.next = true, true, c.Now.Add(retrySave)
	}
}

func (m *Mind) load() error {
	var stored struct {
		memory
		Job *struct {
			task
			Mission json.RawMessage `json:"mission"`
		} `json:"job"`
	}
	var edited editedLimits
	var err error
	for key, target := range map[string]any{memoryKey: &stored, limitsKey: &edited, timetableKey: &m.timetable, historyKey: &m.history} {
		_, failure := m.docs.Get(key, target)
		err = errors.Join(err, failure)
	}
	if err != nil {
		return err
	}
	if err := m.loadLimits(edited); err != nil {
		return err
	}
	m.memory = stored.memory
	if stored.Job != nil {
		if err := m.loadJob(stored.Job.task, stored.Job.Mission); err != nil {
			return err
		}
	}
	return m.loadPlace()
}

func (m *Mind) loadLimits(edited editedLimits) error {
	limits, err := conditions.ParseLimits(edited.under(m.cfg.Limits))
	if err != nil {
		return err
	}
	if edited != (editedLimits{}) && edited.Flags != m.cfg.Limits {
		// An edit that a flag has overruled must not return when the flag is taken away.
		if err := m.docs.Put(map[string]any{limitsKey: editedLimits{limits.Wire(), m.cfg.Limits}}); err != nil {
			return err
		}
	}
	m.watch = conditions.NewWatch(limits, m.cfg.StaleAfter)
	return nil
}

func (m *Mind) loadJob(job task, state json.RawMessage) error {
	i := slices.IndexFunc(m.cfg.Missions, func(k mission.Kind) bool { return k.Name == job.Kind && k.Blank != nil })
	if i < 0 {
		return fmt.Errorf("the stored job is of the unknown mission %q: use a newer spazzino", job.Kind)
	}
	job.kind = &m.cfg.Missions[i]
	job.Mission = job.kind.Blank()
	m.memory.Job = &job
	return json.Unmarshal(state, job.Mission)
}

func (m *Mind) loadPlace() (err error) {
	first := m.memory.Chart == nil
	if first {
		if m.memory.Map, err = m.atlas.Choice(); err != nil {
			return err
		}
	}
	if m.saved, _, err = m.atlas.Load(m.memory.Map.Name); err != nil {
		return err
	}
	if first {
		m.open(m.saved, m.memory.Map)
	}
	m.memory.Chart.Fence(m.saved.Fences())
	if m.legs.Footing = m.memory.Footing; m.memory.Moving {
		m.legs.Footing.Uncertain = true
		detail := "The mind was cut off while the robot was working. " + m.legs.Hindrance(time.Time{}).Text
		m.memory.Status = status{topics.Stopped, topics.CodeUncertain, detail, m.memory.Status.Mission}
		if m.memory.Job != nil {
			m.record(m.memory.Job, topics.Stopped, topics.CodeUncertain)
		}
	}
	return nil
}
