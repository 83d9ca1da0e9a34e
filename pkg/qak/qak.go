// Package qak reads and writes the messages of QAK, the actor language of the
// Bologna software engineering courses: msg(ID,TYPE,SENDER,RECEIVER,CONTENT,SEQ).
//
// It follows the courses' Prolog reader, tuProlog, where that departs from the
// standard: a backslash in quotes is an ordinary character, text in double
// quotes is an atom, and no atom can carry an apostrophe.
package qak

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spazzino/spazzino/internal/prolog/term"
)

// Type says what a message asks of its receiver.
type Type string

// The types.
const (
	Event      Type = "event"
	Dispatch   Type = "dispatch"
	Request    Type = "request"
	Reply      Type = "reply"
	Invitation Type = "invitation"
)

// Message is one message. ID, Sender, Receiver and Content each hold a term as
// it is written, such as step(350). Quote and Term make one from any text.
type Message struct {
	ID       string
	Type     Type
	Sender   string
	Receiver string
	Content  string
	// Seq is the sender's own count. The courses' programs read no more than 32 bits.
	Seq int64
}

// Parse reads one message, in UTF-8 or else in Latin-1. Its terms come back in the form
// that Quote and Term write, but the atoms of the Content keep their letters beyond ASCII.
func Parse(line string) (Message, error) {
	whole, err := parse(fromLatin1(strings.TrimPrefix(line, "\ufeff")))
	if err != nil {
		return Message{}, err
	}
	name, parts := term.Split(whole)
	if name != "msg" || len(parts) != 6 {
		return Message{}, errors.New("a message has the form msg(ID,TYPE,SENDER,RECEIVER,CONTENT,SEQ)")
	}
	kind := Type(format(parts[1]))
	if !slices.Contains([]Type{Event, Dispatch, Request, Reply, Invitation}, kind) {
		return Message{}, fmt.Errorf("the type %.40s is not event, dispatch, request, reply or invitation", kind)
	}
	seq, isInt := parts[5].(term.Int)
	if !isInt {
		return Message{}, fmt.Errorf("the sequence number %.40s is not a whole number", format(parts[5]))
	}
	return Message{formatName(parts[0]), kind, formatName(parts[2]), formatName(parts[3]), format(parts[4]), int64(seq)}, nil
}

// String returns the message as it is sent, without a line break.
func (m Message) String() string {
	return Term("msg", m.ID, m.Type, m.Sender, m.Receiver, m.Content, m.Seq)
}

// Payload returns the name of the Content and its arguments as an actor reads
// them: an atom without its quotes, and any other term as it is written. The
// name is empty if the Content is neither an atom nor a compound term.
func (m Message) Payload() (name string, args []string) {
	content, err := parse(m.Content)
	if err != nil {
		return "", nil
	}
	name, parts := term.Split(content)
	for _, part := range parts {
		if atom, ok := part.(term.Atom); ok {
			args = append(args, string(atom))
		} else {
			args = append(args, format(part))
		}
	}
	return name, args
}
