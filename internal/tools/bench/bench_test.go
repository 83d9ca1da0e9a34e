package bench_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spazzino/spazzino/internal/tools/bench"
	"github.com/spazzino/spazzino/pkg/coverage"
	"github.com/spazzino/spazzino/pkg/grid"
)

func room(t *testing.T, name string, rows ...string) bench.Room {
	t.Helper()
	m, err := grid.FromRows(grid.Cell{X: 5, Y: 5}, rows...)
	if err != nil {
		t.Fatal(err)
	}
	return bench.Room{Name: name, Map: m, Start: m.Bounds().Min}
}

func TestCompareWritesATable(t *testing.T) {
	var calls []int
	result, err := bench.Compare(t.Context(), []bench.Room{room(t, "hall", ".", ".", "."), room(t, "nook\t2", "..x.", "..x.")}, bench.Options{
		Strategies: []string{"spazzino", "columns"},
		Cases:      []bench.Case{bench.KnownMap},
		Progress:   func(done, total int) { calls = append(calls, done, total) },
	})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := result.Write(&text); err != nil {
		t.Fatal(err)
	}
	want := `  Known map       cells  spazzino  columns
  hall                3         6        6
  "nook\t2"           4         7        7
  geometric mean                6        6
  times the best             1.00     1.00

Cost = steps + quarter turns + 2 per bump, back to the start. Less is better.
`
	if diff := cmp.Diff(want, text.String()); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]int{1, 4, 2, 4, 3, 4, 4, 4}, calls); diff != "" {
		t.Error(diff)
	}
}

func TestCompareRefuses(t *testing.T) {
	for want, o := range map[string]bench.Options{"no strategy": {Strategies: []string{"zigzag"}}, "in shelf: the start 5,5 is not floor": {}} {
		if _, err := bench.Compare(t.Context(), []bench.Room{room(t, "shelf", "x.")}, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := bench.Compare(ctx, []bench.Room{room(t, "hall", "..")}, bench.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

// stubborn always plans the same moves.
type stubborn string

func (s stubborn) Plan(coverage.Problem) string { return string(s) }

func TestFaultyStrategyIsToldItsFault(t *testing.T) {
	for plan, want := range map[stubborn]string{"": "still to do", "a": "gets nothing done", "s": "only w, b, a and d"} {
		if _, err := bench.Clean(t.Context(), plan, room(t, "hall", ".."), bench.FirstRun); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("plan %q: got %v, want an error with %q", plan, err, want)
		}
	}
}
