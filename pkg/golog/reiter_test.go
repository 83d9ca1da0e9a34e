package golog_test

import (
	"context"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/pkg/golog"
)

// searchers are a depth-first and a breadth-first planner in the manner of wspdf and wspbf (Reiter, Knowledge in
// Action, chapter 10). They count situations in a global variable, and time themselves. The world is a ring of rooms.
const searchers = `
proc(wspdf(Depth), ?(reset) : deeper(Depth)).
proc(deeper(Left), ?(goal) : ?(report) # ?(Left > 0) : any_step : pi(n, ?(n is Left - 1) : deeper(n))).

proc(wspbf(Depth), ?(reset) : pi(n, ?(between(0, Depth, n)) : exactly(n)) : ?(goal) : ?(report)).
proc(exactly(Left), ?(Left = 0) # ?(Left > 0) : any_step : pi(n, ?(n is Left - 1) : exactly(n))).

proc(any_step, pi(a, ?(primitive_action(a)) : a) : ?(-badSituation) : ?(count)).
reset :- setval(seen, 0), cputime(Now), setval(began, Now).
count :- incval(seen).
report :- cputime(Now), getval(began, Then), Spent is Now - Then, Spent >= 0, write(Spent), nl.

primitive_action(enter(_)).
poss(enter(To), S) :- in(From, S), (To is (From + 1) mod 6 ; To is (From + 5) mod 6).
in(0, s0).
in(Room, do(enter(Room), _)).
goal(S) :- in(4, S).
badSituation(do(enter(Room), do(_, S))) :- in(Room, S).
restoreSitArg(goal, S, goal(S)).
restoreSitArg(badSituation, S, badSituation(S)).
`

func TestPlannersThatCountAndTimeThemselves(t *testing.T) {
	program := load(t, searchers)
	for goal, want := range map[string]string{
		"wspdf(5) : ?(getval(seen, 4))": "[enter(1),enter(2),enter(3),enter(4)]",
		"wspbf(5) : ?(getval(seen, 6))": "[enter(5),enter(4)]", // backtracking undoes no count
	} {
		if tree, err := program.Plan(context.Background(), goal, golog.Options{}); err != nil || tree.String() != want {
			t.Errorf("%s: got %v, %v, want %s", goal, tree, err, want)
		}
	}
}

func TestCountingTakesNoMemory(t *testing.T) {
	const goal = "setval(n, 0), (between(1, 250, _), between(1, 200, _), incval(n), fail ; getval(n, N))"
	got, err := load(t, searchers).Query(context.Background(), goal, golog.Options{MaxMemory: 1 << 20})
	if err != nil || len(got) != 1 || got[0]["N"].String() != "50000" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestConstraintsAreSaidToBeUnsupported(t *testing.T) {
	for _, operator := range []string{"#=<", "#=", `#\=`, "#>", "$<=", "$=", "$>=", "::"} {
		for _, clause := range []string{"poss(go(T), _) :- T OP 5.", "proc(p, pi(t, ?(t OP 5) : go(t)))."} {
			_, err := golog.Load(golog.Source{Name: "a.pl", Text: ":- lib(fd).\n" + strings.Replace(clause, "OP", operator, 1)})
			if err == nil || !strings.HasPrefix(err.Error(), "a.pl:2:") || strings.Contains(err.Error(), "syntax") ||
				!strings.Contains(err.Error(), "constraints such as `"+operator+"` are not supported") {
				t.Errorf("%s in %s: got %v", operator, clause, err)
			}
		}
	}
}
