package mind

import (
	"path"
	"slices"

	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

var (
	stoppedByUser = topics.Refuse(topics.CodeUser, "Stopped on request.")
	notAtRest     = topics.Refuse(topics.CodeBusy, "The robot is working. Stop it first.")
)

// command carries out a dispatch. It returns the answer, unless that is given elsewhere.
func (m *Mind) command(c *actor.Context, command topics.Command) *topics.Reply {
	request := command.Requester()
	if _, isStop := command.(topics.StopWork); isStop { // never a repeat, never stale
		m.stop(c, stoppedByUser)
		return new(request.Answer(nil))
	}
	if topics.Receiver(command.Topic()) != topics.RobotMind || m.ledger.Repeat(c, command.Topic(), request) {
		return nil
	}
	if err := c.CheckFresh(request); err != nil {
		return new(request.Answer(err))
	}
	m.noticeImport(c)

	var err error
	switch e := command.(type) {
	case topics.GetJob:
		return new(m.jobRoute(e))
	case topics.CancelJob:
		m.cancelJob(c)
	case topics.ConfirmPose:
		err = m.confirmPose(c, e.Pose)
	case topics.SetLimits:
		err = m.setLimits(e)
	case topics.SetSchedules:
		err = m.setSchedules(e.Schedules)
	case topics.SetAreas:
		err = m.setAreas(e)
	case topics.UseMap:
		err = m.useMap(c, e)
	case topics.RenameMap:
		err = m.renameMap(e)
	case topics.DeleteMap:
		err = m.deleteMap(e.Name)
	default:
		if m.kindOf(command) == nil {
			err = m.passToJob(c, command)
		} else if err = m.requestStart(c, &start{command: command}); err == nil {
			return nil
		}
	}
	m.remember(c, command, err)
	return new(request.Answer(err))
}

// passToJob hands the job one of its own commands.
func (m *Mind) passToJob(c *actor.Context, command topics.Command) error {
	job := m.memory.Job
	if job == nil || !slices.ContainsFunc(job.kind.Commands, func(own topics.Command) bool { return own.Topic() == command.Topic() }) {
		return topics.Refuse(topics.CodeInvalid, "There is no job that takes %s. Start one first.", path.Base(command.Topic()))
	}
	err := job.Mission.(mission.Obeyer).Obey(m.robot(c), command)
	if err == nil {
		m.stirred(job)
	}
	return err
}

// remember notes a command that was carried out. One that was refused did
// nothing, so its sender may try it again under the same ref.
func (m *Mind) remember(c *actor.Context, command topics.Command, err error) {
	if err == nil {
		m.ledger.Note(c, command.Topic(), command.Requester().Answer(nil))
	}
}

// atRest reports whether the robot is standing still with nothing about to move it.
func (m *Mind) atRest() bool { return m.running == nil && m.pending == nil && !m.stopping }

// stop ends whatever is under way. It is harmless when nothing is.
func (m *Mind) stop(c *actor.Context, why *topics.Refusal) {
	cause := topics.CodeFault
	if why.Code == topics.CodeUser {
		cause = why.Code
	}
	m.legs.Halt(c, cause)
	if m.pending != nil {
		c.Reply(m.pending.command.Requester().Answer(why))
		m.pending = nil
	}
	if m.running == nil {
		return
	}
	c.Log.Info().Str("mission", m.running.Kind).Str("reason", string(why.Code)).Msg(why.Text)
	m.memory.Status = status{topics.Stopped, why.Code, why.Text, m.running.Kind}
	m.stopping = true
	m.interrupt(c, why)
}

func (m *Mind) cancelJob(c *actor.Context) {
	m.stop(c, stoppedByUser)
	m.dropJob()
}

func (m *Mind) dropJob() {
	m.memory.Job, m.memory.finished, m.memory.Status = nil, nil, status{State: topics.Idle}
	m.saver.dirty = true
}
