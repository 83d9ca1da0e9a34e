package actor_test

import (
	"slices"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

var epoch = time.Date(2027, 1, 2, 8, 0, 0, 0, time.UTC)

// recorder notes when messages are published.
type recorder struct {
	actor.Out
	c    *actor.Context
	sent []topics.Message
	at   []time.Duration
}

func newRecorder() *recorder {
	r := &recorder{}
	r.c = &actor.Context{Now: epoch, Service: topics.Cargo, Boot: "b", Out: r}
	return r
}

func (r *recorder) Publish(_ string, m topics.Message) {
	r.sent, r.at = append(r.sent, m), append(r.at, r.c.Now.Sub(epoch))
}

func TestCallRetriesUnderOneRefUntilItsTimeout(t *testing.T) {
	const s = time.Second
	r := newRecorder()
	call := new(actor.Caller).Call(r.c, topics.StopWork{}, actor.CallPolicy{Timeout: 12 * s, Expire: true, Retry: s, MaxRetry: 4 * s})
	var reply topics.Reply
	for ended := false; !ended; reply, ended = call.Handle(r.c, actor.Tick{}) {
		r.c.Now = call.Deadline()
	}
	if want := []time.Duration{0, s, 3 * s, 7 * s, 11 * s}; !slices.Equal(r.at, want) {
		t.Errorf("sent at %v, want %v", r.at, want)
	}
	if sent := slices.Compact(r.sent); len(sent) != 2 || sent[0].(topics.Command).Requester().Ref != call.Command().Requester().Ref ||
		!call.Command().Requester().Resent || !call.Command().Requester().Expires.Equal(r.c.Now) {
		t.Errorf("sent %+v, and gave up at %v", sent, r.c.Now)
	}
	if reply.Code != topics.CodeFault || reply.Error != "robot-mind does not answer. Start it." || !call.Deadline().IsZero() {
		t.Errorf("ended with %+v, and next needs %v", reply, call.Deadline())
	}
}

func TestCallEndsOnceWithItsOwnReply(t *testing.T) {
	r, caller := newRecorder(), new(actor.Caller)
	other := caller.Call(r.c, topics.GoHome{}, actor.CallPolicy{})
	call := caller.Call(r.c, topics.GoHome{}, actor.CallPolicy{Retry: time.Second, RetryBusy: true})
	request := call.Command().Requester()
	for i, step := range []struct {
		reply topics.Reply
		ends  bool
	}{
		{other.Command().Requester().Answer(nil), false},
		{request.Answer(topics.Refuse(topics.CodeBusy, "Wait.")), false},
		{request.Answer(nil), true},
		{request.Answer(nil), false},
	} {
		if _, ended := call.Handle(r.c, step.reply); ended != step.ends {
			t.Errorf("reply %d: ended is %v", i, ended)
		}
	}
}
