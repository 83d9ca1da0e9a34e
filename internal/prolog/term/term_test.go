package term_test

import (
	"errors"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/prolog/term"
	"github.com/spazzino/spazzino/internal/testkit"
)

var (
	noOps = new(term.Ops)
	ops   = term.Standard().With(900, "fy", "not").With(1150, "fx", "dynamic").With(850, "xfy", "v").With(100, "yf", "!")
)

var readings = map[string]string{
	"a - b - c":                 "-(-(a,b),c)",
	"a ^ b ^ c":                 "^(a,^(b,c))",
	"1 + 2 * -3":                "+(1,*(2,-3))",
	"- 1 - -(1)":                "-(-(1),-(1))",
	"a-1":                       "-(a,1)",
	"h :- a, b ; c | d.":        ":-(h,;((a,b),;(c,d)))",
	"not (A = b), not A = b":    "not(=(A,b)),not(=(A,b))",
	`X = \+ a`:                  `=(X,\+(a))`,
	"f(a :- b, dynamic - 1, v)": "f(:-(a,b),-(dynamic,1),v)",
	"3 ! ! v x":                 "v(!(!(3)),x)",
	"[a, b | [c | T]]":          "[a,b,c|T]",
	"{a}":                       "'{}'(a)",
	"pos( 0 , DOWN , _ )":       "pos(0,DOWN,_)",
	`'it''s' + 'a,b)' + "s\n"`:  `+(+('it\'s','a,b)'),"s\n")`,
	`'\x41\\101\\u0041'`:        "'AAA'",
	"[0'a, 0''', 0xff, 0b11]":   "[97,39,255,3]",
	"[1.5e3, 1e21, 0.25]":       "[1500.0,1.0e+21,0.25]",
	"a:/* x */b. % y":           ":(a,b)",
	"città(È)":                  "città(È)",
}

func TestParse(t *testing.T) {
	for text, want := range readings {
		got, err := ops.Parse(text)
		if err != nil || noOps.Format(got) != want {
			t.Errorf("%s reads as %s (%v), want %s", text, noOps.Format(got), err, want)
		}
	}
}

func TestFormatIsSparing(t *testing.T) {
	for _, text := range []string{"a-(b-c)", "1- -1", "-a", "-(a+b)", "f((a,b),-)", "a mod b", `a= \+(b)`, "'A b'([])"} {
		if got, err := term.Parse(text); err != nil || got.String() != text {
			t.Errorf("%s is written as %v (%v)", text, got, err)
		}
	}
}

func TestErrorsSayWhereAndWhy(t *testing.T) {
	for text, want := range map[string]string{
		"a.\r\nb(é c).":        "f.pl:2:5: syntax error: expected an operator, `,` or `)`, but found `c`",
		"a.\rb\r":              "f.pl:2:2: syntax error: expected an operator or a full stop, but the text ends",
		"f(a.":                 "1:4: syntax error: expected an operator, `,` or `)`, but found a full stop",
		"f().":                 "1:3: syntax error: expected a term",
		"if (a).":              "remove the space",
		"Go(a).":               "small letter",
		"a:?(b).":              "put a space between them",
		"a = b = c.":           "add brackets",
		"a. /* b":              "1:4: syntax error: this comment is never closed",
		"a('b).\nc('d').":      "1:3: syntax error: this ' is not closed",
		`a('\q').`:             "unknown escape",
		"a(‘b’).":              "plain quotes",
		"99999999999999999999": "64 bits",

		strings.Repeat("(", 1e5):            "nested more than",
		strings.Repeat("1+", 1e5):           "nested more than",
		strings.Repeat(" ", term.MaxSize+1): "longer than 4 MiB",
	} {
		r := term.NewReader("f.pl", text, ops)
		var err error
		for err == nil {
			_, _, err = r.Next()
		}
		if !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %q, want %q", text, err, want)
		}
	}
}

func TestReaderFollowsNewOperators(t *testing.T) {
	table := term.Standard()
	r := term.NewReader("f.pl", "first.\n  a likes b+c likes (d+e).", table)
	var nested []string
	r.Nested = func(outer, inner string) { nested = append(nested, outer+" "+inner) }
	if _, _, err := r.Next(); err != nil {
		t.Fatal(err)
	}
	table.With(700, "xfy", "likes")
	got, at, err := r.Next()
	if err != nil || got.String() != "likes(a,likes(b+c,d+e))" || at.String() != "f.pl:2:3" {
		t.Errorf("got %v at %v: %v", got, at, err)
	}
	if want := []string{"likes +", "likes likes"}; !reflect.DeepEqual(nested, want) {
		t.Errorf("nested %q, want %q", nested, want)
	}
	if _, _, err := r.Next(); !errors.Is(err, io.EOF) {
		t.Errorf("got %v at the end", err)
	}
}

func anyTerm(t *rapid.T, depth int) term.Term {
	names := rapid.OneOf(rapid.String(), rapid.SampledFrom(strings.Fields(`a - + \+ , | ; :- = ^ mod not v ! dynamic [] {} . /* =.. ?-`)))
	parts := func() (terms []term.Term) {
		for range rapid.IntRange(1, 3).Draw(t, "count") {
			terms = append(terms, anyTerm(t, depth-1))
		}
		return terms
	}
	switch rapid.IntRange(-4*min(depth, 1), 4).Draw(t, "kind") {
	case 0:
		return term.Atom(names.Draw(t, "atom"))
	case 1:
		return term.Var(rapid.StringMatching(`[A-Z_][a-z0-9]?`).Draw(t, "var"))
	case 2:
		return term.Int(rapid.Int64Min(-math.MaxInt64).Draw(t, "int"))
	case 3:
		return term.Float(rapid.Float64().Draw(t, "float"))
	case 4:
		return term.String(rapid.String().Draw(t, "string"))
	case -4:
		return term.NewList(parts(), anyTerm(t, depth-1))
	}
	return term.New(names.Draw(t, "name"), parts()...)
}

func checkRoundTrip(t rapid.TB, want term.Term) {
	for _, table := range []*term.Ops{ops, noOps} {
		text := table.Format(want)
		if got, err := table.Parse(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%#v is written as %s, which reads as %#v (%v)", want, text, got, err)
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) { checkRoundTrip(t, anyTerm(t, 4)) })
}

func FuzzParse(f *testing.F) {
	for text := range readings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := ops.Parse(text)
		if err == nil && len(text) < term.MaxDepth/2 {
			checkRoundTrip(t, got)
		}
		if syntax, ok := errors.AsType[*term.SyntaxError](err); err != nil && (!ok || syntax.Line < 1 || syntax.Column < 1) {
			t.Fatalf("error without a position: %v", err)
		}
	})
}
