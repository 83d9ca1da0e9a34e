package term

import (
	"fmt"
	"maps"
	"strings"
)

const (
	maxPriority = 1200
	argPriority = 999
)

// Ops is a table of operators. The zero value has none, and so writes every
// compound as name(args). A table may be shared while nobody calls Define.
type Ops struct {
	byName map[string]roles
}

// roles are the ways in which one name serves as an operator.
type roles struct{ prefix, infix, postfix op }

// op holds the priority of an operator, 0 if there is none, and the highest that its operands may have.
type op struct{ priority, left, right int }

var standard = new(Ops).
	With(1200, "xfx", ":- -->").
	With(1200, "fx", ":- ?-").
	With(1100, "xfy", ";").
	With(1050, "xfy", "-> *->").
	With(900, "fy", `\+`).
	With(700, "xfx", `= \= == \== @< @> @=< @>= =.. is =:= =\= < > =< >= =@= \=@=`).
	With(500, "yfx", `+ - /\ \/ xor`).
	With(400, "yfx", "* / // mod rem div << >>").
	With(200, "xfx", "**").
	With(200, "xfy", "^ :").
	With(200, "fy", `- + \`)

// Standard returns a table of the usual Prolog operators, which the caller may change.
func Standard() *Ops { return standard.Clone() }

// Clone returns an independent copy.
func (o *Ops) Clone() *Ops { return &Ops{maps.Clone(o.byName)} }

// With defines the names, which spaces separate, and returns o. It is for
// tables written in Go, and panics where Define would fail.
func (o *Ops) With(priority int, kind, names string) *Ops {
	for name := range strings.FieldsSeq(names) {
		if err := o.Define(priority, kind, name); err != nil {
			panic(err)
		}
	}
	return o
}

// Define adds an operator as op/3 does. Priority 0 removes it.
func (o *Ops) Define(priority int, kind, name string) error {
	if priority < 0 || priority > maxPriority {
		return fmt.Errorf("the priority of an operator is 0 to %d, not %d", maxPriority, priority)
	}
	if name == "," || name == "|" || name == "[]" || name == "{}" {
		return fmt.Errorf("%s cannot be made an operator", Atom(name))
	}
	defined := op{priority, priority - 1, priority - 1}
	if strings.HasPrefix(kind, "y") {
		defined.left++
	}
	if strings.HasSuffix(kind, "y") {
		defined.right++
	}
	r := o.byName[name]
	switch kind {
	case "fx", "fy":
		r.prefix = defined
	case "xfx", "xfy", "yfx":
		r.infix = defined
	case "xf", "yf":
		r.postfix = defined
	default:
		return fmt.Errorf("the type of an operator is xfx, xfy, yfx, fx, fy, xf or yf, not %s", Atom(kind))
	}
	if o.byName == nil {
		o.byName = map[string]roles{}
	}
	o.byName[name] = r
	return nil
}

func (r roles) any() bool { return r.prefix.priority+r.infix.priority+r.postfix.priority > 0 }

// comma is the one operator that no table can change.
var comma = op{1000, 999, 1000}
