package bus_test

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/bus"
	"github.com/spazzino/spazzino/internal/platform/lograte"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// slowMind answers every command, but not before the test has taken it.
type slowMind struct {
	parrot
	done <-chan struct{}
}

func (m slowMind) Handle(c *actor.Context, event any) {
	if _, tick := event.(actor.Tick); tick {
		return
	}
	select {
	case m.events <- event:
	case <-m.done:
	}
	if command, ok := event.(topics.Command); ok {
		c.Reply(command.Requester().Answer(nil))
	}
}

// mind starts a slowMind, and returns a way to command it and its replies.
func (s *stage) mind(log zerolog.Logger) (events <-chan any, send func(command, payload string), replies <-chan string, stop func()) {
	heard := make(chan any)
	stop = background(s.t, func(ctx context.Context) error {
		return bus.Run(ctx, bus.Config{Broker: s.url, Data: s.data, Log: log}, bus.Service{Name: topics.RobotMind, Actor: slowMind{parrot{events: heard}, ctx.Done()}})
	})
	expect[any](s.t, heard, actor.Connected{})
	operator, replies := s.client(topics.Operator, "reply/me")
	return heard, func(command, payload string) {
		operator.Publish(prefix+"dispatch/robot-mind/"+command, 0, false, payload)
	}, replies, stop
}

func TestAnyPayloadStopsAndOnlyAMarkedRepeatDoesNot(t *testing.T) {
	events, send, replies, _ := newStage(t).mind(zerolog.Nop())
	send("cancelJob", "PRESS")
	expect[any](t, events, topics.CancelJob{})
	for range 2 {
		send("stopWork", `{"from":"me","ref":"1","expires":"never"}`)
		expect[any](t, events, topics.StopWork{Request: topics.Request{From: "me", Ref: "1"}})
		expect(t, replies, `{"ref":"1","ok":true}`)
	}
	send("stopWork", `{"from":"me","ref":"1","resent":true}`)
	expect(t, replies, `{"ref":"1","ok":true}`)
	send("goHome", `{"from":"me","speed":2}`)
	expect[any](t, events, topics.GoHome{Request: topics.Request{From: "me"}})
	expect(t, replies, `{"ref":"","ok":true,"ignored":["speed"]}`)
}

func TestAFloodIsRefusedAndStopOvertakesAllButAStart(t *testing.T) {
	events, send, replies, _ := newStage(t).mind(zerolog.Nop())
	send("goHome", "")
	send("startClean", "")
	// Each refusal shows that the mind's connection has read all that came before.
	floodUntilRefused := func(ref string) {
		for {
			for range 20 {
				send("setLimits", fmt.Sprintf(`{"from":"me","ref":%q}`, ref))
			}
			time.Sleep(time.Millisecond) // paces the flood, so that the broker drops nothing
			for len(replies) > 0 {
				if reply := <-replies; strings.Contains(reply, ref) && strings.Contains(reply, "at most 50 a second") {
					return
				}
			}
		}
	}
	floodUntilRefused("before")
	send("stopWork", "")
	floodUntilRefused("after")
	expect[any](t, events, topics.GoHome{})
	if start, ok := (<-events).(topics.StartClean); !ok {
		t.Fatalf("got %#v before the start", start)
	}
	expect[any](t, events, topics.StopWork{})
}

func TestRefusalsWriteFewLogLines(t *testing.T) {
	var log bytes.Buffer
	events, send, _, stop := newStage(t).mind(zerolog.New(zerolog.SyncWriter(&log)))
	const rounds, perRound = 4, 500 // fewer than the broker queues
	for range rounds {
		for range perRound {
			send("nonsense", "")
		}
		send("stopWork", "")
		expect[any](t, events, topics.StopWork{})
	}
	stop()
	if lines := strings.Count(log.String(), "There is no message"); lines < lograte.Burst || lines > rounds*perRound/4 {
		t.Errorf("%d lines", lines)
	}
}
