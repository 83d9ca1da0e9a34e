package golog

import (
	"slices"

	"github.com/spazzino/spazzino/internal/prolog"
	"github.com/spazzino/spazzino/internal/prolog/term"
)

// Most actions leave most fluents alone, and the axioms show which. Given
//
//	holds(at(X), do(A, S)) :- A = goto(X) ; A \= goto(_), holds(at(X), S).
//
// any action but goto/1 only passes the question back, so holds/2 can step over
// a whole run of them without calling the axiom.

// inertia lists the only actions that can matter to a fluent. It is nil if any can.
type inertia []prolog.Cell

// skip returns the latest situation, from this one back, whose last action matters to the fluent with key.
func (matters inertia) skip(m *prolog.Machine, key, situation prolog.Cell) prolog.Cell {
	for ; m.Key(situation) == symDo; situation = m.Arg(situation, 2) {
		m.Spend(1 + len(matters)/16)
		action := m.Arg(situation, 1)
		if kind := m.Key(action); slices.Contains(matters, kind) || kind == symAssume && m.Key(m.Arg(action, 1)) == key {
			break
		}
	}
	return situation
}

// effect is what a goal in an axiom does after an action that the axiom does not name.
type effect int

const (
	fails effect = iota
	succeeds
	passesBack // it asks for the same fluent in the situation before
	unknown
)

// or returns the effect of two alternatives.
func (e effect) or(other effect) effect {
	if e == fails || other == fails {
		return max(e, other)
	}
	return unknown
}

// and returns the effect of two goals in a row.
func (e effect) and(other effect) effect {
	switch {
	case e == fails:
		return fails
	case e == succeeds:
		return other
	case other == succeeds:
		return e
	}
	return unknown
}

var symClause = prolog.Symbol("clause", 2)

// findInertia reads the clauses of holds/2.
func findInertia(m *prolog.Machine) prolog.Table[inertia] {
	effects, found := map[prolog.Cell]effect{}, map[prolog.Cell]inertia{}
	head, body := m.New(symHolds, m.Var(), m.Var()), m.Var()
	m.Solve(m.New(symClause, head, body), func() bool {
		key := m.Key(m.Arg(head, 1))
		a := axiom{m: m, fluent: m.Arg(head, 1), named: found[key]}
		effects[key] = effects[key].or(a.effect(m.Arg(head, 2), m.Deref(body)))
		found[key] = a.named
		return true
	})
	// Key 0 has the axioms for every fluent, and stands for an unbound action, which may be any.
	table := map[prolog.Cell]inertia{}
	for key, e := range effects {
		if e == passesBack && effects[0] == fails && len(found[0]) < maxShared {
			table[key] = slices.Concat(inertia{0}, found[key], found[0])
		}
	}
	return prolog.NewTable(table)
}

// maxShared bounds the actions that are listed again for every fluent.
const maxShared = 64

// axiom is a clause for holds(fluent, do(action, before)).
type axiom struct {
	m                      *prolog.Machine
	fluent, action, before prolog.Cell
	named                  inertia
}

func (a *axiom) effect(situation, body prolog.Cell) effect {
	m := a.m
	switch key := m.Key(situation); {
	case key == 0:
		return unknown
	case key != symDo:
		return fails
	}
	a.action, a.before = m.Arg(situation, 1), m.Arg(situation, 2)
	if a.names(a.action) {
		return fails
	}
	if a.fluent.IsVar() || !distinctVariables(m.Exporter().Export(m.New(symHolds, a.fluent, situation))) {
		return unknown
	}
	return a.goal(body, 0)
}

// distinctVariables reports whether a head holds(F(...), do(A,S)) matches every goal with its symbols.
func distinctVariables(head term.Term) bool {
	_, fluent := term.Split(arg(head, 1))
	_, situation := term.Split(arg(head, 2))
	seen := map[term.Term]bool{}
	for _, t := range slices.Concat(fluent, situation) {
		if !isVar(t) || seen[t] {
			return false
		}
		seen[t] = true
	}
	return nameOf(arg(head, 1)) != ""
}

// names notes c as an action that matters, unless it is a variable.
func (a *axiom) names(c prolog.Cell) bool {
	if !c.IsVar() {
		a.named = append(a.named, a.m.Key(c))
	}
	return !c.IsVar()
}

// compares reports whether the two arguments of goal are the action and one that is named.
func (a *axiom) compares(goal prolog.Cell) bool {
	return a.m.Arg(goal, 1) == a.action && a.names(a.m.Arg(goal, 2))
}

var (
	symOr      = prolog.Symbol(";", 2)
	symEquals  = prolog.Symbol("=", 2)
	symDiffers = prolog.Symbol(`\=`, 2)
)

func (a *axiom) goal(c prolog.Cell, depth int) effect {
	m := a.m
	switch key := m.Key(c); {
	case depth > term.MaxDepth:
	case key == symAnd:
		return a.goal(m.Arg(c, 1), depth+1).and(a.goal(m.Arg(c, 2), depth+1))
	case key == symOr:
		return a.goal(m.Arg(c, 1), depth+1).or(a.goal(m.Arg(c, 2), depth+1))
	case (key == symNot || key == symNegate) && a.goal(m.Arg(c, 1), depth+1) == fails, key == symDiffers && a.compares(c):
		return succeeds
	case key == symEquals && a.compares(c):
		return fails
	case key == symHolds && m.Arg(c, 2) == a.before && m.Identical(m.Arg(c, 1), a.fluent):
		return passesBack
	}
	return unknown
}
