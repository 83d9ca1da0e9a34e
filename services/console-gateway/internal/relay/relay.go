// Package relay is the console's end of the bus. It keeps the latest news of
// every robot for any number of readers, and passes their commands on.
package relay

import (
	"encoding/json"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// News beyond these limits is dropped, so that a broker full of junk cannot fill the memory.
const (
	maxRobots = 1000
	maxTopics = 128 // of one robot
)

// Relay is an actor for a bus.Service with Fleet set. Its other methods may be called from any goroutine.
type Relay struct {
	orders chan any

	mutex   sync.Mutex
	online  bool
	robots  map[string]map[string]*News
	heard   uint64
	full    bool // a limit was reached, and logged
	feeds   map[*Feed]bool
	waiting map[string]*order // by ref
}

// News is the latest message on one topic of one robot. It never changes.
type News struct {
	Robot   string
	Message topics.Message
	// JSON encodes the Message, once and only if somebody reads it.
	JSON func() json.RawMessage

	serial uint64
}

// New returns a Relay that has yet to reach the broker.
func New() *Relay {
	return &Relay{orders: make(chan any), robots: map[string]map[string]*News{}, feeds: map[*Feed]bool{}, waiting: map[string]*order{}}
}

// Topics implements actor.Actor.
func (r *Relay) Topics() []string {
	return []string{
		"state/#", "presence/+", "notice/+", "offer/+", "ctrlEvent/+", topics.Temperature{}.Topic(), topics.Time{}.Topic(),
		topics.Reply{To: topics.ConsoleGateway}.Topic(),
	}
}

// Deadline implements actor.Actor.
func (r *Relay) Deadline() time.Time { return time.Time{} }

// Inbox implements actor.Listener.
func (r *Relay) Inbox() <-chan any { return r.orders }

// Handle implements actor.Actor. It never waits for a reader.
func (r *Relay) Handle(c *actor.Context, event any) {
	if o, isOrder := event.(*order); isOrder {
		if r.awaited(o) {
			c.Publish(o.robot, o.command) // outside the lock, since a broker that stalls holds this up
		}
		return
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	switch e := event.(type) {
	case actor.Connected:
		clear(r.robots) // the broker is about to send all that still holds
		r.setOnline(true)
	case actor.Disconnected, actor.Shutdown:
		r.setOnline(false)
		r.abandonOrders()
	case topics.Reply:
		r.deliver(c.Robot, e)
	case topics.Message:
		r.keep(c, e)
	}
}

func (r *Relay) setOnline(online bool) {
	r.online = online
	for feed := range r.feeds {
		feed.restart()
	}
}

func (r *Relay) keep(c *actor.Context, m topics.Message) {
	topic, known := m.Topic(), r.robots[c.Robot]
	if known == nil && len(r.robots) >= maxRobots || known[topic] == nil && len(known) >= maxTopics {
		if !r.full {
			c.Log.Warn().Msgf("the console shows at most %d robots with %d topics each, and leaves the rest out", maxRobots, maxTopics)
		}
		r.full = true
		return
	}
	if known == nil {
		known = map[string]*News{}
		r.robots[c.Robot] = known
	}
	r.heard++
	news := &News{Robot: c.Robot, Message: m, serial: r.heard, JSON: sync.OnceValue(func() json.RawMessage {
		text, err := json.Marshal(m)
		if err != nil {
			return json.RawMessage("null")
		}
		return text
	})}
	known[topic] = news
	for feed := range r.feeds {
		feed.offer(news)
	}
}

// Online reports whether the broker is connected.
func (r *Relay) Online() bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.online
}

// Robots lists, in order, the names that there is news of.
func (r *Relay) Robots() []string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return slices.Sorted(maps.Keys(r.robots))
}

// Latest returns a robot's news by topic. It is old while the broker is away.
func (r *Relay) Latest(robot string) map[string]*News {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return maps.Clone(r.robots[robot])
}
