package golog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spazzino/spazzino/internal/prolog"
	"github.com/spazzino/spazzino/internal/prolog/term"
)

// outline is what the text of a program says about its names, for warnings.
type outline struct {
	steps    []functor        // actions and procedures
	possible map[functor]bool // actions that have a clause of poss/2
	lasting  map[functor]bool // fluents with an axiom that asks for their own earlier value
}

func newOutline() *outline {
	return &outline{possible: map[functor]bool{}, lasting: map[functor]bool{}}
}

func (o *outline) note(clause term.Term) {
	head := headOf(clause)
	switch functorOf(head) {
	case functor{"primitive_action", 1}, functor{"proc", 2}:
		o.steps = append(o.steps, functorOf(arg(head, 1)))
	case functor{"poss", 2}:
		o.possible[functorOf(arg(head, 1))] = true
	case functor{"holds", 2}:
		fluent, mentions := functorOf(arg(head, 1)), 0
		term.Walk(clause, func(t term.Term) {
			if functorOf(t) == (functor{"holds", 2}) && functorOf(arg(t, 1)) == fluent {
				mentions++
			}
		})
		// A variable in the head has the empty functor, which stands for every fluent.
		o.lasting[fluent] = o.lasting[fluent] || mentions > 1
	}
}

// constructs gives the arguments of each construct that are programs.
var constructs = map[functor][]int{
	{":", 2}: {1, 2}, {"#", 2}: {1, 2}, {"if", 3}: {2, 3}, {"if", 2}: {2}, {"while", 2}: {2},
	{"star", 1}: {1}, {"pi", 2}: {2}, {"?", 1}: nil, {"branch_on", 1}: nil, {"[]", 0}: nil,
}

// unknownSteps returns the steps of a program that are neither actions nor procedures.
func unknownSteps(m *prolog.Machine, program term.Term) []term.Term {
	var unknown []term.Term
	var walk func(t term.Term, bound []term.Term)
	walk = func(t term.Term, bound []term.Term) {
		f := functorOf(t)
		if f == (functor{"pi", 2}) {
			bound = append(bound, members(arg(t, 1))...)
		}
		parts, isConstruct := constructs[f]
		for _, n := range parts {
			walk(arg(t, n), bound)
		}
		if list, ok := t.(term.List); ok {
			for _, item := range list.Items {
				walk(item, bound)
			}
		} else if !isConstruct && !isVar(t) && len(unknown) <= maxWarnings {
			m.Spend(len(bound) / 4)
			named := func(other term.Term) bool { return functorOf(other) == f }
			key := m.Key(importTerm(m, t))
			if !m.MayMatch(symProc, key) && !m.MayMatch(symPrimitive, key) &&
				!slices.ContainsFunc(bound, named) && !slices.ContainsFunc(unknown, named) {
				unknown = append(unknown, t)
			}
		}
	}
	walk(program, nil)
	return unknown
}

// describeUnknown says that a step is unknown, and what may have been meant.
func (o *outline) describeUnknown(step term.Term) string {
	f := functorOf(step)
	message := fmt.Sprintf("%.80s is neither a primitive action nor a procedure", operators.Format(step))
	if f == (functor{",", 2}) || f == (functor{";", 2}) {
		return message + "; steps are joined with : and alternatives with #"
	}
	if o.possible[f] || f == (functor{"sense", 1}) {
		return message + "; declare it with primitive_action/1"
	}
	if meant, ok := o.nearest(f); ok {
		return fmt.Sprintf("%s; did you mean %s?", message, meant)
	}
	return message
}

// nearest returns the known step or construct whose name is a slip of the keys away from f's.
func (o *outline) nearest(f functor) (best functor, ok bool) {
	const longest = 64
	name := strings.ToLower(f.name)
	limit := min(len(name)/3, 2) + 1
	for _, known := range slices.Concat(o.steps, []functor{{"branch_on", 1}, {"while", 2}, {"star", 1}, {"if", 3}, {"pi", 2}}) {
		if len(name) > longest || len(known.name) > len(name)+limit || known.name == "" || known == f {
			continue
		}
		if d := editDistance(name, strings.ToLower(known.name)); d < limit {
			best, limit, ok = known, d, true
		}
	}
	return best, ok
}

// editDistance counts the bytes to insert, delete or replace to make b of a.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
