package actor

import (
	"time"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// A ReplyCache forgets an answer after this many later ones, or this long.
const (
	cacheSize = 256
	cacheAge  = 10 * time.Minute
)

// ReplyCache remembers the latest answers, so that a repeated command is answered
// and not run again. The zero value is empty.
type ReplyCache struct {
	answers map[cacheKey]cacheEntry
	order   []cacheKey
}

type cacheKey struct{ kind, from, ref string }

type cacheEntry struct {
	reply topics.Reply
	at    time.Time
}

// Answer sends a reply and notes it.
func (rc *ReplyCache) Answer(c *Context, kind string, reply topics.Reply) {
	c.Reply(reply)
	rc.Note(c, kind, reply)
}

// Note remembers a reply among those to one kind of command. A command without
// a ref has no identity, so it is never a repeat.
func (rc *ReplyCache) Note(c *Context, kind string, reply topics.Reply) {
	if reply.Ref == "" {
		return
	}
	if rc.answers == nil {
		rc.answers = map[cacheKey]cacheEntry{}
	}
	key := cacheKey{kind, reply.To, reply.Ref}
	if _, known := rc.answers[key]; !known {
		rc.order = append(rc.order, key)
	}
	rc.answers[key] = cacheEntry{reply, c.Now}
	if len(rc.order) > cacheSize {
		delete(rc.answers, rc.order[0])
		rc.order = rc.order[1:]
	}
}

// Repeat reports whether a request was answered before, and if so answers it again.
func (rc *ReplyCache) Repeat(c *Context, kind string, r topics.Request) bool {
	reply, known := rc.lookUp(c, kind, r)
	if known {
		c.Reply(reply)
	}
	return known
}

func (rc *ReplyCache) lookUp(c *Context, kind string, r topics.Request) (topics.Reply, bool) {
	entry, known := rc.answers[cacheKey{kind, r.From, r.Ref}]
	return entry.reply, known && c.Now.Sub(entry.at) <= cacheAge
}

// CheckFresh refuses a request that has expired.
func (c *Context) CheckFresh(r topics.Request) error {
	if !c.Due(r.Expires) {
		return nil
	}
	return topics.Refuse(topics.CodeStale, "A command reached %s %v after it expired. Send it again; if this keeps happening, set the machines' clocks.",
		c.Service, c.Now.Sub(r.Expires).Round(time.Millisecond))
}
