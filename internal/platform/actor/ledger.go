package actor

import (
	"time"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// A ledger forgets an answer after this many later ones, or this long.
const (
	ledgerSize = 256
	ledgerAge  = 10 * time.Minute
)

// Ledger remembers the latest answers, so that a repeated command is answered
// and not run again. The zero value is empty.
type Ledger struct {
	answers map[ledgerKey]ledgerEntry
	order   []ledgerKey
}

type ledgerKey struct{ kind, from, ref string }

type ledgerEntry struct {
	reply topics.Reply
	at    time.Time
}

// Answer sends a reply and notes it.
func (l *Ledger) Answer(c *Context, kind string, reply topics.Reply) {
	c.Reply(reply)
	l.Note(c, kind, reply)
}

// Note remembers a reply among those to one kind of command. A command without
// a ref has no identity, so it is never a repeat.
func (l *Ledger) Note(c *Context, kind string, reply topics.Reply) {
	if reply.Ref == "" {
		return
	}
	if l.answers == nil {
		l.answers = map[ledgerKey]ledgerEntry{}
	}
	key := ledgerKey{kind, reply.To, reply.Ref}
	if _, known := l.answers[key]; !known {
		l.order = append(l.order, key)
	}
	l.answers[key] = ledgerEntry{reply, c.Now}
	if len(l.order) > ledgerSize {
		delete(l.answers, l.order[0])
		l.order = l.order[1:]
	}
}

// Repeat reports whether a request was answered before, and if so answers it again.
func (l *Ledger) Repeat(c *Context, kind string, r topics.Request) bool {
	entry, known := l.answers[ledgerKey{kind, r.From, r.Ref}]
	if !known || c.Now.Sub(entry.at) > ledgerAge {
		return false
	}
	c.Reply(entry.reply)
	return true
}

// CheckFresh refuses a request that has expired.
func (c *Context) CheckFresh(r topics.Request) error {
	if !c.Due(r.Expires) {
		return nil
	}
	return topics.Refuse(topics.CodeStale, "A command reached %s %v after it expired. Send it again; if this keeps happening, set the machines' clocks.",
		c.Service, c.Now.Sub(r.Expires).Round(time.Millisecond))
}
