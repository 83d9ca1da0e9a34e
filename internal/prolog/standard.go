package prolog

import (
	"context"
	_ "embed" // for the predicates that are written in Prolog
	"errors"
	"io"
	"math"
	"sync"

	"github.com/spazzino/spazzino/internal/prolog/term"
)

var (
	//go:embed system.pl
	systemText string
	//go:embed library.pl
	libraryText string
)

// Standard returns the built-in predicates and the library.
var Standard = sync.OnceValue(func() *Database {
	return (&Database{symbols: &common, literals: NewTable[term.Term](nil)}).Extend(func(m *Machine) {
		m.defineControl()
		m.defineTerms()
		m.defineArithmetic()
		m.defineClauses()
		m.defineGlobals()
		m.Consult(systemText, term.Standard(), System)
		m.Consult(libraryText, term.Standard(), Library)
	})
})

// Extend returns db with what define adds. It is for our own definitions, so
// there is no budget, and an error is a panic.
func (db *Database) Extend(define func(*Machine)) *Database {
	var extended *Database
	err := db.Run(context.Background(), Budget{Steps: math.MaxInt64, Memory: maxMemory}, func(m *Machine) {
		define(m)
		extended = m.Database()
	})
	if err != nil {
		panic(err)
	}
	return extended
}

// Consult adds the clauses of a text without directives, and gives their predicates an origin.
func (m *Machine) Consult(text string, ops *term.Ops, origin Origin) {
	var defined []Cell
	for r := term.NewReader("", text, ops); ; {
		t, _, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			m.Abort(err)
		}
		c := m.Import(t, map[term.Var]Cell{})
		m.Assert(c)
		head, _ := m.splitClause(c)
		defined = append(defined, m.Key(head))
	}
	for _, sym := range defined {
		m.predicate(sym).origin = origin
	}
}
