package golog

import (
	"strings"

	"github.com/spazzino/spazzino/internal/prolog/term"
)

// The two dialects share their operators, but not the priorities of : and #.
var (
	operators = term.Standard().
			With(1150, "fx", "dynamic discontiguous multifile initialization table local export import mode").
			With(970, "xfy", ":").
			With(950, "xfy", "#").
			With(900, "fy", "not").
			With(880, "xfy", "<=>").
			With(870, "xfy", "=>").
			With(850, "xfy", "v").
			With(800, "xfy", "&").
			With(200, "fy", "?")
	classicOperators = operators.Clone().With(950, "xfy", ":").With(960, "xfy", "#")
)

// watchMixture sets mixed whenever r meets : and # together without brackets.
func watchMixture(r *term.Reader, mixed *bool) {
	r.Nested = func(outer, inner string) {
		*mixed = *mixed || outer == ":" && inner == "#" || outer == "#" && inner == ":"
	}
}

// mixesOperators is watchMixture for the text of one term.
func mixesOperators(text string, ops *term.Ops) (mixed bool) {
	if !strings.Contains(text, "#") {
		return false
	}
	r := term.NewReader("", text+"\n.", ops)
	watchMixture(r, &mixed)
	_, _, err := r.Next()
	return mixed && err == nil
}

func mixtureWarning(ops *term.Ops) string {
	reading := "a:(b#c)"
	if sample, _ := ops.Parse("a:b#c"); nameOf(sample) == "#" {
		reading = "(a:b)#c"
	}
	return "mixes : and # without brackets, which dialects of Golog read differently; here a:b#c means " + reading
}

func nameOf(t term.Term) string {
	name, _ := term.Split(t)
	return name
}

// functor is the name and arity of a term.
type functor struct {
	name  string
	arity int
}

func functorOf(t term.Term) functor {
	name, args := term.Split(t)
	return functor{name, len(args)}
}

func (f functor) String() string { return term.New("/", term.Atom(f.name), term.Int(f.arity)).String() }

// arg returns an argument of a compound, counting from 1.
func arg(t term.Term, n int) term.Term { return t.(term.Compound).Args[n-1] }

func isVar(t term.Term) bool {
	_, ok := t.(term.Var)
	return ok
}

func headOf(clause term.Term) term.Term {
	if functorOf(clause) == (functor{":-", 2}) {
		return arg(clause, 1)
	}
	return clause
}

// members returns the parts of a conjunction or a list, or t alone.
func members(t term.Term) []term.Term {
	var parts []term.Term
	for ; functorOf(t) == (functor{",", 2}); t = arg(t, 2) {
		parts = append(parts, arg(t, 1))
	}
	if list, ok := t.(term.List); ok {
		return append(parts, list.Items...)
	}
	return append(parts, t)
}
