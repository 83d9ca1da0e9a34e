package coverage_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/maps/roomgen"
	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/internal/tools/bench"
	"github.com/spazzino/spazzino/pkg/coverage"
	"github.com/spazzino/spazzino/pkg/grid"
)

// fataler is what the helpers need of a test, a benchmark or a property.
type fataler interface {
	Helper()
	Fatal(...any)
	Fatalf(string, ...any)
}

func named(t fataler, name string) coverage.Strategy {
	t.Helper()
	s, err := coverage.Named(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func home(seed uint64, cells int) bench.Room {
	m := roomgen.Home(seed, cells)
	return bench.Room{Map: m, Start: roomgen.Start(m)}
}

func anyHome(t *rapid.T, most int) bench.Room {
	room := home(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, most).Draw(t, "cells"))
	room.Start = rapid.SampledFrom(room.Map.Reachable(room.Start)).Draw(t, "start")
	return room
}

func prepare(t fataler, s coverage.Strategy, room bench.Room, c bench.Case) *bench.Job {
	t.Helper()
	job, err := bench.Prepare(context.Background(), s, room, c)
	if err != nil {
		t.Fatal(err)
	}
	return job
}

// untoured hides a strategy's slow planner, so that its Tour is what it plans at once.
type untoured struct{ coverage.Strategy }

// run does a job, and checks the route against the world alone: each move is
// legal, all floor is covered, and the robot ends where it should.
func run(t fataler, job *bench.Job) grid.Route {
	t.Helper()
	route, err := job.Run(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	covered := map[grid.Cell]bool{{}: true}
	for pose, move := range route.Steps() {
		if free := job.World.At(pose.Ahead()).Free(); move == grid.Forward && !free || move == grid.Bump && free {
			t.Fatalf("the move %c at %v is not possible", move, pose)
		}
		covered[pose.After(move).Cell] = true
	}
	if want := len(job.World.Reachable(grid.Cell{})); len(covered) != want || route.End().Cell != job.End {
		t.Fatalf("covered %d of %d cells and ended at %v, knowing\n%v", len(covered), want, route.End(), job.Known)
	}
	if job.SonarRange > 0 && route.Count(grid.Bump) > 0 {
		t.Fatalf("made contact %d times in spite of the sonar", route.Count(grid.Bump))
	}
	return route
}

func forEachStrategy(t *testing.T, property func(*rapid.T, coverage.Strategy)) {
	for _, name := range coverage.Names() {
		t.Run(name, func(t *testing.T) {
			testkit.Property(t, func(t *rapid.T) { property(t, named(t, name)) })
		})
	}
}

var anyRange = rapid.SampledFrom([]int{0, 0, 0, 1, 3, 6, 6, 40})

func TestFirstRunCoversEverything(t *testing.T) {
	forEachStrategy(t, func(t *rapid.T, s coverage.Strategy) {
		job := prepare(t, s, anyHome(t, 45), bench.Case{SonarRange: anyRange.Draw(t, "range")})
		job.End = rapid.SampledFrom(job.World.Reachable(grid.Cell{})).Draw(t, "end")
		job.Recheck = rapid.Bool().Draw(t, "recheck")
		run(t, job)
		if job.Recheck && job.Known.Count(grid.Suspect)+job.Known.Count(grid.Recheck) > 0 {
			t.Fatalf("some obstacles were not tried twice:\n%v", job.Known)
		}
	})
}

func TestLaterRunCoversAHomeThatHasChanged(t *testing.T) {
	forEachStrategy(t, func(t *rapid.T, s coverage.Strategy) {
		job := prepare(t, untoured{s}, anyHome(t, 70), bench.Case{Mapped: true, SonarRange: anyRange.Draw(t, "range")})
		cells := slices.DeleteFunc(slices.Collect(job.Known.Bounds().Cells()), func(c grid.Cell) bool { return c == grid.Cell{} })
		for _, c := range rapid.SliceOfN(rapid.SampledFrom(cells), 0, 20).Draw(t, "changes") {
			job.World.Set(c, rapid.SampledFrom([]grid.State{grid.Floor, grid.Blocked}).Draw(t, "now"))
			job.Known.Set(c, rapid.SampledFrom([]grid.State{grid.Floor, grid.Recheck, grid.Unknown}).Draw(t, "believed"))
		}
		run(t, job)
	})
}

// follower plans nothing of its own.
type follower struct{}

func (follower) Plan(p coverage.Problem) string { return p.Rest.Moves }

func TestTourIsLegalAndComplete(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		job := prepare(t, named(t, coverage.Default), anyHome(t, 12), bench.KnownMap)
		job.Strategy = follower{}
		if route := run(t, job); route.Moves != job.Tour {
			t.Fatalf("drove %q, though nothing stood in the way of the tour %q", route.Moves, job.Tour)
		}
	})
}

func TestNonsenseGetsLegalMoves(t *testing.T) {
	number := rapid.OneOf(rapid.IntRange(-2, 9), rapid.IntRange(0, 5), rapid.SampledFrom([]int{math.MinInt, math.MaxInt, 1 << 20}))
	cell := rapid.Custom(func(t *rapid.T) grid.Cell { return grid.Cell{X: number.Draw(t, "x"), Y: number.Draw(t, "y")} })
	pose := rapid.Custom(func(t *rapid.T) grid.Pose {
		return grid.Pose{Cell: cell.Draw(t, "cell"), Heading: grid.Heading(rapid.Byte().Draw(t, "heading"))}
	})
	forEachStrategy(t, func(t *rapid.T, s coverage.Strategy) {
		m, err := grid.FromRows(grid.Cell{}, rapid.SliceOfN(rapid.StringMatching(`([0.1tpxf]|\.\.){0,6}`), 0, 6).Draw(t, "rows")...)
		if err != nil {
			t.Fatal(err)
		}
		p := coverage.Problem{
			Map: m, Pose: pose.Draw(t, "pose"), End: cell.Draw(t, "end"), SonarRange: number.Draw(t, "range"),
			Rest: grid.Route{From: pose.Draw(t, "from"), Moves: rapid.StringMatching(`(w|ww|[adbs?é]){0,30}`).Draw(t, "rest")},
		}
		before, plan := m.String(), s.Plan(p)
		if again := s.Plan(p); again != plan || m.String() != before {
			t.Fatalf("planned %q and then %q, and left the map as\n%v", plan, again, m)
		}
		for at, move := range (grid.Route{From: p.Pose, Moves: plan}).Steps() {
			barred := strings.ContainsRune("txf", rune(m.At(at.Ahead()))) && at.Ahead() != p.Pose.Cell
			if !strings.ContainsRune("wbad", rune(move)) || barred && (move == grid.Forward || move == grid.Bump) {
				t.Fatalf("the plan %q makes the move %c at %v", plan, move, at)
			}
		}
	})
}

func TestNoMapIsAnUnknownFloor(t *testing.T) {
	for _, name := range coverage.Names() {
		if plan := named(t, name).Plan(coverage.Problem{}); !strings.HasSuffix(plan, "w") {
			t.Errorf("%s plans %q, which tries no cell", name, plan)
		}
	}
}

func TestNamed(t *testing.T) {
	named(t, "Spiral")
	if _, err := coverage.Named("zigzag"); err == nil || !strings.Contains(err.Error(), "spazzino, columns") {
		t.Errorf("got %v, want an error that lists the strategies", err)
	}
}

func TestTourIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var tours []string
	for _, cores := range []int{1, 3} {
		runtime.GOMAXPROCS(cores)
		tours = append(tours, prepare(t, named(t, coverage.Default), home(3, 60), bench.KnownMap).Tour)
	}
	if tours[0] != tours[1] {
		t.Errorf("one core planned\n%s\nand three\n%s", tours[0], tours[1])
	}
}

// fading is a context that ends after it has been asked a number of times.
type fading struct {
	context.Context
	asks *atomic.Int32
}

func (f fading) Err() error {
	if f.asks.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestTourCanBeCancelledUnderWay(t *testing.T) {
	ctx := fading{t.Context(), new(atomic.Int32)}
	ctx.asks.Store(3)
	if _, err := bench.Prepare(ctx, named(t, coverage.Default), home(1, 3000), bench.KnownMap); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestTourRefusesTooMuchFloor(t *testing.T) {
	m, err := grid.FromRows(grid.Cell{}, strings.Repeat(".", grid.MaxFloor+1))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := coverage.Tour(t.Context(), named(t, coverage.Default), coverage.Problem{Map: m}); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v, want an error that states the limit", err)
	}
}
