// Package navigator implements the navigator service, which drives a vacuum:
// it cleans a floor, goes to a place, and docks.
//
// The Navigator is the actor. It keeps to the contract, and ends a task when
// anything that the task relies on fails. What a task does is written as plain
// sequential code on a pilot, which runs as a coroutine: each Odometry resumes
// it until it has chosen the next Velocity.
package navigator

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/store"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const replyKind = "navigate"

// Config is how a Navigator is set up.
type Config struct {
	// MapEvery is the least time between two FloorMaps. 0 means a second.
	MapEvery time.Duration
}

// Navigator is the actor.
type Navigator struct {
	senses  senses
	floors  *floors
	replies actor.ReplyCache

	// shown is the id of the floor that is reported: the last task's, or the one that the mind has turned to since.
	shown, setFloor string
	state           topics.NavigatorState
	published       topics.NavigatorState
	stateThrottle   actor.Throttle
	mapThrottle     actor.Throttle

	connections, tasks int
	closing            bool
	last               topics.Request // of the last task
	pilot              *pilot         // nil at rest
	lease              time.Time
}

// New returns a navigator that remembers swept floor and drops in docs.
func New(cfg Config, docs store.Documents) (*Navigator, error) {
	floors, err := loadFloors(docs)
	if err != nil {
		return nil, err
	}
	return &Navigator{
		floors: floors, stateThrottle: actor.Throttle{Every: time.Second / 4}, mapThrottle: actor.Throttle{Every: cmp.Or(cfg.MapEvery, time.Second)},
	}, nil
}

// Topics implements actor.Actor.
func (n *Navigator) Topics() []string {
	var filters []string
	for _, m := range []topics.Message{
		topics.Odometry{}, topics.LaserScan{}, topics.PoseEstimate{}, topics.OccupancyMap{}, topics.RobotState{}, topics.LidarState{},
		topics.LocalizerState{}, topics.Settings{}, topics.StopWork{}, topics.CancelJob{}, topics.ForgetFloor{}, topics.CopyFloor{}, topics.Steer{},
		topics.Presence{Service: topics.RobotMind}, topics.Presence{Service: topics.RobotAdapter},
		topics.Presence{Service: topics.LidarAdapter}, topics.Presence{Service: topics.Localizer},
	} {
		filters = append(filters, m.Topic())
	}
	return filters
}

// Deadline implements actor.Actor.
func (n *Navigator) Deadline() time.Time {
	deadline := actor.Earliest(n.stateThrottle.Deadline(), n.mapThrottle.Deadline(), n.floors.deadline())
	if n.pilot == nil {
		return deadline
	}
	silence, _ := n.senses.silence(n.pilot.began, n.pilot.stage)
	return actor.Earliest(deadline, n.lease, silence)
}

// Drained implements actor.Drainer.
func (n *Navigator) Drained() bool { return n.floors.saved() }

// Handle implements actor.Actor.
func (n *Navigator) Handle(c *actor.Context, event any) {
	n.senses.take(c.Now, event)
	switch e := event.(type) {
	case topics.Navigate:
		n.navigate(c, e)
	case topics.HaltNavigator:
		n.halt(c, e)
	case topics.StopWork, topics.CancelJob:
		n.end(c, errStopped)
	case topics.Presence:
		if e.Service == topics.RobotMind && !e.Online {
			n.end(c, topics.Refuse(topics.CodeFault, "robot-mind went offline. Start it, and then the job."))
		}
	case topics.OccupancyMap:
		n.floors.see(e)
		n.mapThrottle.Changed()
	case topics.LocalizerState:
		n.mapThrottle.Changed()
	case topics.Settings:
		n.turnTo(e.Floor)
	case topics.ForgetFloor:
		if n.pilot == nil || n.pilot.floor.id != e.Floor {
			n.floors.forget(e.Floor)
		}
	case topics.CopyFloor:
		n.floors.copyDrops(e.Floor, e.To)
	case topics.ClearMarks:
		n.clearMarks(c, e)
	case finished:
		e()
	case saveResult:
		n.floors.wrote(c, e)
	case actor.Connected:
		n.connect(c)
	case actor.Disconnected:
		n.end(c, topics.Refuse(topics.CodeFault, "The navigator lost the broker. Start the job again."))
	case actor.Shutdown:
		n.closing = true
		n.end(c, errClosing)
		n.floors.hurry()
	}
	if n.pilot != nil {
		n.supervise(c)
	}
	if _, moved := event.(topics.Odometry); moved && n.pilot != nil {
		n.steer(c)
	}
	n.floors.save(c)
	n.report(c)
}

var (
	errStopped = topics.Refuse(topics.CodeUser, "The robot was told to stop.")
	errClosing = topics.Refuse(topics.CodeFault, "The navigator is shutting down. Start it again.")
	// errDone ends a task that has succeeded.
	errDone = errors.New("done")
)

// connect begins an epoch, so that no order from before it starts a motor.
func (n *Navigator) connect(c *actor.Context) {
	n.connections++
	n.state.Epoch = c.Boot + "-" + strconv.Itoa(n.connections)
	n.stateThrottle.Now()
	n.mapThrottle.Now()
}

// turnTo shows the floor that the mind uses, when that changes.
func (n *Navigator) turnTo(floor string) {
	if floor != n.setFloor && n.pilot == nil {
		n.shown = floor
		n.mapThrottle.Now()
	}
	n.setFloor = floor
}

func (n *Navigator) isLast(r topics.Request) bool {
	return r.Ref != "" && r.Ref == n.last.Ref && r.From == n.last.From
}

func (n *Navigator) navigate(c *actor.Context, order topics.Navigate) {
	if n.isLast(order.Request) {
		if n.pilot != nil && !c.Due(n.lease) && c.CheckFresh(order.Request) == nil {
			n.lease = c.Now.Add(topics.NavigateLease)
			n.pilot.amend(order)
		}
		if n.pilot == nil {
			n.stateThrottle.Changed() // the sender has missed the end
		}
		c.Reply(order.Answer(nil))
		return
	}
	if n.replies.Repeat(c, replyKind, order.Request) {
		return
	}
	if err := c.CheckFresh(order.Request); err != nil {
		c.Reply(order.Answer(err)) // and not noted, since the next repeat may be in time
		return
	}
	err := n.refusal(order)
	if err == nil {
		n.end(c, topics.Refuse(topics.CodeUser, "The robot was given another task."))
		n.tasks++
		n.last, n.lease, n.shown = order.Request, c.Now.Add(topics.NavigateLease), order.Floor
		n.pilot = newPilot(c, order, c.Boot+"-"+strconv.Itoa(n.tasks), &n.senses, n.floors.get(order.Floor))
		n.state.Ref, n.state.Status, n.state.Reason, n.state.Detail = order.Ref, topics.TaskRunning, "", ""
		n.stateThrottle.Now()
		n.mapThrottle.Changed()
	}
	n.replies.Answer(c, replyKind, order.Answer(err))
}

// refusal returns why a task cannot start, or nil.
func (n *Navigator) refusal(order topics.Navigate) error {
	if order.Epoch != n.state.Epoch {
		return topics.Refuse(topics.CodeFault, "The navigator was restarted, or lost the broker. Start the job again.")
	}
	if hindrance := n.hindrance(); hindrance != nil {
		return hindrance
	}
	switch {
	case order.Ref == "":
		return topics.Refuse(topics.CodeInvalid, `A task needs a "ref", by which it is repeated.`)
	case !slices.Contains([]topics.Task{topics.TaskClean, topics.TaskDock, topics.TaskGoTo, topics.TaskManual}, order.Task):
		return topics.Refuse(topics.CodeInvalid, `"task" is %.20q, not clean, dock, goTo or manual.`, order.Task)
	}
	_, err := roomsToClean(order)
	return err
}

func (n *Navigator) hindrance() *topics.Refusal {
	if n.closing {
		return errClosing
	}
	return n.senses.hindrance()
}

// halt ends a task. One that has not arrived yet can then never start.
func (n *Navigator) halt(c *actor.Context, h topics.HaltNavigator) {
	switch {
	case n.isLast(h.Request) || h.Ref == "":
		n.stateThrottle.Changed()
		n.end(c, errStopped)
	case n.pilot == nil:
		n.last = h.Request
		n.state.Ref, n.state.Status, n.state.Reason, n.state.Detail = h.Ref, topics.TaskStopped, errStopped.Code, errStopped.Text
		fallthrough
	default:
		n.replies.Note(c, replyKind, h.Answer(errStopped))
	}
	c.Reply(h.Answer(nil))
}

// supervise ends the task if it cannot go on. One that has only to settle on the dock has succeeded all the same.
func (n *Navigator) supervise(c *actor.Context) {
	err := n.failure(c)
	if err != nil && n.pilot.endsOnDock && n.senses.odometry.Docked {
		err = errDone
	}
	n.end(c, err)
}

// failure returns why the task under way cannot go on, or nil.
func (n *Navigator) failure(c *actor.Context) error {
	p, s := n.pilot, &n.senses
	if hindrance := s.hindrance(); hindrance != nil {
		return p.at(hindrance)
	}
	silence, source := s.silence(p.began, p.stage)
	switch {
	case c.Due(n.lease):
		return topics.Refuse(topics.CodeFault, "robot-mind has not confirmed the task for %v. See that it runs, and start the job again.", topics.NavigateLease)
	case s.robot.Epoch != p.epoch:
		return p.at(topics.Refuse(topics.CodeFault, "robot-adapter lost the robot for a moment. Start the job again."))
	case s.odometry.Refused == p.name:
		return p.at(topics.Refuse(topics.CodeFault, "robot-adapter has stopped the wheels. Start the job again."))
	case c.Due(silence):
		return p.at(topics.Refuse(topics.CodeFault, "Nothing has come from %s for %v. Check it, and start the job again.", source, silenceLimit))
	}
	return nil
}

// steer answers an Odometry.
func (n *Navigator) steer(c *actor.Context) {
	before := n.pilot.floor.changes
	if n.end(c, n.pilot.resume(c)); n.pilot != nil && n.pilot.floor.changes != before {
		n.mapThrottle.Changed()
	}
}

// end ends the task under way, if there is one and a cause.
func (n *Navigator) end(c *actor.Context, cause error) {
	if n.pilot == nil || cause == nil {
		return
	}
	n.pilot.abort(c)
	n.pilot, n.state.Status = nil, topics.TaskDone
	if !errors.Is(cause, errDone) {
		refusal := topics.AsRefusal(cause)
		n.state.Status, n.state.Reason, n.state.Detail = topics.TaskStopped, refusal.Code, refusal.Text
	}
	n.floors.hurry()
	n.mapThrottle.Now()
	n.stateThrottle.Now()
}
