package prolog_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/prolog"
	"github.com/spazzino/spazzino/internal/prolog/term"
	"github.com/spazzino/spazzino/internal/testkit"
)

var database = prolog.Standard().Extend(func(m *prolog.Machine) {
	m.Consult(`
		p(1). p(2). p(3).
		age(ann, 7). age(bob, 5). age(cy, 7).
		first(X) :- p(X), !.
		first(0).
		cut_in_or(X) :- ( p(X), ! ; X = 9 ).
		cut_in_then(X) :- p(X), ( true -> ! ; true ).
		run(G) :- G.
		run(_).
		same(X, f(X, [X|_])).
		count(N, N) :- !.
		count(I, N) :- J is I + 1, count(J, N).
		grow(T) :- grow(f(T)), true.
		choices :- p(_), choices.
		hoard :- asserta(p(0)), p(_), hoard.
		twin(0, x) :- !.
		twin(N, f(T, T)) :- M is N - 1, twin(M, T).
		longer(A) :- atom_concat(A, A, B), longer(B).
	`, term.Standard(), prolog.User)
})

// answers returns the value of X in each solution of goal.
func answers(goal string) (string, error) {
	parsed, err := term.Parse(goal)
	if err != nil {
		return "", err
	}
	var all []string
	err = database.Run(context.Background(), prolog.Budget{Steps: 400_000, Memory: 4 << 20}, func(m *prolog.Machine) {
		vars := map[term.Var]prolog.Cell{"X": m.Var()}
		m.Solve(m.Import(parsed, vars), func() bool {
			all = append(all, m.Exporter().Export(vars["X"]).String())
			return true
		})
	})
	return strings.Join(all, " "), err
}

var solutions = map[string]string{
	"p(X)":                                    "1 2 3",
	"first(X)":                                "1",
	"cut_in_or(X) ; cut_in_then(X)":           "1 1",
	"run((p(X), !))":                          "1 _1",
	"p(X), call(!)":                           "1 2 3",
	"p(X), X > 1 -> true ; X = no":            "2",
	"p(X), X > 1 *-> true ; X = no":           "2 3",
	"p(4) *-> true ; X = no":                  "no",
	"(p(Y), !, Y > 1) -> X = yes ; X = no":    "no",
	`p(X), \+ X = 2, not((!, fail))`:          "1 3",
	`X = f(_), \+ \+ X = f(1), X \= g(_)`:     "f(_1)",
	"same(a, X) ; same(X, f(b, [_]))":         "f(a,[a|_1]) b",
	"call(age(bob), X) ; lists:member(X,[a])": "5 a",
	"count(0, 10000), X = done":               "done",

	"X is 7 / 2 ; X is 6 / 2 ; X is -7 // 2 ; X is -7 mod 2 ; X is -7 div 2 ; X is -7 rem 2": "3.5 3 -3 1 -4 -1",
	"X is 2 ^ 59 ; X is 2 ** -1 ; X is max(1, 2.0) ; X is round(2.5) ; X is 1 << 4 >> 1":     "576460752303423488 0.5 2.0 3 8",
	"1 =:= 1.0, 1 \\== 1.0, X is abs(-3) * sign(-2) + gcd(4, 6) + truncate(sqrt(17))":        "3",

	`msort([f(x), b, 2, 1.5, g(a, b), a, Y, 2], X)`:                  "[_1,1.5,2,2,a,b,f(x),g(a,b)]",
	"sort([c, a, c], X) ; keysort([b-1, a-2, b-0], X)":               "[a,c] [a-2,b-1,b-0]",
	"f(a, b) =.. X ; X =.. [g, 1] ; functor(X, h, 2)":                "[f,a,b] g(1) h(_1,_2)",
	"arg(X, f(a, b, a), a)":                                          "1 3",
	"copy_term(f(Y, Y, Z), X), Y = 1":                                "f(_1,_1,_2)",
	"findall(Y-Z, (p(Y), findall(W, p(W), [Z|_])), X)":               "[1-1,2-1,3-1]",
	"bagof(N, age(N, _A), X) ; setof(A, N^age(N, A), X)":             "[bob] [ann,cy] [5,7]",
	"aggregate_all(count, p(_), X) ; aggregate_all(max(Y), p(Y), X)": "3 3",

	"p(X), assertz(p(9))":                                          "1 2 3",
	"p(X), retractall(p(_))":                                       "1 2 3",
	"assertz(p(4)), p(X), retractall(p(_))":                        "1 2 3 4",
	"retract(p(X)), X > 1, \\+ p(1)":                               "2 3",
	"asserta(p(0)), asserta(p(-1)), retract(p(2)), p(X)":           "-1 0 1 3",
	"assert((q(Y) :- p(Y), !)), (q(X) ; clause(q(a), X))":          "1 p(a),!",
	"dynamic((q/1, r/0)), \\+ r, nb_setval(k, 1), nb_getval(k, X)": "1",

	"catch((p(X), X > 1, throw(at(X))), at(Y), X = got(Y))":      "got(2)",
	"catch(catch(throw(a), b, X = inner), a, X = outer)":         "outer",
	"catch(p(X), _, true)":                                       "1 2 3",
	"catch((catch(p(_), _, X = inner), throw(a)), _, X = outer)": "outer",
	"catch(findall(Y, Y is 1 // 0, _), error(_, _), X = caught)": "caught",

	"append(X, _, [a]) ; append([[a], [b]], X) ; reverse([1, 2], X) ; last([1, 2], X)":        "[] [a] [a,b] [2,1] 2",
	"length(X, 1) ; length([a, b], X) ; nth0(X, [a, b, a], a) ; nth1(2, [a, b], X)":           "[_1] 2 0 2 b",
	"delete([a, b, a], a, X) ; subtract([a, b], [a], X) ; union([a, b], [b, c], X)":           "[b] [b] [a,b,c]",
	"permutation([1, 2], X) ; flatten([a, [[b], []]], X) ; list_to_set([b, a, b], X)":         "[1,2] [2,1] [a,b] [b,a]",
	"maplist(succ, [1, 2], X) ; exclude(p, [1, 5], X) ; foldl(plus, [1, 2], 0, X)":            "[2,3] [5] 3",
	"between(1, 2, X) ; numlist(1, 2, X) ; sum_list([1, 2], X) ; max_list([1, 3, 2], X)":      "1 2 [1,2] 3 3",
	"atom_concat(X, b, ab) ; atom_length(abc, X) ; atom_chars(X, [a, b]) ; atom_chars(a1, X)": "a 3 ab [a,'1']",
	"atomic_list_concat([a, 1], '_', X) ; atom_number('1.5', X) ; atom_codes(a, X)":           "a_1 1.5 [97]",
	"setval(n, 1), (p(_), incval(n), fail ; decval(n)), getval(n, X)":                         "3",
	"setval(a(1), 1), setval(a(2), f(_)), incval(a(1)), getval(a(_), X)":                      "f(_1) 2",
	"cputime(A), B is cputime, float(A), B >= A, X = ok":                                      "ok",
	"forall(p(Y), Y > 0), random_between(4, 4, X)":                                            "4",
}

func TestSolutions(t *testing.T) {
	for goal, want := range solutions {
		if got, err := answers(goal); got != want || err != nil {
			t.Errorf("%s\n got %s (%v)\nwant %s", goal, got, err, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for goal, want := range map[string]string{
		"open(f, read, _)":                    "open(f,read,_1): there is no predicate open/3",
		"X is foo + 1":                        "_1 is foo+1: expected a number, but found foo",
		"X is 1 mod 0":                        "division by zero",
		"X is 2 ^ 64":                         "integers must stay between",
		"X is sqrt(-1)":                       "undefined",
		"call(_)":                             "a variable has no value yet",
		"assert(atom(1))":                     "atom/1 is built in",
		"throw(up)":                           "nothing caught the exception up",
		"longer(a)":                           "a new atom may be at most",
		"X = [a|X], sort(X, _)":               "expected a list",
		"X = f(X, a), X = Y, copy_term(Y, _)": "contains itself",
	} {
		if _, err := answers(goal); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", goal, err, want)
		}
	}
}

func TestBudget(t *testing.T) {
	for _, goal := range []string{
		"repeat, fail", "grow(a)", "choices", "hoard", "catch(grow(a), _, true)",
		"findall(Y, repeat, _)", "length(_, 1000000000000)", "between(1, inf, N), _ is N / 7.0, fail",
		"twin(60, X)", "twin(60, T), assert(t(T))", "twin(60, A), twin(60, B), A = B", "twin(60, T), ground(T)",
		"A = f(A), B = f(B), A == B", "X = [a|X]", "G = (G, G), G",
	} {
		if _, err := answers(goal); !errors.Is(err, prolog.ErrSteps) && !errors.Is(err, prolog.ErrMemory) {
			t.Errorf("%s: got %v", goal, err)
		}
	}
}

func TestClausesBehaveLikeAList(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		goals, want := []string{"true"}, []int{1, 2, 3}
		for range rapid.IntRange(0, 30).Draw(t, "changes") {
			n := rapid.IntRange(0, 4).Draw(t, "n")
			change := rapid.SampledFrom([]string{"asserta", "assertz", "retractall", "retract"}).Draw(t, "change")
			goals = append(goals, fmt.Sprintf("ignore(%s(p(%d)))", change, n))
			switch i := slices.Index(want, n); {
			case change == "asserta":
				want = slices.Insert(want, 0, n)
			case change == "assertz":
				want = append(want, n)
			case change == "retractall":
				want = slices.DeleteFunc(want, func(other int) bool { return other == n })
			case i >= 0:
				want = slices.Delete(want, i, i+1)
			}
		}
		if got, err := answers(strings.Join(goals, ",") + ",p(X)"); err != nil || "["+got+"]" != fmt.Sprint(want) {
			t.Fatalf("got %s (%v), want %v", got, err, want)
		}
	})
}
