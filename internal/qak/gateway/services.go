package gateway

import (
	"slices"
	"strconv"
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	// patience is how long a service may take to answer.
	patience     = 10 * time.Second
	maxQuestions = 1024
	// rollCall is how long after connecting a service that has not been heard of may yet be there.
	rollCall = 2 * time.Second
)

// services puts commands to our own services, and sees that each gets one answer.
type services struct {
	online    map[string]bool
	connected time.Time // zero without a broker
	open      []question
	asked     int
}

type question struct {
	topics.Request
	service string
	link    Link // that waits for the answer, if one does
	then    func(*actor.Context, topics.Reply)
}

func (s *services) topics() []string {
	return []string{topics.Reply{To: topics.QAKGateway}.Topic(), topics.Presence{Service: "+"}.Topic()}
}

func (s *services) deadline() time.Time {
	if len(s.open) == 0 {
		return time.Time{}
	}
	return s.open[0].Expires
}

func (s *services) serves(link Link) bool {
	return slices.ContainsFunc(s.open, func(q question) bool { return q.link == link })
}

func offline(service string) error {
	return topics.Refuse(topics.CodeFault, "%s is offline or does not answer. Start it.", service)
}

// absent reports whether a service is known to be out of reach.
func (s *services) absent(c *actor.Context, service string) bool {
	online, heard := s.online[service]
	return s.connected.IsZero() || !online && (heard || c.Now.Sub(s.connected) > rollCall)
}

// ask sends a command. Then gets its reply, which is a refusal if none can be had, and may do so before ask returns.
func (s *services) ask(c *actor.Context, link Link, command topics.Command, then func(*actor.Context, topics.Reply)) (ref string) {
	s.asked++
	request := topics.Request{From: topics.QAKGateway, Ref: c.Boot + "-" + strconv.Itoa(s.asked), Expires: c.Now.Add(patience)}
	switch service := topics.Receiver(command.Topic()); {
	case s.absent(c, service):
		then(c, request.Answer(offline(service)))
	case len(s.open) >= maxQuestions:
		then(c, request.Answer(topics.Refuse(topics.CodeBusy, "%d requests are waiting for an answer. Try again in a moment.", maxQuestions)))
	default:
		s.open = append(s.open, question{request, service, link, then})
		c.Send(topics.WithRequest(command, request))
	}
	return request.Ref
}

// tell sends a command on behalf of a call that needs no answer.
func (s *services) tell(c *actor.Context, k call, command topics.Command) {
	s.ask(c, nil, command, func(c *actor.Context, reply topics.Reply) {
		if !reply.OK {
			k.notify(c, reply.Err())
		}
	})
}

func (s *services) handle(c *actor.Context, event any) {
	switch e := event.(type) {
	case actor.Connected:
		s.connected = c.Now
	case actor.Disconnected, actor.Shutdown:
		s.connected = time.Time{}
		clear(s.online)
	case topics.Presence:
		s.online[e.Service] = e.Online
	case topics.Reply:
		if i := slices.IndexFunc(s.open, func(q question) bool { return q.Ref == e.Ref }); i >= 0 {
			s.settle(c, i, e)
		}
	}
	for len(s.open) > 0 && (s.connected.IsZero() || c.Due(s.open[0].Expires)) {
		s.settle(c, 0, s.open[0].Answer(offline(s.open[0].service)))
	}
}

func (s *services) settle(c *actor.Context, i int, reply topics.Reply) {
	q := s.open[i]
	s.open = slices.Delete(s.open, i, i+1)
	q.then(c, reply)
}
