package mind

import (
	"github.com/spazzino/spazzino/internal/mind/conditions"
	"github.com/spazzino/spazzino/internal/mind/schedule"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// editedLimits are the limits that a person has set, and the flags that they were set under.
type editedLimits struct {
	Limits topics.Limits `json:"limits"`
	Flags  topics.Limits `json:"flags"`
}

// under returns the limits in force. For each, the later word counts: the edit, unless its flag has changed since.
func (e editedLimits) under(flags topics.Limits) topics.Limits {
	if e == (editedLimits{}) {
		return flags
	}
	return topics.Limits{
		MaxTemperature: later(e.Limits.MaxTemperature, e.Flags.MaxTemperature, flags.MaxTemperature),
		Window:         later(e.Limits.Window, e.Flags.Window, flags.Window),
		Timezone:       later(e.Limits.Timezone, e.Flags.Timezone, flags.Timezone),
	}
}

func later[T comparable](edited, flagThen, flagNow T) T {
	if flagNow != flagThen {
		return flagNow
	}
	return edited
}

func (m *Mind) setLimits(order topics.SetLimits) error {
	wanted := m.watch.Limits().Wire()
	if order.MaxTemperature != nil {
		wanted.MaxTemperature = *order.MaxTemperature
	}
	if order.Window != nil {
		wanted.Window = *order.Window
	}
	if order.Timezone != nil {
		wanted.Timezone = *order.Timezone
	}
	limits, err := conditions.ParseLimits(wanted)
	if err != nil {
		return topics.Refuse(topics.CodeInvalid, "The limits were not changed: %v.", err)
	}
	if err := m.docs.Put(map[string]any{limitsKey: editedLimits{limits.Wire(), m.cfg.Limits}}); err != nil {
		return cannotSave(err)
	}
	m.watch.SetLimits(limits)
	m.reporter.settings = true
	return nil
}

func (m *Mind) setSchedules(schedules []topics.Schedule) error {
	schedules, err := schedule.Check(schedules)
	if err != nil {
		return topics.Refuse(topics.CodeInvalid, "The schedules were not changed: %v.", err)
	}
	next := m.timetable
	next.Schedules = schedules
	if err := m.docs.Put(map[string]any{timetableKey: next}); err != nil {
		return cannotSave(err)
	}
	m.timetable = next
	m.reporter.settings = true
	return nil
}

// keepSchedules starts a job whose time has come, after going home if need be.
func (m *Mind) keepSchedules(c *actor.Context) {
	now, known := m.watch.Time()
	if !known {
		m.timetable.Forget()
		return
	}
	due := m.timetable.Due(now)
	if len(due) == 0 {
		return
	}
	job := topics.StartClean{Fresh: true}
	for _, s := range due {
		if job.Rooms = append(job.Rooms, s.Rooms...); len(s.Rooms) == 0 {
			job.Rooms = nil
			break
		}
	}
	err := cannotSave(m.docs.Put(map[string]any{timetableKey: m.timetable}))
	switch why := m.hindrance(c, nil); {
	case err != nil:
	case why != nil:
		err = why
	case !m.atRest():
		err = topics.Refuse(topics.CodeBusy, "The robot was already working.")
	default:
		_, err = m.saved.FindRooms(job.Rooms)
	}
	switch {
	case err != nil:
		c.Notify(topics.Refuse(topics.AsRefusal(err).Code, "The job scheduled for %s was skipped. %v", due[0].At, err))
	case m.legs.Footing.Pose.Cell == grid.Cell{} && m.legs.Footing.OffsetMs == 0:
		m.startUnasked(c, &start{command: job})
	default:
		m.startUnasked(c, &start{command: topics.GoHome{}, then: job})
	}
}

// startUnasked starts what a schedule calls for. Nobody awaits a reply, so a refusal is a notice.
func (m *Mind) startUnasked(c *actor.Context, s *start) {
	if err := m.requestStart(c, s); err != nil {
		c.Notify(err)
	}
}
