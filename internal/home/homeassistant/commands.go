package homeassistant

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// answerTime is how long a command may take to arrive and be answered.
const answerTime = 10 * time.Second

// bare are the commands that are one word.
var bare = map[string]topics.Command{
	"start": topics.StartClean{}, "pause": topics.StopWork{}, "stop": topics.CancelJob{},
	"return_to_base": topics.GoHome{}, "locate": topics.Locate{},
}

// parseCommand reads a word, a JSON list of rooms, or {"command":"clean_rooms","rooms":[...]}.
func parseCommand(payload []byte) (topics.Command, error) {
	if len(payload) > topics.MaxPayload {
		return nil, topics.Refuse(topics.CodeTooLarge, "The command has %d bytes. Send at most %d.", len(payload), topics.MaxPayload)
	}
	payload = bytes.TrimSpace(bytes.TrimPrefix(payload, []byte("\ufeff")))
	order := struct {
		Command string
		Rooms   []string
	}{Command: string(payload)}
	var err error
	switch {
	case bytes.HasPrefix(payload, []byte("[")):
		order.Command, err = "clean_rooms", json.Unmarshal(payload, &order.Rooms)
	case bytes.HasPrefix(payload, []byte("{")):
		err = json.Unmarshal(payload, &order)
	}
	word := strings.ToLower(order.Command)
	switch {
	case word == "clean_rooms" && err == nil && len(order.Rooms) > 0:
		return topics.StartClean{Rooms: order.Rooms}, nil
	case word == "clean_rooms" || order.Rooms != nil || err != nil: // never the whole floor by mistake
		return nil, topics.Refuse(topics.CodeMalformed, `To clean rooms, send {"command":"clean_rooms","rooms":["Kitchen"]} with at least one name.`)
	case bare[word] == nil:
		return nil, topics.Refuse(topics.CodeUnknownMessage, "There is no command %.60q. Use start, pause, stop, return_to_base, locate or clean_rooms.", order.Command)
	}
	return bare[word], nil
}

func halts(command topics.Command) bool {
	return command != nil && slices.Contains([]string{topics.StopWork{}.Topic(), topics.CancelJob{}.Topic()}, command.Topic())
}

// obey passes a command on. An empty one is the echo of clearing the topic.
func (b *Bridge) obey(c *actor.Context, m actor.Outside) {
	if len(m.Payload) == 0 {
		return
	}
	payload, marked := bytes.CutPrefix(m.Payload, []byte(topics.RetainedMark))
	command, err := parseCommand(payload)
	if m.Retained {
		c.PublishOutside(actor.Outside{Topic: m.Topic, Retained: true})
	}
	if m.Retained || marked && !halts(command) {
		err = topics.Refuse(topics.CodeRetained, "%.40q was published as a retained message, so it was not run. Publish it without the retain flag.", payload)
	}
	b.refusal, b.call = "", nil
	if err != nil {
		if b.refusal = err.Error(); b.complaints.AllowN(c.Now, 1) {
			c.Notify(err)
		}
		return
	}
	b.call = b.caller.Call(c, command, actor.CallPolicy{Timeout: answerTime, Expire: !halts(command), NoReply: "did not answer. Check that it is running."})
}

// awaitAnswer takes any event.
func (b *Bridge) awaitAnswer(c *actor.Context, event any) {
	if reply, ended := b.call.Handle(c, event); ended {
		b.refusal = reply.Error
	} else if late, ok := event.(topics.Reply); ok && b.call.AnsweredBy(late) {
		b.refusal = late.Error
	}
}
