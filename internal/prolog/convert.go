package prolog

import (
	"strconv"

	"github.com/spazzino/spazzino/internal/prolog/term"
)

// Import puts t on the heap. It looks up and records named variables in vars,
// which may be nil only if t has none.
func (m *Machine) Import(t term.Term, vars map[term.Var]Cell) Cell {
	switch t := t.(type) {
	case term.Var:
		if t == "_" {
			return m.Var()
		}
		if vars[t] == none {
			vars[t] = m.Var()
		}
		return vars[t]
	case term.Int:
		return m.number(number{n: int64(t)})
	case term.Compound:
		c := m.New(m.intern(term.Atom(t.Name), len(t.Args)), m.importAll(t.Args, vars)...)
		if sign := m.signature(c); sign != none && m.own != nil {
			if m.imported == nil {
				m.imported = map[Cell]term.Term{}
			}
			m.imported[sign] = t
		}
		return c
	case term.List:
		items := m.importAll(t.Items, vars)
		if t.Tail == nil {
			return m.List(items...)
		}
		return m.list(items, m.Import(t.Tail, vars))
	}
	return m.intern(t, 0)
}

// signature identifies a compound like goto(hall), and is none for any other.
// Most actions have that shape and plans repeat them, so their values are shared.
func (m *Machine) signature(c Cell) Cell {
	if m.arity(c) != 1 || !m.Arg(c, 1).IsSymbol() {
		return none
	}
	return Cell(m.Key(c).index())<<32 | Cell(m.Arg(c, 1).index())
}

func (m *Machine) importAll(terms []term.Term, vars map[term.Var]Cell) []Cell {
	cells := make([]Cell, len(terms))
	for i, t := range terms {
		cells[i] = m.Import(t, vars)
	}
	return cells
}

// Exporter takes terms off the heap, and calls their variables _1, _2 and so on.
// Their memory counts against the budget until Release.
type Exporter struct {
	m        *Machine
	names    map[Cell]term.Term
	reserved int64
	made     map[Cell]term.Term // by signature
	sketch   bool
	nodes    int // left to show in a sketch
}

// nodeCost is about what a node of an exported term takes, with its text but not its name.
const nodeCost = 96

// Exporter starts the machine's one exporter afresh, and returns it.
func (m *Machine) Exporter() *Exporter {
	m.exporter = Exporter{m: m}
	return &m.exporter
}

// Export returns c as a value that outlives the machine.
func (e *Exporter) Export(c Cell) term.Term { return e.term(c, 0) }

// Release stops counting the exported terms against the budget, all but kept bytes.
func (e *Exporter) Release(kept int64) {
	e.m.Reserve(kept - e.reserved)
	e.reserved = 0
}

// Sketch returns the start of c, for a message.
func (m *Machine) Sketch(c Cell) term.Term {
	return (&Exporter{m: m, sketch: true, nodes: 30}).term(c, 0)
}

// visit pays for a node with a name of some length, and reports whether it is to be shown.
func (e *Exporter) visit(length int) bool {
	if e.sketch {
		e.nodes--
		return e.nodes >= 0
	}
	e.m.Spend(2)
	e.m.Reserve(nodeCost + int64(length))
	e.reserved += nodeCost + int64(length)
	return true
}

const ellipsis = term.Atom("...")

func (e *Exporter) term(c Cell, depth int) term.Term {
	m := e.m
	c = m.Deref(c)
	key, root := m.Key(c), term.Term(nil)
	if key.IsSymbol() || key.tag() == tagConst {
		root = m.symbols.value(key)
	}
	switch {
	case !e.visit(textLength(root)):
		return ellipsis
	case c.IsVar():
		return e.variable(c)
	case c.tag() == tagInt:
		return term.Int(c.integer())
	case c.tag() != tagStruct:
		return root
	case key != Cons:
		return e.compound(c, root, depth)
	}
	var items []term.Term
	for ; m.Key(c) == Cons && e.visit(0); c = m.Arg(c, 2) {
		items = append(items, e.term(m.Arg(c, 1), m.descend(depth)))
	}
	return term.NewList(items, e.term(c, depth))
}

func (e *Exporter) compound(c Cell, name term.Term, depth int) term.Term {
	m, sign := e.m, e.m.signature(c)
	shared := sign != none && !e.sketch
	if shared {
		t := m.literals.Get(sign)
		if t == nil {
			t = e.made[sign]
		}
		if t != nil {
			e.visit(textLength(m.symbols.value(m.Arg(c, 1))))
			return t
		}
	}
	args := make([]term.Term, m.arity(c))
	for i := range args {
		args[i] = e.term(m.Arg(c, i+1), m.descend(depth))
	}
	var t term.Term = term.Compound{Name: string(name.(term.Atom)), Args: args}
	if shared {
		if e.made == nil {
			e.made = map[Cell]term.Term{}
		}
		e.made[sign] = t
	}
	return t
}

func (e *Exporter) variable(c Cell) term.Term {
	if e.names == nil {
		e.names = map[Cell]term.Term{}
	}
	if e.names[c] == nil {
		e.names[c] = term.Var("_" + strconv.Itoa(len(e.names)+1))
	}
	return e.names[c]
}
