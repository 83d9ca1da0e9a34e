package mind

import (
	"cmp"

	"github.com/spazzino/spazzino/internal/nav/gridnav"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// followRobot notices a robot that was moved behind the mind's back, or is in another room.
func (m *Mind) followRobot(c *actor.Context, state topics.RobotState) {
	if state.Nudged != "" && state.Nudged != m.memory.Nudged {
		m.memory.Nudged = state.Nudged
		m.losePose(c, "Somebody else has driven the robot.")
	}
	if !state.Ready {
		return
	}
	if placed := state.Body.Placed; placed != "" && placed != m.memory.Placed {
		m.memory.Placed = placed
		switch {
		case m.legs.Moving():
			m.losePose(c, "The robot was picked up during a move.")
		case !m.legs.Footing.Uncertain:
			m.stop(c, topics.Refuse(topics.CodeFault, "The robot was put back on the start-point. Start again to go on."))
			m.place(gridnav.Footing{})
		}
		m.saver.dirty = true
	}
	m.noticeImport(c)
	if site := cmp.Or(state.Body.Site, state.Driver); site != m.memory.Site {
		if err := m.moveTo(c, site, state.Body.Placed != ""); err != nil {
			m.losePose(c, err.Error())
		}
	}
}

func (m *Mind) losePose(c *actor.Context, why string) {
	m.legs.Footing.Uncertain = true
	lost := topics.Refuse(topics.CodeUncertain, "%s %s", why, m.legs.Hindrance(c.Now).Text)
	m.stop(c, lost)
	m.memory.Status = status{topics.Stopped, lost.Code, lost.Text, m.memory.Status.Mission}
	m.saver.dirty = true
}

func (m *Mind) confirmPose(c *actor.Context, pose grid.Pose) error {
	if !m.atRest() {
		return notAtRest
	}
	if pose.Cell != (grid.Cell{}) && !m.memory.Chart.KnownFloor(pose.Cell) {
		return topics.Refuse(topics.CodeNotOnMap, "Cell %v is not known floor. Put the robot on a free cell of the map.", pose.Cell)
	}
	m.place(gridnav.Footing{Pose: pose})
	m.memory.Status = status{State: topics.Idle}
	c.Log.Info().Stringer("pose", pose).Msg("pose confirmed")
	return nil
}

func (m *Mind) place(footing gridnav.Footing) {
	if footing != m.legs.Footing {
		m.memory.Trail = newTrail(footing.Pose)
	}
	m.legs.Place(footing)
	m.memory.Chart.Enter(footing.Pose.Cell)
	m.saver.dirty = true
	m.reporter.maps.Changed()
}
