package actor

import (
	"time"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// StopRetry is the pause before an unanswered Stop is sent again.
const StopRetry = 250 * time.Millisecond

// IsStop reports whether an event is a Stop: topics.StopWork or topics.CancelJob.
func IsStop(event any) bool {
	switch event.(type) {
	case topics.StopWork, topics.CancelJob:
		return true
	}
	return false
}

// StopOn returns the Stop that is published on a topic, or nil.
func StopOn(topic string) topics.Command {
	switch topic {
	case topics.StopWork{}.Topic():
		return topics.StopWork{}
	case topics.CancelJob{}.Topic():
		return topics.CancelJob{}
	}
	return nil
}

// StopFilter stands between a bus and its actor, so that the actor hears each
// Stop once and a copy cannot stop a later job. The zero value is ready.
type StopFilter struct{ heard ReplyCache }

// Admit reports whether the actor is to get an event. It holds back a Stop that
// was resent after it was heard, and answers it if the actor is the mind. The
// Stops that the adapter passes on are for the mind alone.
func (f *StopFilter) Admit(c *Context, event any) bool {
	if !IsStop(event) {
		return true
	}
	stop := event.(topics.Command)
	request, isMind := stop.Requester(), c.Service == topics.RobotMind
	if request.From == topics.RobotAdapter && !isMind {
		return false
	}
	if reply, heard := f.heard.lookUp(c, stop.Topic(), request); heard && request.Resent {
		if isMind {
			c.Reply(reply)
		}
		return false
	}
	f.heard.Note(c, stop.Topic(), request.Answer(nil))
	return true
}
