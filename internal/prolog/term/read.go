package term

import "io"

// Reader reads the clauses of a text one by one.
type Reader struct {
	// Nested, if set, is called whenever an infix operator takes the term of
	// another as an operand, with no brackets around it.
	Nested func(outer, inner string)

	src             string
	ops             *Ops
	offset          int
	token, previous token
	depth           int
	err             error

	counted int // the offset of place
	place   Position
}

// NewReader returns a reader of text, which errors call file.
// Changes to ops apply from the next clause on.
func NewReader(file, text string, ops *Ops) *Reader {
	return &Reader{src: text, ops: ops, place: Position{file, 1, 1}}
}

// Parse reads a text of one term with the standard operators. A final full stop is optional.
func Parse(text string) (Term, error) { return standard.Parse(text) }

// Parse reads a text of one term. A final full stop is optional.
func (o *Ops) Parse(text string) (t Term, err error) {
	defer catch(&err)
	r := NewReader("", text, o)
	r.begin()
	whole := r.parse(maxPriority, false)
	if r.token.kind == fullStop {
		r.advance()
	}
	if r.token.kind != endOfText {
		r.unexpected("an operator or the end")
	}
	return whole.term, nil
}

// Next returns the next clause and where it starts, or io.EOF after the last.
// After an error it returns that error again.
func (r *Reader) Next() (Term, Position, error) {
	if r.err != nil {
		return nil, Position{}, r.err
	}
	t, start := r.clause()
	return t, start, r.err
}

func (r *Reader) clause() (Term, Position) {
	defer catch(&r.err)
	r.begin()
	if r.token.kind == endOfText {
		r.err = io.EOF
		return nil, Position{}
	}
	start := r.position(r.token.start)
	whole := r.parse(maxPriority, false)
	if r.token.kind != fullStop {
		r.unexpected("an operator or a full stop")
	}
	return whole.term, start
}

func (r *Reader) begin() {
	if len(r.src) > MaxSize {
		r.fail(0, "the text is longer than %d MiB", MaxSize>>20)
	}
	r.advance()
}

// operand is a term with what the operators around it need to know.
type operand struct {
	term     Term
	priority int
	height   int    // levels of nesting inside it
	infix    string // its operator, unless it is in brackets
}

func (r *Reader) checkDepth(depth int) {
	if depth > MaxDepth {
		r.fail(r.token.start, "terms are nested more than %d deep", MaxDepth)
	}
}

// parse reads a term of at most the given priority. In an argument, a comma or a bar ends it.
func (r *Reader) parse(limit int, inArgument bool) operand {
	r.depth++
	r.checkDepth(r.depth)
	left := r.primary(limit, inArgument)
	for {
		r.checkDepth(left.height)
		name, roles := r.operator(inArgument)
		infix, postfix := roles.infix.fits(left, limit), roles.postfix.fits(left, limit)
		if !infix && !postfix {
			r.depth--
			return left
		}
		r.advance()
		if infix && (!postfix || r.startsTerm()) {
			left = r.join(name, roles.infix, left, r.parse(roles.infix.right, inArgument))
		} else {
			left = operand{term: New(name, left.term), priority: roles.postfix.priority, height: left.height + 1}
		}
	}
}

func (o op) fits(left operand, limit int) bool {
	return o.priority > 0 && o.priority <= limit && left.priority <= o.left
}

// operator returns what the current token can be after an operand.
func (r *Reader) operator(inArgument bool) (string, roles) {
	switch {
	case r.token.kind == name:
		return r.token.text, r.ops.byName[r.token.text]
	case r.token.is(",") && !inArgument:
		return ",", roles{infix: comma}
	case r.token.is("|") && !inArgument:
		return ";", r.ops.byName[";"]
	}
	return "", roles{}
}

func (r *Reader) join(name string, o op, left, right operand) operand {
	for _, inner := range []string{left.infix, right.infix} {
		if inner != "" && r.Nested != nil {
			r.Nested(name, inner)
		}
	}
	return operand{New(name, left.term, right.term), o.priority, max(left.height, right.height) + 1, name}
}

func (r *Reader) startsTerm() bool {
	t := r.token
	return t.kind > punctuation || t.is("(") || t.is("[") || t.is("{")
}

func (r *Reader) primary(limit int, inArgument bool) operand {
	if !r.startsTerm() {
		r.unexpected("a term")
	}
	switch t := r.advance(); {
	case t.kind == number:
		return operand{term: t.value}
	case t.kind == variable:
		return operand{term: Var(t.text)}
	case t.kind == text:
		return operand{term: String(t.text)}
	case t.is("("):
		inner := r.parse(maxPriority, false)
		r.expect(")", "an operator or `)`")
		return operand{term: inner.term, height: inner.height}
	case t.is("["):
		return r.list()
	case t.is("{"):
		return r.braces()
	default:
		return r.named(t, limit, inArgument)
	}
}

// named reads what starts with the name t: a compound, a negative number, a prefix operator's term or an atom.
func (r *Reader) named(t token, limit int, inArgument bool) operand {
	touching := r.token.start == t.end
	if touching && r.token.is("(") {
		r.advance()
		args, height := r.arguments()
		r.expect(")", "an operator, `,` or `)`")
		return operand{term: Compound{t.text, args}, height: height}
	}
	if t.kind == quotedName {
		return operand{term: Atom(t.text)}
	}
	if touching && t.text == "-" && r.token.kind == number {
		value := r.advance().value
		if n, ok := value.(Int); ok {
			return operand{term: -n}
		}
		return operand{term: -value.(Float)}
	}
	prefix := r.ops.byName[t.text].prefix
	if prefix.priority == 0 || !r.startsOperandOf(prefix) {
		return operand{term: Atom(t.text)}
	}
	// A prefix operator is allowed where its priority is too high, as in X = \+ a.
	inner := r.parse(min(prefix.right, limit), inArgument)
	return operand{term: New(t.text, inner.term), priority: min(prefix.priority, limit), height: inner.height + 1}
}

// startsOperandOf tells a prefix operator from an atom of the same name, as in `dynamic - 1`.
func (r *Reader) startsOperandOf(prefix op) bool {
	if r.token.kind != name {
		return r.startsTerm()
	}
	next := r.ops.byName[r.token.text]
	return next.infix.priority == 0 || r.at(r.token.end) == '(' ||
		next.prefix.priority > 0 && prefix.priority <= argPriority
}

func (r *Reader) arguments() (args []Term, height int) {
	for {
		arg := r.parse(maxPriority, true)
		args, height = append(args, arg.term), max(height, arg.height+1)
		if !r.token.is(",") {
			return args, height
		}
		r.advance()
	}
}

func (r *Reader) list() operand {
	if r.token.is("]") {
		r.advance()
		return operand{term: Nil}
	}
	items, height := r.arguments()
	var tail operand
	if r.token.is("|") {
		r.advance()
		tail = r.parse(maxPriority, true)
	}
	r.expect("]", "an operator, `,` or `]`")
	// Joining copies the tail, so a long one counts as deep: that bounds the work.
	if more, ok := tail.term.(List); ok {
		tail.height += len(more.Items) / 100
	}
	return operand{term: NewList(items, tail.term), height: max(height, tail.height+1)}
}

func (r *Reader) braces() operand {
	if r.token.is("}") {
		r.advance()
		return operand{term: Atom("{}")}
	}
	inner := r.parse(maxPriority, false)
	r.expect("}", "an operator or `}`")
	return operand{term: New("{}", inner.term), height: inner.height + 1}
}

func (r *Reader) expect(mark, wanted string) {
	if !r.token.is(mark) {
		r.unexpected(wanted)
	}
	r.advance()
}
