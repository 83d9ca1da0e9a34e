package bus

import (
	"bytes"
	"encoding/json"
	"strings"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// complaintsPerSecond bounds the log lines and notices that bad messages can cause.
const complaintsPerSecond = 10

// receive checks a message and hands it to the actor.
func (l *loop) receive(m mqtt.Message) {
	l.vitals.received.Add(1)
	robot, topic, ours := topics.Split(m.Topic())
	switch {
	case !ours:
		if len(m.Payload()) <= topics.MaxMapPayload {
			l.handle(actor.Outside{Topic: m.Topic(), Payload: m.Payload(), Retained: m.Retained()})
		}
	case m.Topic() == l.claimTopic():
		l.defendName(m.Payload())
	case topics.Receiver(topic) == l.service.Name:
		l.receiveCommand(l.context(robot), topic, m)
	default:
		l.receiveNews(l.context(robot), topic, m)
	}
}

// receiveNews takes anything but a command to this service.
func (l *loop) receiveNews(c *actor.Context, topic string, m mqtt.Message) {
	message, err := topics.Decode(topic, m.Payload())
	if topic == stopTopic && !m.Retained() {
		message, err = anyStop(message, m.Payload()), nil
	}
	if err != nil {
		if _, known := topics.Lookup(topic); known && len(m.Payload()) > 0 && l.complaints.Allow() {
			c.Log.Warn().Str("topic", m.Topic()).Err(err).Msg("refused a message")
		}
		return
	}
	if m.Retained() && !topics.Retained(topic) {
		return // a reading or an order of unknown age
	}
	if presence, ok := message.(topics.Presence); ok && m.Topic() == l.presenceTopic() {
		if !presence.Online && !m.Retained() {
			l.announce(true) // the will of a replica, or of our own last connection
		}
		return
	}
	l.service.Actor.Handle(c, message)
}

func (l *loop) receiveCommand(c *actor.Context, topic string, m mqtt.Message) {
	if len(m.Payload()) == 0 && l.cleared[m.Topic()] {
		delete(l.cleared, m.Topic())
		return
	}
	if m.Retained() {
		// Clearing it reaches us as an empty message, which must not count as a command.
		l.cleared[m.Topic()] = true
		l.conn.publish(m.Topic(), nil, true)
	}
	message, err := topics.Decode(topic, m.Payload())
	switch {
	case topic == stopTopic && !m.Retained():
		message, err = anyStop(message, m.Payload()), nil
	case m.Retained() || wasRetained(m.Payload()):
		err = topics.Refuse(topics.CodeRetained, "%.80s was published as a retained message, so it was not run. Publish it without the retain flag.",
			topic[strings.LastIndexByte(topic, '/')+1:])
	}
	if err == nil {
		l.service.Actor.Handle(c, message)
		return
	}
	l.vitals.refused.Add(1)
	if request := salvage(m.Payload()); request.From != "" {
		c.Send(request.Answer(err))
	}
	if l.complaints.Allow() {
		c.Log = c.Log.With().Str("topic", m.Topic()).Logger()
		c.Notify(err)
	}
}

var stopTopic = topics.StopWork{}.Topic()

// anyStop makes a Stop of whatever was published on its topic: Stop always acts.
func anyStop(decoded topics.Message, payload []byte) topics.Message {
	if decoded != nil {
		return decoded
	}
	return topics.StopWork{Request: salvage(payload)}
}

// wasRetained finds the mark that our broker puts on a command in place of the
// retain flag, which MQTT hides from a receiver that is already subscribed.
func wasRetained(payload []byte) bool {
	return bytes.HasPrefix(payload, []byte(topics.RetainedMark))
}

// salvage finds out whom to answer about a message that was refused.
func salvage(payload []byte) topics.Request {
	var sender struct{ From, Ref string }
	_ = json.Unmarshal(payload, &sender) // a key of the wrong type leaves the other one readable
	if topics.CheckName(sender.From) != nil {
		return topics.Request{}
	}
	if len(sender.Ref) > topics.MaxRef {
		sender.Ref = ""
	}
	return topics.Request{From: sender.From, Ref: sender.Ref}
}
