package coverage_test

import (
	"testing"

	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/internal/tools/bench"
	"github.com/spazzino/spazzino/pkg/coverage"
	"github.com/spazzino/spazzino/pkg/floorplan"
	"github.com/spazzino/spazzino/pkg/grid"
)

func TestCostsInRealHomes(t *testing.T) {
	for _, want := range []struct {
		room    string
		classic map[string]int
		bound   int // of a tour on the known map, if that is to be checked
	}{
		{"flat-dreame-d9", map[string]int{"columns": 1715, "nearest": 1313, "sweep": 1299, "spiral": 1301}, 433},
		{"flat-3irobotix", map[string]int{"nearest": 1560, "sweep": 1566, "spiral": 1500}, 0},
	} {
		plan, err := floorplan.Load(testkit.Shared(t, "rooms", want.room+".map"), floorplan.Options{})
		if err != nil {
			t.Fatal(err)
		}
		cost := func(name string, c bench.Case) int {
			return run(t, prepare(t, named(t, name), bench.Room{Map: plan.Map, Start: plan.Start}, c)).Cost()
		}
		best := want.classic["spiral"]
		for name, published := range want.classic {
			if got := cost(name, bench.FirstRun); got != published {
				t.Errorf("%s costs %d in %s, want %d", name, got, want.room, published)
			}
			best = min(best, published)
		}
		for c, most := range map[bench.Case]int{bench.FirstRun: best * 95 / 100, bench.Sonar: best * 64 / 100, bench.KnownMap: want.bound * 108 / 100} {
			if most == 0 {
				continue
			}
			if got := cost(coverage.Default, c); got > most {
				t.Errorf("%s: %s costs %d, want at most %d", c.Name, want.room, got, most)
			}
		}
	}
}

// tourOf returns a job with a tour of a generated home, and what that tour costs.
func tourOf(t *testing.T, sonarRange int) (*bench.Job, int) {
	t.Helper()
	job := prepare(t, untoured{named(t, coverage.Default)}, home(1, 400), bench.Case{Mapped: true, SonarRange: sonarRange})
	return job, len(job.Tour)
}

func TestRechecksAreWovenIntoTheTour(t *testing.T) {
	for sonarRange, price := range map[int]int{0: 4, 6: 1} {
		job, plain := tourOf(t, sonarRange)
		most := plain + price*reprobe(job.Known)
		if got := run(t, job).Cost(); got > most {
			t.Errorf("range %d: the tour costs %d, and with rechecks %d; want at most %d", sonarRange, plain, got, most)
		}
	}
}

// reprobe makes a tenth of the obstacles beside the floor due for a recheck, and returns how many.
func reprobe(m *grid.Map) int {
	for _, free := range m.Reachable(grid.Cell{}) {
		for _, c := range free.Neighbours() {
			if m.At(c) == grid.Blocked && (c.X+3*c.Y)%10 == 0 {
				m.Set(c, grid.Recheck)
			}
		}
	}
	return m.Count(grid.Recheck)
}

func TestTourSurvivesNewFurniture(t *testing.T) {
	job, plain := tourOf(t, 0)
	corner := (grid.Route{Moves: job.Tour}).Skip(plain / 3).From.Cell
	for c := range (grid.Rect{Min: corner, Max: corner.Add(grid.Cell{X: 2, Y: 2})}).Cells() {
		job.World.Set(c, grid.Blocked)
	}
	if got := run(t, job).Cost(); got > plain+30 {
		t.Errorf("the tour costs %d, and round a new stool %d", plain, got)
	}
}

func TestNewRoomIsMappedOnTheWay(t *testing.T) {
	for _, sonarRange := range []int{0, 6} {
		job, plain := tourOf(t, sonarRange)
		door, annex := addRoom(job)
		alone := run(t, prepare(t, job.Strategy, annex, bench.Case{SonarRange: sonarRange})).Cost()
		route := run(t, job)
		if most := plain + alone*5/4; route.Cost() > most {
			t.Errorf("range %d: the tour costs %d, the new room %d, and both %d", sonarRange, plain, alone, route.Cost())
		}
		entries := 0
		for pose, move := range route.Steps() {
			if move == grid.Forward && pose.Ahead() == door {
				entries++
			}
		}
		if entries != 2 {
			t.Errorf("range %d: went through the door %d times, want once in and once out", sonarRange, entries)
		}
	}
}

// addRoom opens a door below the lowest floor, to a room that is not on the map.
func addRoom(job *bench.Job) (door grid.Cell, annex bench.Room) {
	for c, state := range job.World.All() {
		if state == grid.Floor {
			door = c.Next(grid.Down)
		}
	}
	annex = bench.Room{Map: &grid.Map{}, Start: door}
	annex.Map.Set(door, grid.Floor)
	for c := range (grid.Rect{Min: door.Add(grid.Cell{X: -3, Y: 1}), Max: door.Add(grid.Cell{X: 5, Y: 8})}).Cells() {
		annex.Map.Set(c, grid.Floor)
	}
	for _, c := range annex.Map.Reachable(door) {
		job.World.Set(c, grid.Floor)
	}
	job.Known.Set(door, grid.Recheck)
	return door, annex
}

func TestTourIsResumedFromElsewhere(t *testing.T) {
	job, plain := tourOf(t, 0)
	rest := grid.Route{Moves: job.Tour}.Skip(plain / 2)
	for pose := range (grid.Route{Moves: job.Tour[:plain/2+1]}).Steps() {
		job.Known.Set(pose.Cell, grid.Cleaned)
	}
	back, _ := job.Known.PathToPose(grid.Pose{}, rest.From)
	plan := grid.Route{Moves: job.Strategy.Plan(coverage.Problem{Map: job.Known, Rest: rest})}
	for pose, move := range plan.Steps() {
		job.Known.Set(pose.After(move).Cell, grid.Cleaned)
	}
	if left, most := job.Known.Count(grid.Floor), back.Cost()+rest.Cost(); left > 0 || plan.Cost() > most {
		t.Errorf("the plan costs %d and leaves %d cells; going back to the tour costs %d", plan.Cost(), left, most)
	}
}

func TestCatOnCleanedFloorIsAvoided(t *testing.T) {
	m, err := grid.FromRows(grid.Cell{X: -1, Y: -1}, "xxxxx", "x11xx", "xt1xx", "x11xx", "x...x", "xxxxx")
	if err != nil {
		t.Fatal(err)
	}
	plan := named(t, coverage.Default).Plan(coverage.Problem{Map: m, Rest: grid.Route{Moves: "wwwaww"}})
	for pose, move := range (grid.Route{Moves: plan}).Steps() {
		if c := pose.After(move).Cell; m.At(c).Free() {
			m.Set(c, grid.Cleaned)
		} else {
			t.Fatalf("the plan %q drives into %v", plan, c)
		}
	}
	if m.Count(grid.Floor) > 0 {
		t.Errorf("the plan %q leaves floor:\n%v", plan, m)
	}
}
