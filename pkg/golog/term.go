package golog

import (
	"encoding/json"
	"fmt"

	"github.com/spazzino/spazzino/internal/prolog/term"
)

// Term is an action, a fluent, or a part of one. In JSON, goto(hall) is
// {"text":"goto(hall)","name":"goto","args":["hall"]}, of which only the text is read back.
type Term struct{ value term.Term }

// ParseTerm reads a term in the syntax that String writes.
func ParseTerm(text string) (Term, error) {
	value, err := operators.Parse(text)
	if err != nil {
		return Term{}, fmt.Errorf("%w term: %w", ErrInvalid, err)
	}
	return Term{value}, nil
}

// String returns the term in Prolog syntax. Equal terms give equal strings.
func (t Term) String() string { return operators.Format(t.value) }

// Name returns the name of a compound term, or the text of an atom or a string
// without quotes. It is empty for a number, a variable and a list with items.
func (t Term) Name() string {
	if text, ok := t.value.(term.String); ok {
		return string(text)
	}
	return nameOf(t.value)
}

// Args returns the arguments of a compound term, or the items of a list.
func (t Term) Args() []Term {
	_, parts := term.Split(t.value)
	if list, ok := t.value.(term.List); ok {
		parts = list.Items
	}
	args := make([]Term, len(parts))
	for i, part := range parts {
		args[i] = Term{part}
	}
	return args
}

// Number returns the value of an integer or a float.
func (t Term) Number() (value float64, ok bool) {
	switch n := t.value.(type) {
	case term.Int:
		return float64(n), true
	case term.Float:
		return float64(n), true
	}
	return 0, false
}

// Ground reports whether the term holds no variable. An action holds one if
// nothing in the program gave its argument a value.
func (t Term) Ground() bool {
	ground := true
	term.Walk(t.value, func(part term.Term) {
		_, isVar := part.(term.Var)
		ground = ground && !isVar
	})
	return ground
}

type termJSON struct {
	Text string   `json:"text"`
	Name string   `json:"name"`
	Args []string `json:"args"`
}

// MarshalJSON implements json.Marshaler.
func (t Term) MarshalJSON() ([]byte, error) {
	out := termJSON{t.String(), t.Name(), []string{}}
	for _, arg := range t.Args() {
		out.Args = append(out.Args, arg.String())
	}
	return json.Marshal(out)
}

// UnmarshalJSON implements json.Unmarshaler.
func (t *Term) UnmarshalJSON(data []byte) (err error) {
	var in termJSON
	if err = json.Unmarshal(data, &in); err == nil {
		*t, err = ParseTerm(in.Text)
	}
	return err
}
