package term

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind int

const (
	endOfText tokenKind = iota
	fullStop
	punctuation
	name       // an atom without quotes, which may be an operator
	quotedName // never an operator
	variable
	number
	text
)

type token struct {
	kind       tokenKind
	text       string // without quotes and escapes
	value      Term   // of a number
	start, end int    // offsets in the source
}

func (t token) is(mark string) bool { return t.kind == punctuation && t.text == mark }

func isSymbol(c rune) bool    { return strings.ContainsRune(`+-*/\^<>=~:.?@#&$`, c) }
func isDigit(c rune) bool     { return '0' <= c && c <= '9' }
func startsVar(c rune) bool   { return c == '_' || unicode.IsUpper(c) }
func startsAtom(c rune) bool  { return unicode.IsLetter(c) && !startsVar(c) }
func isLineBreak(c rune) bool { return c == '\n' || c == '\r' }

func isWord(c rune) bool {
	return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) || c >= utf8.RuneSelf && unicode.IsMark(c)
}

// at returns the character at an offset, or -1 at the end.
func (r *Reader) at(offset int) rune {
	if offset >= len(r.src) {
		return -1
	}
	c, _ := utf8.DecodeRuneInString(r.src[offset:])
	return c
}

// take consumes characters while they belong, and returns them.
func (r *Reader) take(belongs func(rune) bool) string {
	start := r.offset
	for r.offset < len(r.src) {
		c, size := utf8.DecodeRuneInString(r.src[r.offset:])
		if !belongs(c) {
			break
		}
		r.offset += size
	}
	return r.src[start:r.offset]
}

func (r *Reader) skipLayout() {
	for {
		r.take(unicode.IsSpace)
		switch rest := r.src[r.offset:]; {
		case strings.HasPrefix(rest, "%"):
			r.take(func(c rune) bool { return !isLineBreak(c) })
		case strings.HasPrefix(rest, "/*"):
			length := strings.Index(rest[2:], "*/")
			if length < 0 {
				r.fail(r.offset, "this comment is never closed with */")
			}
			r.offset += length + len("/**/")
		default:
			return
		}
	}
}

// advance returns the current token and scans the next.
func (r *Reader) advance() token {
	current := r.token
	r.skipLayout()
	start := r.offset
	r.token = r.scan()
	r.token.start, r.token.end = start, r.offset
	r.previous = current
	return current
}

func (r *Reader) scan() token {
	switch c := r.at(r.offset); {
	case c < 0:
		return token{kind: endOfText}
	case isDigit(c):
		return token{kind: number, value: r.scanNumber()}
	case strings.ContainsRune("()[]{},|", c):
		r.offset++
		return token{kind: punctuation, text: r.src[r.offset-1 : r.offset]}
	case startsVar(c):
		return token{kind: variable, text: r.take(isWord)}
	case startsAtom(c):
		return token{kind: name, text: r.take(isWord)}
	case c == '!' || c == ';':
		r.offset++
		return token{kind: name, text: string(c)}
	case c == '\'':
		return token{kind: quotedName, text: r.scanQuoted(c)}
	case c == '"':
		return token{kind: text, text: r.scanQuoted(c)}
	case isSymbol(c):
		return r.scanSymbols()
	case strings.ContainsRune("‘’“”`", c):
		r.fail(r.offset, `unexpected %c: use the plain quotes ' and "`, c)
	default:
		r.fail(r.offset, "unexpected character %q", c)
	}
	return token{}
}

func (r *Reader) scanSymbols() token {
	start := r.offset
	symbols := r.take(func(c rune) bool {
		return isSymbol(c) && !strings.HasPrefix(r.src[r.offset:], "/*")
	})
	next := r.at(r.offset)
	if symbols == "." && (next < 0 || next == '%' || next == '/' || unicode.IsSpace(next)) {
		return token{kind: fullStop}
	}
	return token{kind: name, text: r.src[start:r.offset]}
}

func (r *Reader) scanNumber() Term {
	start := r.offset
	digits := r.take(isDigit)
	if digits == "0" {
		if n, ok := r.scanPrefixed(); ok {
			return n
		}
	}
	if r.at(r.offset) == '.' && isDigit(r.at(r.offset+1)) {
		r.offset++
		r.take(isDigit)
	}
	if c := r.at(r.offset); c == 'e' || c == 'E' {
		exponent := r.offset + 1
		if sign := r.at(exponent); sign == '+' || sign == '-' {
			exponent++
		}
		if isDigit(r.at(exponent)) {
			r.offset = exponent
			r.take(isDigit)
		}
	}
	if r.offset == start+len(digits) {
		return r.integer(start, digits, 10)
	}
	f, err := strconv.ParseFloat(r.src[start:r.offset], 64)
	if err != nil {
		r.fail(start, "this number is too large")
	}
	return Float(f)
}

// scanPrefixed reads what follows the zero of 0'c, 0xff, 0o7 and 0b1.
func (r *Reader) scanPrefixed() (Int, bool) {
	start, base := r.offset-1, 0
	switch r.at(r.offset) {
	case '\'':
		r.offset++
		if strings.HasPrefix(r.src[r.offset:], "''") {
			r.offset++
		}
		c := r.scanChar()
		if c < 0 {
			r.fail(start, "a character must follow 0'")
		}
		return Int(c), true
	case 'x':
		base = 16
	case 'o':
		base = 8
	case 'b':
		base = 2
	}
	if base == 0 || !digitIn(base)(r.at(r.offset+1)) {
		return 0, false
	}
	r.offset++
	return r.integer(start, r.take(digitIn(base)), base), true
}

func digitIn(base int) func(rune) bool {
	return func(c rune) bool { return strings.ContainsRune("0123456789abcdef"[:base], unicode.ToLower(c)) }
}

func (r *Reader) integer(start int, digits string, base int) Int {
	n, err := strconv.ParseInt(digits, base, 64)
	if err != nil {
		r.fail(start, "this number does not fit in 64 bits")
	}
	return Int(n)
}

func (r *Reader) scanQuoted(quote rune) string {
	start := r.offset
	r.offset++
	var content strings.Builder
	for {
		switch c := r.at(r.offset); {
		case c < 0 || isLineBreak(c):
			r.fail(start, "this %c is not closed on its line", quote)
		case c == quote && r.at(r.offset+1) != quote:
			r.offset++
			return content.String()
		case c == quote:
			r.offset += 2
			content.WriteRune(quote)
		case c == '\\' && isLineBreak(r.at(r.offset+1)):
			r.offset++
			r.take(isLineBreak)
		default:
			content.WriteRune(r.scanChar())
		}
	}
}

// Each letter of escapes, after a backslash, stands for the character at the same place in escaped.
const (
	escapes = "abfnrtves\\'\"`"
	escaped = "\a\b\f\n\r\t\v\x1b \\'\"`"
)

// scanChar reads one character or escape sequence, and returns -1 at the end.
func (r *Reader) scanChar() rune {
	start := r.offset
	c := r.at(start)
	_, size := utf8.DecodeRuneInString(r.src[start:])
	r.offset += size
	if c != '\\' {
		return c
	}
	c = r.at(r.offset)
	if i := strings.IndexRune(escapes, c); i >= 0 {
		r.offset++
		return rune(escaped[i])
	}
	digits, base := "", 16
	switch c {
	case 'u':
		digits = r.src[r.offset+1 : min(r.offset+5, len(r.src))]
		r.offset += 1 + len(digits)
	case 'x':
		r.offset++
		digits = r.take(digitIn(base))
	default:
		base = 8
		digits = r.take(digitIn(base))
	}
	if c != 'u' && r.at(r.offset) == '\\' {
		r.offset++
	}
	code, err := strconv.ParseUint(digits, base, 31)
	if err != nil || !utf8.ValidRune(rune(code)) {
		r.fail(start, `unknown escape sequence: write \\ for a backslash`)
	}
	return rune(code)
}
