package term

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Format returns t on one line, with only the quotes, brackets and spaces that o needs to read it back.
func (o *Ops) Format(t Term) string {
	w := writer{ops: o}
	w.term(t, maxPriority)
	return w.out.String()
}

type writer struct {
	ops  *Ops
	out  strings.Builder
	last rune
}

// token writes s, after a space if it would otherwise merge with the token before.
func (w *writer) token(s string) {
	first, _ := utf8.DecodeRuneInString(s)
	if isSymbol(w.last) && isSymbol(first) || isWord(w.last) && isWord(first) {
		w.out.WriteByte(' ')
	}
	w.out.WriteString(s)
	w.last, _ = utf8.DecodeLastRuneInString(s)
}

func (w *writer) term(t Term, limit int) {
	switch t := t.(type) {
	case Atom:
		w.token(atomText(string(t)))
	case Var:
		w.token(string(t))
	case Int:
		w.token(strconv.FormatInt(int64(t), 10))
	case Float:
		w.token(floatText(float64(t)))
	case String:
		w.token(quote(string(t), '"'))
	case List:
		w.token("[")
		w.arguments(t.Items)
		if t.Tail != nil {
			w.token("|")
			w.term(t.Tail, argPriority)
		}
		w.token("]")
	case Compound:
		w.compound(t, limit)
	}
}

func (w *writer) arguments(args []Term) {
	for i, arg := range args {
		if i > 0 {
			w.token(",")
		}
		w.term(arg, argPriority)
	}
}

func (w *writer) compound(t Compound, limit int) {
	roles := w.ops.byName[t.Name]
	if t.Name == "," {
		roles.infix = comma
	} else if roles.any() && !isBare(t.Name) {
		roles.infix, roles.prefix = op{}, op{}
	}
	switch {
	case len(t.Args) == 2 && roles.infix.priority > 0:
		w.infix(t, roles.infix, limit)
	case len(t.Args) == 1 && roles.prefix.priority > 0 && roles.prefix.priority <= limit && w.isPlain(t.Args[0]):
		w.token(t.Name)
		w.term(t.Args[0], 0)
	default:
		if isBare(t.Name) {
			w.token(t.Name)
		} else {
			w.token(quote(t.Name, '\''))
		}
		w.token("(")
		w.arguments(t.Args)
		w.token(")")
	}
}

func (w *writer) infix(t Compound, o op, limit int) {
	if o.priority > limit {
		w.token("(")
		defer w.token(")")
	}
	w.operand(t.Args[0], o.left)
	if first, _ := utf8.DecodeRuneInString(t.Name); isWord(first) {
		w.token(" " + t.Name + " ")
	} else {
		w.token(t.Name)
	}
	w.operand(t.Args[1], o.right)
}

func (w *writer) operand(t Term, limit int) {
	if atom, ok := t.(Atom); ok && !w.isPlain(atom) {
		w.token("(")
		defer w.token(")")
	}
	w.term(t, limit)
}

// isPlain reports whether t can follow a prefix operator without being misread.
func (w *writer) isPlain(t Term) bool {
	switch t.(type) {
	case Int, Float:
		return false
	}
	name, _ := Split(t)
	return name != "," && !w.ops.byName[name].any()
}

func atomText(name string) string {
	if isBare(name) || name == "[]" || name == "{}" {
		return name
	}
	return quote(name, '\'')
}

// isBare reports whether a name is one token without quotes.
func isBare(name string) bool {
	all := func(belongs func(rune) bool) bool {
		return !strings.ContainsFunc(name, func(c rune) bool { return !belongs(c) })
	}
	first, _ := utf8.DecodeRuneInString(name)
	if isSymbol(first) {
		return all(isSymbol) && name != "." && !strings.Contains(name, "/*")
	}
	return name == "!" || name == ";" || startsAtom(first) && all(isWord)
}

func quote(s string, mark rune) string {
	var b strings.Builder
	b.WriteRune(mark)
	for _, c := range s {
		switch i := strings.IndexRune(escaped, c); {
		case c != mark && c != '\\' && unicode.IsPrint(c):
			b.WriteRune(c)
		case i >= 0:
			b.WriteString(`\` + escapes[i:i+1])
		default:
			fmt.Fprintf(&b, `\x%x\`, c)
		}
	}
	b.WriteRune(mark)
	return b.String()
}

func floatText(f float64) string {
	s := strconv.FormatFloat(f, 'g', -1, 64)
	if plain := strconv.FormatFloat(f, 'f', -1, 64); len(plain) <= len(s)+10 {
		s = plain
	}
	if strings.Contains(s, ".") {
		return s
	}
	if mantissa, exponent, ok := strings.Cut(s, "e"); ok {
		return mantissa + ".0e" + exponent
	}
	return s + ".0"
}
