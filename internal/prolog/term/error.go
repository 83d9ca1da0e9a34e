package term

import (
	"fmt"
	"regexp"
	"unicode/utf8"
)

// Position is a place in a text. Lines and columns count characters from 1.
type Position struct {
	File         string
	Line, Column int
}

func (p Position) String() string {
	if p.File == "" {
		return fmt.Sprintf("%d:%d", p.Line, p.Column)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// SyntaxError is the only error that reading returns, apart from io.EOF.
type SyntaxError struct {
	Position
	Message string
	// Unsupported says that the text is sound in a Prolog that has more than ours.
	Unsupported bool
}

func (e *SyntaxError) Error() string {
	if e.Unsupported {
		return fmt.Sprintf("%s: %s", e.Position, e.Message)
	}
	return fmt.Sprintf("%s: syntax error: %s", e.Position, e.Message)
}

// fail unwinds the parser as far as catch.
func (r *Reader) fail(offset int, format string, args ...any) {
	panic(&SyntaxError{Position: r.position(offset), Message: fmt.Sprintf(format, args...)})
}

func catch(err *error) {
	switch failure := recover().(type) {
	case nil:
	case *SyntaxError:
		*err = failure
	default:
		panic(failure)
	}
}

// position counts on from the place last asked for, so rising offsets cost one pass over the text.
func (r *Reader) position(offset int) Position {
	if offset < r.counted {
		r.counted, r.place.Line, r.place.Column = 0, 1, 1
	}
	for r.counted < offset {
		c, size := utf8.DecodeRuneInString(r.src[r.counted:])
		r.counted += size
		r.place.Column++
		if c == '\n' || c == '\r' && r.at(r.counted) != '\n' {
			r.place.Line++
			r.place.Column = 1
		}
	}
	return r.place
}

// constraint matches the operators of ECLiPSe's and SWI-Prolog's constraint libraries, such as #=<, $<= and ::.
var constraint = regexp.MustCompile(`^[#$](\\?=|[<>]|\\/|/\\)|^[#$]?::$`)

// unexpected fails at the current token, with the likeliest remedy.
func (r *Reader) unexpected(wanted string) {
	t, before := r.token, r.previous
	found, hint := fmt.Sprintf("`%.40s`", r.src[t.start:t.end]), ""
	roles := r.ops.byName[t.text]
	switch {
	case t.kind == endOfText:
		r.fail(before.end, "expected %s, but the text ends", wanted)
	case t.kind == name && !roles.any() && constraint.MatchString(t.text):
		message := fmt.Sprintf("constraints such as %s are not supported; give the variables values first, and compare them with =<, >= or =:=", found)
		panic(&SyntaxError{Position: r.position(t.start), Message: message, Unsupported: true})
	case t.kind == fullStop:
		found = "a full stop"
	case t.is("(") && before.kind == name:
		hint = "; remove the space before it"
	case t.is("(") && before.kind == variable:
		hint = "; the name before it must start with a small letter"
	case t.kind == name && (roles.infix.priority > 0 || roles.postfix.priority > 0):
		hint = "; the priorities of the operators clash, so add brackets"
	case t.kind == name && t.text == ".":
		hint = "; a full stop needs a space after it"
	case t.kind == name && isSymbol(r.at(t.start)):
		hint = ", which is no operator; if it is two, put a space between them"
	}
	r.fail(t.start, "expected %s, but found %s%s", wanted, found, hint)
}
