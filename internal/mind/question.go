package mind

import (
	"cmp"
	"strconv"
	"time"

	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	defaultPatience = 10 * time.Second
	// The pause before asking again doubles from the first to the last.
	firstRepeat = time.Second
	lastRepeat  = 8 * time.Second
)

// question is a mission.Ask under way. A nil one waits for nothing.
type question struct {
	message  topics.Message
	ref      string
	then     func(topics.Reply) error
	interval time.Duration
	repeatAt time.Time
	giveUpAt time.Time
}

func (m *Mind) ask(c *actor.Context, a mission.Ask) *question {
	m.asked++
	ref := c.Boot + "-q" + strconv.Itoa(m.asked)
	q := &question{
		message: a.Question(topics.Request{From: topics.RobotMind, Ref: ref}), ref: ref, then: a.Then,
		interval: firstRepeat, repeatAt: c.Now.Add(firstRepeat), giveUpAt: c.Now.Add(cmp.Or(a.Patience, defaultPatience)),
	}
	c.Send(q.message)
	return q
}

func (q *question) deadline() time.Time {
	if q == nil {
		return time.Time{}
	}
	return actor.Earliest(q.repeatAt, q.giveUpAt)
}

// handle takes any event, and reports whether the question is now settled, for good or ill.
func (q *question) handle(c *actor.Context, event any) (bool, error) {
	if q == nil {
		return false, nil
	}
	switch reply, isReply := event.(topics.Reply); {
	case isReply && reply.Ref == q.ref && reply.Code != topics.CodeBusy:
		return true, q.then(reply)
	case c.Due(q.giveUpAt):
		return true, topics.Refuse(topics.CodeFault, "%s does not answer. Start it, and then start again.", topics.Receiver(q.message.Topic()))
	case c.Due(q.repeatAt):
		q.interval = min(2*q.interval, lastRepeat)
		q.repeatAt = c.Now.Add(q.interval)
		c.Send(q.message)
	}
	return false, nil
}
