package mind

import (
	"time"

	"github.com/spazzino/spazzino/internal/maps/savedmap"
	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// tourPatience is the wait for each cell of a tour: twenty times what a PC needs, for small boards.
const tourPatience = 60 * time.Millisecond

// keepTourReady has the next job planned as soon as there is a map, so that Start moves the robot at once.
func (m *Mind) keepTourReady(c *actor.Context, event any) {
	settled, err := m.tour.handle(c, event)
	if settled {
		m.tour = nil
	}
	if err != nil {
		c.Log.Warn().Err(err).Msg("no tour was stored; the next job is planned as it goes")
		m.saved.Tour = new("")
	}
	if m.tour != nil || m.saved.Floor == nil || m.saved.Tour != nil || !m.legs.Connected() {
		return
	}
	next := m.saved.Chart(m.cfg.Recheck)
	plan := topics.Plan{Goal: topics.GoalTour, Map: next.Map, SonarRange: m.legs.Body().SonarRange, Strategy: m.cfg.Strategy}
	if next.End != nil {
		plan.End = *next.End
	}
	m.tour = m.ask(c, mission.Ask{
		Patience: defaultPatience + tourPatience*time.Duration(next.Map.Count(grid.Floor)),
		Question: func(request topics.Request) topics.Message {
			plan.Request = request
			return plan
		},
		Then: func(reply topics.Reply) error {
			if !reply.OK {
				return reply.Err()
			}
			toured := *m.saved
			toured.Tour = &reply.Moves
			return m.keepMap(&toured, savedmap.Changes{})
		},
	})
}
