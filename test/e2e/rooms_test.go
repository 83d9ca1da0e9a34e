// Package e2e tests the behaviour of the whole program, through a real broker.
package e2e

import (
	"strings"
	"testing"

	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

// The rooms: r is the robot, 1 floor and X an obstacle.
const (
	hall     = "r111 11X1 1111"
	twoRooms = "r1X11 11111 11X11"
	// corridor is long enough that a job in it outlasts any test.
	corridor = "r 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1"
)

func scene(t testing.TB, rows string, more ...string) string {
	return harness.File(t, "room.yaml", "map: |\n  "+strings.Join(strings.Fields(rows), "\n  ")+"\n"+strings.Join(more, "\n"))
}

// up runs the suite in parallel with other tests, at speed 200 unless told otherwise.
func up(t *testing.T, room string, args ...string) *harness.Suite {
	t.Helper()
	t.Parallel()
	return harness.Up(t, append([]string{"--room", room, "--speed", "200"}, args...)...)
}

func expect(t *testing.T, got topics.MindState, state topics.Activity, reason topics.Code) {
	t.Helper()
	if got.State != state || got.Reason != reason || (got.Detail == "") != (reason == "") {
		t.Fatalf("got %+v, want %s %s", got, state, reason)
	}
}

func expectRefusal(t *testing.T, reply topics.Reply, code topics.Code, remedy string) {
	t.Helper()
	if reply.OK || reply.Code != code || !strings.Contains(reply.Error, remedy) {
		t.Fatalf("got %+v, want %s and %q", reply, code, remedy)
	}
}

// truth waits until the simulator shows the robot at rest where the mind has it.
func truth(s *harness.Suite, state topics.MindState) topics.SimulatorState {
	cleaned := state.Cleaned // tells the end of a job from an earlier visit to the same pose
	if state.Mission == "goto" {
		cleaned = 0
	}
	return harness.Await(s.Client, "the simulator to agree with "+state.Pose.String(), func(sim topics.SimulatorState) bool {
		return !sim.Moving && sim.Pose == state.Pose && sim.Cleaned >= cleaned
	})
}

// expectAllClean checks a finished job against the simulator's own count.
func expectAllClean(t *testing.T, s *harness.Suite, state topics.MindState, cells int) {
	t.Helper()
	expect(t, state, topics.Finished, "")
	if sim := truth(s, state); state.Cleaned != cells || sim.Cleaned != cells || sim.Reachable != cells {
		t.Fatalf("the mind claims %d cells, and the simulator %d of %d; want %d", state.Cleaned, sim.Cleaned, sim.Reachable, cells)
	}
}

func jobMap(s *harness.Suite) *grid.Map {
	m, _ := harness.Latest[topics.MindMap](s.Client)
	return m.Map
}

// moves returns what the simulated robot was told to do since a mark, with b for each contact.
func moves(s *harness.Suite, mark int) string {
	// The broker may hand us an answer later than the move that follows it, so they are paired by ref.
	blocked := map[string]bool{}
	for _, r := range harness.Since[topics.Reply](s.Client, mark) {
		if r.To == topics.RobotAdapter && r.Moved != nil && r.Moved.Outcome == topics.OutcomeObstacle {
			blocked[r.Ref] = true
		}
	}
	var made []byte
	for _, d := range harness.Since[topics.Drive](s.Client, mark) {
		if d.Move.Drives() && blocked[d.Ref] {
			made = append(made, grid.Bump)
		} else if d.Move.Drives() || d.Move.Turns() {
			made = append(made, d.Move[0])
		}
	}
	return strings.ReplaceAll(string(made), "bs", "b")
}

func cell(x, y int) grid.Cell { return grid.Cell{X: x, Y: y} }

func setObstacle(s *harness.Suite, x, y int, blocked bool) {
	s.Do(topics.SetObstacle{X: &x, Y: &y, Blocked: blocked})
}
