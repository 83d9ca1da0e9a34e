package mind

import (
	"reflect"
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const mapEvery = 250 * time.Millisecond

// reporter knows what has yet to be published.
type reporter struct {
	published         topics.MindState
	maps              actor.Throttle
	settings, history bool
}

func (r *reporter) forget() {
	r.published, r.settings, r.history = topics.MindState{}, true, true
	r.maps.Now()
}

// report publishes what has changed. The state goes last, so that whoever sees it has the rest.
func (m *Mind) report(c *actor.Context) {
	r, state := &m.reporter, m.state(c)
	if state.State != r.published.State {
		r.maps.Now()
	}
	if r.maps.Take(c.Now) {
		chart := m.memory.Chart
		c.Send(topics.MindMap{Name: m.saved.Name, Map: chart.Map, CellSize: m.legs.Body().CellSize, End: chart.End, Trail: m.memory.Trail.latest()})
	}
	if r.settings {
		c.Send(m.settings())
	}
	if r.history {
		c.Send(topics.History{Jobs: append([]topics.Job{}, m.history...)})
	}
	r.settings, r.history = false, false
	if !reflect.DeepEqual(state, r.published) {
		r.published = state
		c.Send(state)
	}
}

func (m *Mind) state(c *actor.Context) topics.MindState {
	s := m.memory.Status
	state := topics.MindState{State: s.State, Reason: s.Reason, Detail: s.Detail, Mission: s.Mission, Mapped: m.memory.Mapped}
	state.Pose, state.Offset = m.legs.Nearest()
	state.Cleaned, state.Floor = m.progress()
	hindrance := m.hindrance(c, nil)
	switch {
	case m.stopping:
		state.State, state.Reason, state.Detail = topics.Working, "", ""
	case m.legs.Footing.Uncertain && s.Reason != topics.CodeUncertain:
		state.State, state.Reason, state.Detail = topics.Stopped, topics.CodeUncertain, m.legs.Hindrance(c.Now).Text
	}
	state.Uncertain = m.legs.Footing.Uncertain || m.legs.Moving() && state.State != topics.Working
	if hindrance != nil && !m.closing {
		state.Hindrance = &topics.Hindrance{Code: hindrance.Code, Text: hindrance.Text}
	}
	if job := m.memory.Job; job != nil && job != m.running && !m.stopping {
		state.Paused = job.Kind
	}
	if viewer, ok := m.memory.lastMission().(mission.Viewer); ok {
		state.View = viewer.View()
	}
	if m.running != nil {
		if lighter, ok := m.running.Mission.(mission.Lighter); ok {
			state.Lamp = lighter.Lamp()
		}
	}
	return state
}

func (m *Mind) progress() (cleaned, floor int) {
	if counter, ok := m.memory.lastMission().(mission.Counter); ok {
		return counter.Progress(m.memory.Chart)
	}
	if m.memory.Status == (status{State: topics.Idle}) && len(m.memory.Trail.Moves) == 0 && m.memory.Job == nil {
		_, floor = m.memory.Chart.Progress()
		return 0, floor
	}
	return m.memory.Chart.Progress()
}

func (m *Mind) settings() topics.Settings {
	names, _ := m.atlas.Names() // a store that fails is reported by the next save
	if !slices.Contains(names, m.saved.Name) {
		names = append(names, m.saved.Name)
	}
	return topics.Settings{
		Limits: m.watch.Limits().Wire(), Schedules: m.timetable.Schedules,
		Map: m.saved.Name, Maps: names, Rooms: m.saved.Rooms, NoGo: m.saved.NoGo,
	}
}
