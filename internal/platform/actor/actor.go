// Package actor is the shape of every service's decisions: a plain value that
// takes one event at a time and publishes messages. It owns no connection and
// reads no clock, so package bus can run it on a broker and package virtualbus can run
// it with neither.
package actor

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// Actor is the decisions of one service. Its methods are never called at the same time.
type Actor interface {
	// Topics lists the filters to subscribe to, without the robot's prefix.
	// Dispatches to the service itself come without being listed.
	Topics() []string
	// Handle takes a topics.Message, one of the events below, or the result of Context.Go.
	Handle(c *Context, event any)
	// Deadline is when the actor next needs a Tick, or zero for never.
	Deadline() time.Time
}

// The events that are not messages.
type (
	// Connected follows every connection, once subscribed. Retained state is published now.
	Connected struct{}
	// Disconnected means that messages may have been lost, and that whatever is
	// published before the next Connected will be.
	Disconnected struct{}
	// Tick means that the Deadline may have passed.
	Tick struct{}
	// Shutdown is the last chance to publish; see Drainer.
	Shutdown struct{}
)

// Drainer is an Actor that has work to finish after Shutdown.
type Drainer interface {
	// Drained reports whether the actor may be disconnected now.
	Drained() bool
}

// Listener is an Actor that gets events from goroutines of its own, such as a device's reader.
type Listener interface {
	Inbox() <-chan any
}

// OutsideSubscriber is an Actor that also subscribes to topics beyond spazzino/. They reach it as Outside events.
type OutsideSubscriber interface {
	OutsideTopics() []string
}

// Outside is a message on a topic that is not ours, in either direction.
type Outside struct {
	Topic    string
	Payload  []byte
	Retained bool
}

// Out is where an actor's effects go.
type Out interface {
	// Publish sends a message at most once. It has done with the message when it returns.
	Publish(robot string, m topics.Message)
	PublishOutside(m Outside)
	// Go runs slow work aside, and hands its result to the actor as an event.
	Go(work func(context.Context) any)
}

// Context is the moment in which an event is handled.
type Context struct {
	Now time.Time
	// Service is the actor's own name.
	Service string
	// Robot is the robot that the event concerns, and that Publish addresses.
	Robot string
	// Boot is a short text that differs in every start of a service.
	Boot string
	Log  zerolog.Logger
	Out
}

// Send publishes a message under the robot's prefix.
func (c *Context) Send(m topics.Message) { c.Publish(c.Robot, m) }

// Reply sends a reply, if the dispatch named a sender. A refusal that nobody
// would hear becomes a notice.
func (c *Context) Reply(reply topics.Reply) {
	switch {
	case reply.To != "":
		c.Send(reply)
	case !reply.OK:
		c.Notify(reply.Err())
	}
}

// Notify logs a problem and publishes it for the console to show.
func (c *Context) Notify(problem error) {
	refusal := topics.AsRefusal(problem)
	c.Log.Warn().Str("code", string(refusal.Code)).Msg(refusal.Text)
	c.Send(topics.Notice{Service: c.Service, Code: refusal.Code, Text: refusal.Text, Time: c.Now})
}

// Due reports whether a deadline is set and has passed.
func (c *Context) Due(deadline time.Time) bool { return !deadline.IsZero() && !c.Now.Before(deadline) }

// Earliest returns the first of the deadlines that are set.
func Earliest(deadlines ...time.Time) time.Time {
	var first time.Time
	for _, t := range deadlines {
		if !t.IsZero() && (first.IsZero() || t.Before(first)) {
			first = t
		}
	}
	return first
}
