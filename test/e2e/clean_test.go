package e2e

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

func TestItCleansAllThatItCanReachAndEndsAtSonar2(t *testing.T) {
	s := up(t, scene(t, "11X1X1 r111XX 1X111X", "end: 4,2"))
	state := s.Work(topics.StartClean{})
	expectAllClean(t, s, state, 11)
	if state.Pose.Cell != cell(4, 1) || jobMap(s).At(cell(1, 1)) != grid.Blocked || jobMap(s).At(cell(5, -1)) != grid.Unknown {
		t.Errorf("it ended at %v with the map\n%v", state.Pose, jobMap(s))
	}
}

func TestWithoutSonar2ItEndsAtTheStart(t *testing.T) {
	s := up(t, harness.File(t, "room.txt", "|1, 1, X,\n|1, 1, 1,\n"), "--start", "1,1")
	state := s.Work(topics.StartClean{})
	expectAllClean(t, s, state, 5)
	if state.Pose.Cell != cell(0, 0) {
		t.Errorf("it ended at %v", state.Pose)
	}
}

func TestTheBuiltInRoomIsCleanedDespiteItsCat(t *testing.T) {
	t.Parallel()
	s := harness.Up(t, "--speed", "1000")
	state := s.Work(topics.StartClean{})
	expect(t, state, topics.Finished, "")
	// The cat wanders by the wall clock here, so it may sit on one cell at every try.
	if sim := truth(s, state); state.Pose.Cell != cell(13, 8) || sim.Cleaned < sim.Reachable-1 || len(sim.Things) != 1 {
		t.Errorf("%+v", sim)
	}
}

func TestARealHomeIsCleaned(t *testing.T) {
	s := up(t, testkit.Shared(t, "rooms", "flat-dreame-d9.map"), "--speed", "1000", "--recheck", "none", "--strategy", "columns")
	expectAllClean(t, s, s.Work(topics.StartClean{}), 272)
}

func TestTheMovesAreTheSameAtEverySpeedAndWithNoBroker(t *testing.T) {
	t.Parallel()
	args := []string{"--room", scene(t, "r1 X1", "end: 1,1"), "--recheck", "none"}
	output, err := harness.Command(t, append([]string{"simulate", "--json"}, args...)...).Output()
	var simulated struct{ Runs []struct{ Moves string } }
	if err != nil || json.Unmarshal(output, &simulated) != nil || len(simulated.Runs) != 1 {
		t.Fatalf("%s: %v", output, err)
	}
	for _, speed := range []string{"1", "200"} {
		s := harness.Up(t, append(args, "--speed", speed)...)
		expectAllClean(t, s, s.Work(topics.StartClean{}), 3)
		if got := moves(s, 0); got != simulated.Runs[0].Moves {
			t.Errorf("at speed %s: %s, and simulated: %s", speed, got, simulated.Runs[0].Moves)
		}
	}
}

func TestAfterABumpItBacksUpAndAFarCellCounts(t *testing.T) {
	s := up(t, scene(t, "r 1 1", "boxes: [{from: [-0.5, 2.25], to: [0.5, 2.5]}]"))
	state := s.Work(topics.StartClean{})
	expectAllClean(t, s, state, 3)
	far := slices.ContainsFunc(harness.Since[topics.Reply](s.Client, 0), func(r topics.Reply) bool {
		return r.To == topics.RobotMind && r.Moved != nil && r.Moved.Far && r.Moved.Ms == 285
	})
	if at := truth(s, state).Robot; !far || at != (topics.Position{}) || jobMap(s).At(cell(0, 2)) != grid.Far {
		t.Errorf("far: %t; it ended at %v with the map\n%v", far, at, jobMap(s))
	}
}

func TestACatThatSleptOnACellAndLeftIsNotFurniture(t *testing.T) {
	s := up(t, scene(t, hall, "things: [{path: [{at: [1, 0], bumps: 2}], then: leave}]"), "--speed", "20", "--strategy", "nearest")
	expectAllClean(t, s, s.Work(topics.StartClean{}), 11)
	var states []grid.State
	for _, plan := range harness.Since[topics.Plan](s.Client, 0) {
		if plan.Goal == topics.GoalCover {
			states = append(states, plan.Map.At(cell(1, 0)))
		}
	}
	if got := string(slices.Compact(states)); got != "0tp1" || !strings.Contains(moves(s, 0), "bb") {
		t.Errorf("its cell went through the states %s, and the moves were %s", got, moves(s, 0))
	}
	tour := harness.Next(s.Client, 0, "the saved map", func(p topics.Plan) bool { return p.Goal == topics.GoalTour })
	if tour.Map.At(cell(1, 0)) != grid.Floor {
		t.Errorf("the saved map is\n%v", tour.Map)
	}
}

func TestACatOnACleanedCellOfTheOnlyDoorDoesNotTrapIt(t *testing.T) {
	s := up(t, scene(t, twoRooms), "--speed", "20", "--recheck", "none")
	expectAllClean(t, s, s.Work(topics.StartClean{}), 13)
	// An errand takes a stopped job beyond the door, which is then cleaned floor behind it.
	s.Do(topics.StartClean{})
	s.Work(topics.GoTo{X: new(4), Y: new(1)})
	setObstacle(s, 2, 1, true)
	mark, bumps := s.Mark(), 0
	s.Do(topics.StartClean{})
	harness.Next(s.Client, mark, "three tries at the door", func(r topics.Reply) bool {
		if r.To == topics.RobotMind && r.Moved != nil && r.Moved.Outcome == topics.OutcomeObstacle {
			bumps++
		}
		return bumps == 3
	})
	setObstacle(s, 2, 1, false)
	expectAllClean(t, s, s.AwaitRest(), 13)
}

func TestABarAcrossTheRoomStopsItOnItsOwnCleanSide(t *testing.T) {
	s := up(t, scene(t, "r11 111 XXX 111", "end: 2,3"))
	state := s.Work(topics.StartClean{})
	expect(t, state, topics.Stopped, topics.CodeObstacle)
	if sim := truth(s, state); state.Cleaned != 6 || sim.Cleaned != 6 {
		t.Errorf("%+v", sim)
	}
	if output, err := harness.Command(t, "map", "show", "--data", s.Data).CombinedOutput(); err == nil {
		t.Errorf("an unfinished job saved a map:\n%s", output)
	}
	setObstacle(s, 1, 2, false)
	expectAllClean(t, s, s.Work(topics.StartClean{}), 10)
}

func TestTheSavedMapServesTheNextJobAndShortestWaysAfterARestart(t *testing.T) {
	s := up(t, scene(t, hall, "end: 3,2"), "--recheck", "none")
	expectRefusal(t, s.Ask(topics.GoToEnd{}), topics.CodeNotOnMap, "cleaning job")
	expectAllClean(t, s, s.Work(topics.StartClean{}), 11)
	s.Stop()

	s = s.Again()
	if state := s.Work(topics.GoToEnd{}); state.Pose.Cell != cell(3, 2) || moves(s, 0) != "wwawww" {
		t.Errorf("%s led to %v", moves(s, 0), state.Pose)
	}
	expectRefusal(t, s.Ask(topics.GoTo{X: new(2), Y: new(1)}), topics.CodeNotOnMap, "free cell")
	if state := s.Work(topics.GoTo{X: new(2), Y: new(0), Heading: new(grid.Up)}); truth(s, state).Pose.String() != "2,0 up" {
		t.Errorf("it went to %v", state.Pose)
	}
	expect(t, s.Work(topics.GoHome{}), topics.Idle, "")
	expectAllClean(t, s, s.Work(topics.StartClean{}), 11)
	if made := moves(s, 0); strings.Contains(made, "b") {
		t.Errorf("it bumped on a known map: %s", made)
	}
}
