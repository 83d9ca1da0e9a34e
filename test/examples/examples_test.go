// Package examples runs the programs of docs/extending.md and docs/own-base.md.
package examples

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

var examples = filepath.Join(testkit.Root(), "examples")

// build compiles an example outside the workspace, as a course's own module would be.
func build(t *testing.T, name string) string {
	program, modules := filepath.Join(t.TempDir(), name), t.TempDir()
	// A copy of go.mod may follow an upgrade of the root module's dependencies.
	for to, from := range map[string]string{"go.mod": filepath.Join(examples, "go", "go.mod"), "go.sum": filepath.Join(testkit.Root(), "go.sum")} {
		text, err := os.ReadFile(from)
		if err != nil || os.WriteFile(filepath.Join(modules, to), text, 0o600) != nil {
			t.Fatal("copying", from, err)
		}
	}
	compile := exec.Command("go", "build", "-mod=mod", "-modfile", filepath.Join(modules, "go.mod"), "-o", program, "./"+name)
	compile.Dir, compile.Env = filepath.Join(examples, "go"), append(os.Environ(), "GOWORK=off")
	if output, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return program
}

// house is a running `spazzino up`.
type house struct {
	*harness.Client
	t            *testing.T
	data, broker string
}

func up(t *testing.T, args ...string) house {
	h := house{t: t, data: t.TempDir()}
	h.broker = harness.Start(t, append([]string{"up", "--data", h.data, "--listen", "127.0.0.1:0"}, args...)...).Expect(`Broker: +(\S+)\n`)
	h.Client = harness.Operator(t, h.broker, h.data)
	return h
}

// launch makes a service's account, and runs its program until that is online.
func (h house) launch(service string, command ...string) *harness.Process {
	if output, err := harness.Command(h.t, "credentials", service, "--new", "--data", h.data).CombinedOutput(); err != nil {
		h.t.Fatalf("%v\n%s", err, output)
	}
	cmd, mark := exec.Command(command[0], command[1:]...), h.Mark()
	cmd.Env = append(os.Environ(), "SPAZZINO_BROKER="+h.broker, "SPAZZINO_DATA="+h.data, "SPAZZINO_ROBOT=robot1")
	p := harness.Launch(h.t, cmd)
	harness.Next(h.Client, mark, service+" to be online", func(p topics.Presence) bool { return p.Service == service && p.Online })
	h.AwaitInformed()
	return p
}

func TestTheMissionWalksTheBoundaryAndOutlivesItsProgram(t *testing.T) {
	t.Parallel()
	boundary := build(t, "boundary")
	h := up(t, "--speed", "10", "--room", harness.File(t, "room.yaml", "map: |\n  r111\n  1111\n  1111\n"))
	first := h.launch("boundary", boundary)
	h.Do(topics.StartMission{Service: "boundary"})
	harness.Await(h.Client, "a step", func(s topics.MindState) bool { return s.Pose.Y > 0 })
	first.Kill()
	if state := h.AwaitRest(); state.Paused != topics.OutsideMission || !strings.Contains(state.Detail, "boundary is offline") {
		t.Fatalf("%+v", state)
	}

	h.launch("boundary", boundary)
	if state := h.Work(topics.StartMission{}); state.State != topics.Finished {
		t.Fatalf("%+v", state)
	}
	harness.Await(h.Client, "the ten cells along the wall, and not the two within", func(s topics.SimulatorState) bool { return !s.Moving && s.Cleaned == 10 })
	harness.Await(h.Client, "the job in the history", func(past topics.History) bool { return len(past.Jobs) == 1 && past.Jobs[0].Outcome == topics.Finished })
}

func TestTheDriverCleansItsRoom(t *testing.T) {
	t.Parallel()
	driver := build(t, "driver")
	h := up(t, "--without", "robot-adapter", "--recheck", "none")
	h.launch(topics.RobotAdapter, driver)
	h.Do(topics.ConfirmPose{})
	h.Do(topics.StartClean{})
	harness.Await(h.Client, "a step", func(s topics.MindState) bool { return s.Cleaned > 1 })
	if state := h.Work(topics.StopWork{}); state.Reason != topics.CodeUser {
		t.Fatalf("%+v", state)
	}
	if state := h.Work(topics.StartClean{}); state.State != topics.Finished || state.Cleaned != 6 {
		t.Errorf("%+v", state)
	}
}

func TestARoutineRingsThePythonChime(t *testing.T) {
	t.Parallel()
	pythons := []string{"/usr/bin/python3", "python3"} // Debian's paho is for the system's Python
	i := slices.IndexFunc(pythons, func(python string) bool { return exec.Command(python, "-c", "import paho.mqtt").Run() == nil })
	if i < 0 {
		t.Skip("needs Python with paho-mqtt")
	}
	h := up(t, "--speed", "10")
	chime := h.launch("chime", pythons[i], filepath.Join(examples, "python", "chime.py"))
	output, err := harness.Command(t, "golog", "run", filepath.Join(examples, "python", "chime.pl"), "--broker", h.broker, "--data", h.data).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	chime.Expect(`^ding ding \n$`)
	if said := harness.Next(h.Client, 0, "its message", func(topics.RoutineMessage) bool { return true }); said.Text != "heard" {
		t.Errorf("it said %q", said.Text)
	}
}
