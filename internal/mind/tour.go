package mind

import (
	"time"

	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// tourPatience is the wait for each cell of a tour: twenty times what a PC needs, for small boards.
const tourPatience = 60 * time.Millisecond

// keepTourReady has the next job planned as soon as there is a map, so that Start moves the robot at once.
func (m *Mind) keepTourReady(c *actor.Context, event any) {
	settled, err := m.maps.tour.handle(c, event)
	if settled {
		m.maps.tour = nil
	}
	saved := m.maps.inUse
	if err != nil {
		c.Log.Warn().Err(err).Msg("no tour was stored; the next job is planned as it goes")
		saved.Tour = new("")
	}
	if m.maps.tour != nil || saved.Floor == nil || saved.FloorID != "" || saved.Tour != nil {
		return
	}
	robot := m.navigator.Status(c.Now)
	if !robot.Connected || robot.Body.Base != nil {
		return
	}
	next := saved.NewJobMap(m.cfg.Recheck)
	plan := topics.Plan{Goal: topics.GoalTour, Map: next.Map, SonarRange: robot.Body.SonarRange, Strategy: m.cfg.Strategy}
	if next.End != nil {
		plan.End = *next.End
	}
	m.maps.tour = ask(c, &m.caller, mission.Ask{
		Patience: defaultPatience + tourPatience*time.Duration(next.Map.Count(grid.Floor)),
		Question: plan,
		Then: func(reply topics.Reply) error {
			if !reply.OK {
				return reply.Err()
			}
			toured := *m.maps.inUse
			toured.Tour = &reply.Moves
			return m.maps.keep(&toured)
		},
	})
}
