package homeassistant

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spazzino/spazzino/internal/files/loosejson"
	"github.com/spazzino/spazzino/internal/files/typed"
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
	command, err := parseExactly(payload)
	if err == nil {
		return command, nil
	}
	if stop := findStop(payload); stop != nil {
		return stop, nil
	}
	return nil, err
}

func parseExactly(payload []byte) (topics.Command, error) {
	if len(payload) > topics.MaxPayload {
		return nil, topics.Refuse(topics.CodeTooLarge, "The command has %d bytes. Send at most %d.", len(payload), topics.MaxPayload)
	}
	payload = bytes.TrimSpace(bytes.TrimPrefix(payload, []byte("\ufeff")))
	order := struct {
		Command string   `json:"command"`
		Rooms   []string `json:"rooms"`
	}{Command: string(payload)}
	var err error
	switch {
	case bytes.HasPrefix(payload, []byte("[")):
		order.Command = "clean_rooms"
		_, err = loosejson.Unmarshal(payload, &order.Rooms)
	case bytes.HasPrefix(payload, []byte("{")):
		_, err = loosejson.Unmarshal(payload, &order)
	}
	word := strings.Trim(typed.Plain(order.Command), `"'`)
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

var stopWords = regexp.MustCompile(`stop|pause|halt|cancel|abort|\b(turn.?)?off\b`)

// findStop looks for a Stop in what is no other command, such as STOP!, vacuum.stop or
// {"action":"stop"}. It keeps the job, since a guess must lose nothing.
func findStop(payload []byte) topics.Command {
	text := bytes.ReplaceAll(payload[:min(len(payload), topics.MaxPayload)], []byte{0}, nil) // as in UTF-16
	if stopWords.MatchString(typed.Plain(string(text))) {
		return topics.StopWork{}
	}
	return nil
}

// forward passes a command on. An empty one is the echo of clearing the topic.
func (b *Bridge) forward(c *actor.Context, m actor.Outside) {
	if len(m.Payload) == 0 {
		return
	}
	payload, marked := bytes.CutPrefix(m.Payload, []byte(topics.RetainedMark))
	command, err := parseCommand(payload)
	if m.Retained {
		c.PublishOutside(actor.Outside{Topic: m.Topic, Retained: true})
	}
	if m.Retained || marked && !actor.IsStop(command) {
		err = topics.Refuse(topics.CodeRetained, "%.40q was published as a retained message, so it was not run. Publish it without the retain flag.", payload)
	}
	b.refusal, b.call = "", nil
	if err != nil {
		b.refusal = err.Error()
		c.Notify(err)
		return
	}
	b.send(c, command)
}

func (b *Bridge) send(c *actor.Context, command topics.Command) {
	policy := actor.CallPolicy{Timeout: answerTime, Expire: true, NoReply: "did not answer. Check that it is running."}
	if actor.IsStop(command) {
		policy.Expire, policy.Retry = false, actor.StopRetry
	}
	b.call = b.caller.Call(c, command, policy)
	if actor.IsStop(command) {
		b.stop = b.call
	}
}

// awaitAnswer takes any event. A Stop is given up only once the mind is offline, which ends its job.
func (b *Bridge) awaitAnswer(c *actor.Context, event any) {
	reply, isReply := event.(topics.Reply)
	if isReply && b.call.AnsweredBy(reply) { // even a late one
		b.refusal = reply.Error
	}
	for _, call := range slices.Compact([]*actor.Call{b.call, b.stop}) {
		if ending, ended := call.Handle(c, event); ended && (!isReply || !call.AnsweredBy(reply)) {
			if b.refusal = ending.Error; call == b.stop && b.mindOnline {
				b.send(c, call.Command())
			}
		}
	}
}
