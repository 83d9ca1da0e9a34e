// Package gateway implements the qak-gateway service. It answers the programs of the
// Bologna courses as basicrobot, productservice and cargoservice, and turns
// what they ask into commands to our own services.
package gateway

import (
	"math"
	"slices"
	"strings"
	"time"

	"golang.org/x/time/rate"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/qak"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// The limits on one connection, and on all that comes over MQTT.
const (
	maxLine        = 8 << 10 // bytes
	linesPerSecond = 500
	lineBurst      = 1000
)

// The MQTT topics of the courses.
const (
	topic2018   = "unibo/qasys"
	actorTopics = "unibo/qak/" // followed by the receiver's name
	eventsTopic = actorTopics + "events"
)

// self is the sender of what the gateway says in its own name. It ignores
// events of that sender, so nothing is translated twice, even by two gateways.
const self = "spazzino"

// The names that the gateway answers to.
const (
	basicRobot     = "basicrobot"
	productService = "productservice"
	cargoService   = "cargoservice"
)

// Link is a connection to a program. Its methods never wait.
type Link interface {
	Send(line string)
	// Close closes it once all is sent.
	Close()
}

// The events of a Link.
type (
	// Line is what it has sent, or the Problem that kept a line from being read.
	Line struct {
		From    Link
		Text    string
		Problem error
	}
	// Gone says that it will send no more. It may still read.
	Gone struct{ Link Link }
)

// Bridge is the actor.
type Bridge struct {
	inbox <-chan any
	seq   int64
	gone  []Link // that are still owed an answer

	services services
	robot    robot
	devices  devices

	mqttLines, notices *rate.Limiter
}

// New returns a bridge that takes Line and Gone events from inbox.
func New(inbox <-chan any) *Bridge {
	b := &Bridge{inbox: inbox, mqttLines: rate.NewLimiter(linesPerSecond, lineBurst), notices: rate.NewLimiter(1, 10)}
	b.services.online = map[string]bool{}
	b.robot.services = &b.services
	b.devices = devices{services: &b.services, publish: b.publishEvent, zone: time.Local, mocks: map[string]reading{}}
	return b
}

// Inbox implements actor.Listener.
func (b *Bridge) Inbox() <-chan any { return b.inbox }

// Topics implements actor.Actor.
func (b *Bridge) Topics() []string {
	return slices.Concat(b.services.topics(), b.robot.topics(), b.devices.topics())
}

// OutsideTopics implements actor.OutsideSubscriber.
func (b *Bridge) OutsideTopics() []string {
	return []string{topic2018, eventsTopic, actorTopics + basicRobot, actorTopics + productService, actorTopics + cargoService}
}

// Deadline implements actor.Actor.
func (b *Bridge) Deadline() time.Time {
	return actor.Earliest(b.services.deadline(), b.devices.lamp.Deadline())
}

// Handle implements actor.Actor.
func (b *Bridge) Handle(c *actor.Context, event any) {
	b.devices.handle(c, event)
	b.services.handle(c, event)
	switch e := event.(type) {
	case Line:
		b.read(c, call{bridge: b, link: e.From}, e.Text, e.Problem)
	case Gone:
		b.robot.abandon(c, e.Link)
		b.gone = append(b.gone, e.Link)
	case actor.Outside:
		b.readOutside(c, e)
	}
	b.robot.handle(c, event)
	b.gone = slices.DeleteFunc(b.gone, func(link Link) bool {
		served := !b.services.serves(link) && !b.robot.serves(link)
		if served {
			link.Close()
		}
		return served
	})
}

var (
	tooLong = topics.Refuse(topics.CodeTooLarge, "A message has at most %d bytes.", maxLine)
	tooFast = topics.Refuse(topics.CodeBusy, "Send at most %d messages a second.", linesPerSecond)
)

// readOutside takes a message from MQTT. One that was retained is of unknown age, whatever it says.
func (b *Bridge) readOutside(c *actor.Context, m actor.Outside) {
	var problem error
	switch {
	case m.Retained:
		return
	case len(m.Payload) > maxLine:
		problem = tooLong
	case !b.mqttLines.AllowN(c.Now, 1):
		problem = tooFast
	}
	b.read(c, call{bridge: b, topic: m.Topic}, string(m.Payload), problem)
}

func (b *Bridge) read(c *actor.Context, k call, text string, problem error) {
	if problem == nil && strings.TrimSpace(text) == "" {
		return
	}
	if problem == nil {
		if k.Message, problem = qak.Parse(text); problem != nil {
			problem = topics.Refuse(topics.CodeMalformed, "This is no QAK message: %v.", problem)
		}
	}
	switch {
	case problem == nil:
		b.route(c, k)
	case k.link != nil:
		k.link.Send(b.line(errorMessage(self, "none", problem)))
	default:
		b.notify(c, k.topic, problem)
	}
}

// route passes a message on. MQTT is shared, so what is not for a service that we run is somebody else's to answer.
func (b *Bridge) route(c *actor.Context, k call) {
	_, k.args = k.Payload()
	ours := func(service string) bool { return k.link != nil || b.services.online[service] }
	switch {
	case k.Type == qak.Reply:
	case k.Type == qak.Event:
		if k.Sender != self {
			b.devices.hear(c, k)
			b.robot.hear(c, k)
		}
	case k.Receiver == basicRobot:
		b.robot.serve(c, k)
	case k.Receiver == productService && ours(topics.Products):
		serveProducts(c, k)
	case k.Receiver == cargoService && ours(topics.Cargo):
		serveCargo(c, k)
	case k.link != nil:
		k.Receiver = self
		k.fail(c, topics.Refuse(topics.CodeUnknownMessage, "The actors here are %s, %s and %s.", basicRobot, productService, cargoService))
	}
}

// line numbers a message, and writes it.
func (b *Bridge) line(m qak.Message) string {
	b.seq = b.seq%math.MaxInt32 + 1
	m.Seq = b.seq
	return m.String()
}

func (b *Bridge) publishEvent(c *actor.Context, id string, retained bool, args ...any) {
	event := qak.Message{ID: id, Type: qak.Event, Sender: self, Receiver: "none", Content: qak.Term(id, args...)}
	c.PublishOutside(actor.Outside{Topic: topic2018, Payload: []byte(b.line(event)), Retained: retained})
}

// notify tells a person what a program cannot be told.
func (b *Bridge) notify(c *actor.Context, about string, problem error) {
	if why := topics.AsRefusal(problem); b.notices.AllowN(c.Now, 1) {
		c.Notify(topics.Refuse(why.Code, "%.100s: %s", about, why.Text))
	}
}

func errorMessage(sender, receiver string, problem error) qak.Message {
	why := topics.AsRefusal(problem)
	return qak.Message{ID: "error", Type: qak.Reply, Sender: sender, Receiver: receiver, Content: qak.Term("error", qak.Quote(string(why.Code)), qak.Quote(why.Text))}
}
