package client

import (
	"bytes"
	"cmp"
	"path"
	"reflect"
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/files/loosejson"
	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// link is the actor between a Client and the bus. It never waits for a handler.
type link struct {
	*Client
	caller actor.Caller
	open   []*question
}

// outgoing is a message to publish.
type outgoing struct{ message topics.Message }

// question is an Ask.
type question struct {
	command topics.Command
	policy  actor.CallPolicy
	reply   chan topics.Reply
	call    *actor.Call
}

func (l *link) Topics() []string {
	filters := []string{topics.Reply{To: l.name}.Topic()}
	for _, h := range l.handlers {
		filters = append(filters, h.filter)
	}
	return filters
}

func (l *link) Inbox() <-chan any { return l.inbox }

func (l *link) Deadline() (deadline time.Time) {
	for _, q := range l.open {
		deadline = actor.Earliest(deadline, q.call.Deadline())
	}
	return deadline
}

func (l *link) Handle(c *actor.Context, event any) {
	switch e := event.(type) {
	case outgoing:
		c.Send(e.message)
	case *question:
		e.call = l.caller.Call(c, e.command, e.policy)
		l.open = append(l.open, e)
	case actor.Connected:
		l.mutex.Lock()
		for _, m := range l.retained {
			c.Send(m)
		}
		l.mutex.Unlock()
	case topics.Message:
		l.pass(c, e)
	}
	l.open = slices.DeleteFunc(l.open, func(q *question) bool {
		reply, ended := q.call.Handle(c, event)
		if ended {
			q.reply <- reply
		}
		return ended
	})
}

// pass queues a message for its handlers, and refuses a command to this service that has none.
func (l *link) pass(c *actor.Context, m topics.Message) {
	handlers := slices.DeleteFunc(slices.Clone(l.handlers), func(h handler) bool { return !h.takes(m) })
	if command, ok := m.(topics.Command); ok && len(handlers) == 0 && command.Requester().From != "" {
		c.Reply(command.Requester().Answer(topics.Refuse(topics.CodeUnknownMessage, "%s does not take %s.", l.name, path.Base(m.Topic()))))
	}
	moment := *c
	moment.Out = sender{client: l.Client}
	for _, h := range handlers {
		select {
		case l.work <- func() { moment.Now = time.Now(); h.handle(moment, m) }:
		default:
			c.Log.Warn().Str("topic", m.Topic()).Msg("dropped a message, since the handlers do not keep up")
		}
	}
}

// sender lets a handler's Context publish from the handlers' goroutine.
type sender struct {
	actor.Out
	client *Client
}

func (s sender) Publish(_ string, m topics.Message) { s.client.Send(m) }

// decode knows the program's own types besides those of the catalogue.
func (l *link) decode(topic string, payload []byte) (topics.Message, []string, error) {
	i := slices.IndexFunc(l.handlers, func(h handler) bool { return h.filter == topic })
	if _, known := topics.Lookup(topic); known || i < 0 {
		return topics.DecodeAll(topic, payload)
	}
	if len(payload) > topics.MaxMapPayload {
		return nil, nil, topics.Refuse(topics.CodeTooLarge, "The message has %d bytes. Send at most %d.", len(payload), topics.MaxMapPayload)
	}
	value := reflect.New(reflect.TypeOf(l.handlers[i].like))
	ignored, err := loosejson.Unmarshal([]byte(cmp.Or(string(bytes.TrimSpace(payload)), "{}")), value.Interface())
	message := value.Elem().Interface().(topics.Message)
	if command, ok := message.(topics.Command); err == nil && ok && command.Requester().From != "" {
		err = topics.CheckName(command.Requester().From)
	}
	if err != nil {
		return nil, nil, topics.Refuse(topics.CodeMalformed, "The message is malformed: %v.", err)
	}
	return message, ignored, nil
}
