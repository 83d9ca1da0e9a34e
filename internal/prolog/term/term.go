// Package term reads and writes Prolog terms.
//
// Terms are plain immutable values. The syntax is ISO Prolog's, with the
// liberties that SWI-Prolog and ECLiPSe allow.
package term

// Limits of the reader.
const (
	MaxSize  = 4 << 20 // bytes of text
	MaxDepth = 10_000  // levels of nesting; each operator in a chain is one, the items of a list are not
)

// Term is an Atom, Var, Int, Float, String, Compound or List.
// String returns text that Parse reads back as the same term.
type Term interface {
	String() string
	isTerm()
}

type (
	// Atom is a constant, held without quotes.
	Atom string
	// Var is a variable, known by its name. Each "_" is a different one.
	Var string
	// Int is a whole number.
	Int int64
	// Float is a finite floating-point number.
	Float float64
	// String is text in double quotes, held without them.
	String string
)

// Compound is a name applied to one or more arguments.
type Compound struct {
	Name string
	Args []Term
}

// List is a list of one or more items. Tail is what follows the bar, or nil.
type List struct {
	Items []Term
	Tail  Term
}

// Nil is the empty list.
const Nil = Atom("[]")

// New returns name(args...), or the atom if there are no arguments.
func New(name string, args ...Term) Term {
	if len(args) == 0 {
		return Atom(name)
	}
	return Compound{name, args}
}

// NewList returns [items...|tail]. A nil tail ends the list.
func NewList(items []Term, tail Term) Term {
	if len(items) == 0 {
		if tail == nil {
			return Nil
		}
		return tail
	}
	if more, ok := tail.(List); ok {
		return List{append(items[:len(items):len(items)], more.Items...), more.Tail}
	}
	if tail == Nil {
		tail = nil
	}
	return List{items, tail}
}

// Split returns the name and arguments of an atom or a compound, and nothing for other terms.
func Split(t Term) (name string, args []Term) {
	switch t := t.(type) {
	case Atom:
		return string(t), nil
	case Compound:
		return t.Name, t.Args
	}
	return "", nil
}

// Walk visits t and every term inside it, outermost first.
func Walk(t Term, visit func(Term)) {
	visit(t)
	_, parts := Split(t)
	list, isList := t.(List)
	if isList {
		parts = list.Items
	}
	for _, part := range parts {
		Walk(part, visit)
	}
	if list.Tail != nil {
		Walk(list.Tail, visit)
	}
}

func (t Atom) String() string     { return standard.Format(t) }
func (t Var) String() string      { return standard.Format(t) }
func (t Int) String() string      { return standard.Format(t) }
func (t Float) String() string    { return standard.Format(t) }
func (t String) String() string   { return standard.Format(t) }
func (t Compound) String() string { return standard.Format(t) }
func (t List) String() string     { return standard.Format(t) }

func (Atom) isTerm()     {}
func (Var) isTerm()      {}
func (Int) isTerm()      {}
func (Float) isTerm()    {}
func (String) isTerm()   {}
func (Compound) isTerm() {}
func (List) isTerm()     {}
