package golog

import (
	"fmt"
	"slices"

	"github.com/spazzino/spazzino/internal/prolog"
	"github.com/spazzino/spazzino/internal/prolog/term"
)

// Tree is a plan: actions to do in order, and then perhaps a branch.
type Tree struct {
	Actions []Term  `json:"actions"`
	Branch  *Branch `json:"branch,omitempty"`
}

// Branch goes on by the value that an earlier action sense(Fluent) read.
type Branch struct {
	Fluent Term `json:"fluent"`
	True   Tree `json:"true"`
	False  Tree `json:"false"`
}

// String returns the tree as a Prolog list, whose last item may be [Fluent,True,False].
func (t Tree) String() string { return operators.Format(t.list()) }

func (t Tree) list() term.Term {
	items := make([]term.Term, len(t.Actions), len(t.Actions)+1)
	for i, action := range t.Actions {
		items[i] = action.value
	}
	if b := t.Branch; b != nil {
		items = append(items, term.List{Items: []term.Term{b.Fluent.value, b.True.list(), b.False.list()}})
	}
	return term.NewList(items, nil)
}

// maxBranchDepth keeps trees within what readers of JSON accept.
const maxBranchDepth = 1000

// treeBuilder takes a plan off the heap, into two arrays that it sizes beforehand.
type treeBuilder struct {
	m        *prolog.Machine
	exporter *prolog.Exporter
	actions  []Term
	branches []Branch
}

func exportTree(m *prolog.Machine, exporter *prolog.Exporter, list prolog.Cell) Tree {
	b := treeBuilder{m: m, exporter: exporter}
	actions, branches := b.count(m.Deref(list), 0)
	b.actions, b.branches = make([]Term, 0, actions), make([]Branch, 0, branches)
	return b.build(m.Deref(list))
}

// arms returns the parts of [Fluent,True,False].
func (b *treeBuilder) arms(branch prolog.Cell) (fluent, yes, no prolog.Cell) {
	rest := b.m.Arg(branch, 2)
	return b.m.Arg(branch, 1), b.m.Arg(rest, 1), b.m.Arg(b.m.Arg(rest, 2), 1)
}

func (b *treeBuilder) count(list prolog.Cell, depth int) (actions, branches int) {
	if depth > maxBranchDepth {
		b.m.Abort(fmt.Errorf("%w: a path of the plan has more than %d branches", ErrBudget, maxBranchDepth))
	}
	for ; list != prolog.Nil; list = b.m.Arg(list, 2) {
		if item := b.m.Arg(list, 1); b.m.Key(item) == prolog.Cons {
			_, yes, no := b.arms(item)
			a1, b1 := b.count(yes, depth+1)
			a2, b2 := b.count(no, depth+1)
			return actions + a1 + a2, 1 + b1 + b2
		}
		actions++
	}
	return actions, 0
}

func (b *treeBuilder) build(list prolog.Cell) Tree {
	start := len(b.actions)
	for ; list != prolog.Nil && b.m.Key(b.m.Arg(list, 1)) != prolog.Cons; list = b.m.Arg(list, 2) {
		b.actions = append(b.actions, Term{b.exporter.Export(b.m.Arg(list, 1))})
	}
	tree := Tree{Actions: slices.Clip(b.actions[start:])}
	if list != prolog.Nil {
		fluent, yes, no := b.arms(b.m.Arg(list, 1))
		b.branches = append(b.branches, Branch{Fluent: Term{b.exporter.Export(fluent)}})
		tree.Branch = &b.branches[len(b.branches)-1]
		tree.Branch.True, tree.Branch.False = b.build(yes), b.build(no)
	}
	return tree
}
