package prolog

import (
	"fmt"

	"github.com/spazzino/spazzino/internal/prolog/term"
)

// Cell is a term inside a machine: three bits of tag, and a value or an address
// on the heap. Atomic terms are the same exactly when their cells are. A cell
// with an address dies when the machine backtracks past its creation.
type Cell uint64

const (
	tagRef    Cell = iota // an address; an unbound variable holds its own
	tagStruct             // the address of a symbol, which the arguments follow
	tagSymbol             // an index into the symbols in the top half, and an arity below
	tagInt                // 61 bits
	tagConst              // a float or a string, kept among the symbols
	tagSlot               // a variable of a template

	tagBits = 3
	tagMask = 1<<tagBits - 1

	none Cell = 0 // nothing lives at address 0

	maxInt = 1<<(63-tagBits) - 1
)

func (c Cell) tag() Cell      { return c & tagMask }
func (c Cell) address() int   { return int(uint32(c) >> tagBits) }
func (c Cell) index() int     { return int(c >> 32) }
func (c Cell) arity() int     { return c.address() }
func at(a int, t Cell) Cell   { return Cell(a)<<tagBits | t }
func (c Cell) integer() int64 { return int64(c) >> tagBits }

// IsVar reports whether c, which must be dereferenced, is unbound.
func (c Cell) IsVar() bool { return c.tag() == tagRef }

// IsSymbol reports whether c is an atom, or the key of a compound.
func (c Cell) IsSymbol() bool { return c.tag() == tagSymbol }

// Int returns the cell of n, which must fit in 61 bits.
func Int(n int64) Cell { return Cell(n)<<tagBits | tagInt }

// symbol is an atom with an arity, a float or a string.
type symbol struct {
	value term.Term
	arity int
}

// symbols is a layer of the symbol table. The layers below it no longer change.
type symbols struct {
	below *symbols
	first int
	list  []symbol
	cells map[symbol]Cell
}

func (s *symbols) size() int { return s.first + len(s.list) }

func (s *symbols) find(sym symbol) (Cell, bool) {
	for ; s != nil; s = s.below {
		if c, ok := s.cells[sym]; ok {
			return c, true
		}
	}
	return none, false
}

func (s *symbols) add(sym symbol) Cell {
	c := Cell(s.size())<<32 | tagConst
	if _, ok := sym.value.(term.Atom); ok {
		c = Cell(s.size())<<32 | at(sym.arity, tagSymbol)
	}
	if s.cells == nil {
		s.cells = map[symbol]Cell{}
	}
	s.list, s.cells[sym] = append(s.list, sym), c
	return c
}

func (s *symbols) value(c Cell) term.Term {
	for c.index() < s.first {
		s = s.below
	}
	return s.list[c.index()-s.first].value
}

// common is the lowest layer of every symbol table.
var common symbols

// Symbol returns the cell that name/arity has in every machine.
// Call it only to initialise package-level variables.
func Symbol(name string, arity int) Cell {
	sym := symbol{term.Atom(name), arity}
	if c, ok := common.find(sym); ok {
		return c
	}
	return common.add(sym)
}

// Private returns a symbol that no program can name, and so a goal that none
// can call, define or forge. Call it only to initialise package-level variables.
func Private(name string, arity int) Cell {
	sym := symbol{term.Atom(name), arity}
	c := common.add(sym)
	delete(common.cells, sym)
	return c
}

// The symbols of lists.
var (
	Nil  = Symbol("[]", 0)
	Cons = Symbol("[|]", 2)
)

// symbolCost is about what a new symbol takes in its table and in that of predicates, without its text.
const symbolCost = 160

func (m *Machine) intern(value term.Term, arity int) Cell {
	sym := symbol{value, arity}
	length := textLength(value)
	m.Spend(4 + length/32)
	if c, ok := m.symbols.find(sym); ok {
		return c
	}
	m.Reserve(symbolCost + int64(length))
	return m.symbols.add(sym)
}

func (m *Machine) atom(name string) Cell { return m.intern(term.Atom(name), 0) }

func textLength(value term.Term) int {
	switch text := value.(type) {
	case term.Atom:
		return len(text)
	case term.String:
		return len(text)
	}
	return 0
}

// Indicator returns a symbol as name/arity, or as ?/arity if only a machine knew its name.
func (db *Database) Indicator(sym Cell) string { return db.symbols.indicator(sym) }

func (s *symbols) indicator(sym Cell) string {
	if sym.index() >= s.size() {
		return fmt.Sprintf("?/%d", sym.arity())
	}
	return fmt.Sprintf("%s/%d", s.value(sym), sym.arity())
}
