// Package formats checks that what earlier releases stored still opens whole.
//
// Each archive in testdata is a backup with every kind of stored data. Never
// change one. When a format changes, add another:
//
//	go test ./test/formats -sample format-2
package formats

import (
	"flag"
	"net"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spazzino/spazzino/internal/home/lamp/hue"
	"github.com/spazzino/spazzino/internal/home/lamp/hue/huetest"
	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/users"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

var sample = flag.String("sample", "", "make a new sample of this name from today's formats")

var (
	settings = topics.Settings{
		Limits:    topics.Limits{MaxTemperature: 28, Window: "00:00-24:00", Timezone: "Europe/Rome"},
		Schedules: []topics.Schedule{{Days: []string{"sun"}, At: "03:17", Rooms: []string{"Salò"}, Off: true}},
		Map:       "home", Maps: []string{"home"},
		Rooms: []topics.Area{{Name: "Salò", To: grid.Cell{X: 1, Y: 1}}},
		NoGo:  []topics.Area{{Name: "Bowl", From: grid.Cell{X: 3, Y: 2}, To: grid.Cell{X: 3, Y: 2}}},
	}
	oil     = topics.Product{ID: 31, Name: "Olive oil", Weight: 120}
	routine = topics.Program{Files: []topics.ProgramFile{{
		Name: "wait.pl", Text: "primitive_action(wait). primitive_action(send_message(_)). poss(_, _). proc(p, wait : send_message(done)).",
	}}}
)

// robots each have a job of one mission, which leave stops half done and check finishes.
var robots = map[string]struct {
	leave, check func(*testing.T, *harness.Suite)
}{
	"clean": {
		func(_ *testing.T, s *harness.Suite) {
			s.Do(topics.SetLimits{MaxTemperature: &settings.Limits.MaxTemperature, Window: &settings.Limits.Window, Timezone: &settings.Limits.Timezone})
			s.Do(topics.SetSchedules{Schedules: settings.Schedules})
			s.Do(topics.SetAreas{Rooms: &settings.Rooms, NoGo: &settings.NoGo})
			s.Work(topics.StartClean{})
			s.Do(topics.StartClean{})
			harness.Await(s.Client, "progress", func(state topics.MindState) bool { return state.Cleaned > 2 })
		},
		func(t *testing.T, s *harness.Suite) {
			stored, _ := harness.Latest[topics.Settings](s.Client)
			history, _ := harness.Latest[topics.History](s.Client)
			if diff := cmp.Diff(settings, stored); diff != "" || len(history.Jobs) != 2 || history.Jobs[1].Cleaned != 10 {
				t.Errorf("%s\nthe history: %+v", diff, history)
			}
			var job topics.JobRoute
			if err := s.Do(topics.GetJob{ID: 1}).ResultInto(&job); err != nil || job.Route.Count(grid.Bump) == 0 {
				t.Errorf("the first job's route: %+v, %v", job, err)
			}
			if state := s.Work(topics.StartClean{}); state.State != topics.Finished || !state.Mapped || state.Cleaned != 10 {
				t.Errorf("%+v", state)
			}
		},
	},
	"explore": {
		func(_ *testing.T, s *harness.Suite) {
			s.Do(topics.StartExplore{Return: topics.ReturnShortest})
			harness.Await(s.Client, "progress", func(state topics.MindState) bool { return state.Cleaned > 2 })
		},
		func(t *testing.T, s *harness.Suite) {
			state := s.Work(topics.StartExplore{})
			if view, _ := state.View.(map[string]any); state.State != topics.Finished || state.Cleaned != 11 || view["return"] != topics.ReturnShortest {
				t.Errorf("%+v", state)
			}
		},
	},
	"routine": {
		func(_ *testing.T, s *harness.Suite) { s.Do(topics.StartRoutine{Program: routine}) },
		func(t *testing.T, s *harness.Suite) {
			s.Do(topics.StartRoutine{})
			if state := s.Work(topics.TellRoutine{Text: "go on"}); state.State != topics.Finished {
				t.Errorf("%+v", state)
			}
		},
	},
	"haul": {
		func(_ *testing.T, s *harness.Suite) {
			s.Do(topics.CreateProduct{Product: oil})
			s.Do(topics.LoadProduct{Product: oil.ID})
			harness.Await(s.Client, "the robot to wait", func(c topics.CargoState) bool { return len(c.Queue) == 1 && c.Queue[0].Phase == topics.PhaseWaiting })
		},
		func(t *testing.T, s *harness.Suite) {
			s.Do(topics.SetPort{Auto: new(true)})
			harness.Await(s.Client, "the port's sonar", func(c topics.CargoState) bool { return c.Held == nil })
			s.Do(topics.ResumeLoading{})
			hold := harness.Await(s.Client, "the load", func(c topics.CargoState) bool { return len(c.Recent) == 1 })
			if register, _ := harness.Latest[topics.ProductList](s.Client); hold.Weight != oil.Weight || !slices.Equal(register.Products, []topics.Product{oil}) {
				t.Errorf("%+v, %+v", hold, register)
			}
		},
	},
}

func up(t *testing.T, data, robot, speed string) *harness.Suite {
	args := []string{"--data", data, "--robot", robot, "--speed", speed}
	if robot == "haul" {
		return harness.Up(t, append(args, "--cargo")...)
	}
	return harness.Up(t, append(args, "--room", harness.File(t, "hall.txt", "r111\n11X1\n1111\n"), "--recheck", "none")...)
}

func succeed(t *testing.T, p *harness.Process) {
	t.Helper()
	if code := p.Wait(); code != 0 {
		t.Fatalf("exit code %d", code)
	}
}

func makeSample(t *testing.T, path string) {
	data := t.TempDir()
	for name, robot := range robots {
		s := up(t, data, name, "10")
		robot.leave(t, s)
		s.Stop()
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	bridge := huetest.New()
	go bridge.Serve(listener) //nolint:errcheck // it ends with the listener
	bridge.Press()
	succeed(t, harness.Start(t, "hue", "pair", listener.Addr().String(), "--lamp", "Desk", "--data", data))
	if err := os.RemoveAll(filepath.Join(data, "secrets")); err != nil {
		t.Fatal(err)
	}
	succeed(t, harness.Start(t, "backup", path, "--data", data))
}

func TestEverySampleOpensWhole(t *testing.T) {
	folder, _ := filepath.Abs("testdata")
	if *sample != "" {
		makeSample(t, filepath.Join(folder, *sample+".tar.gz"))
	}
	archives, _ := filepath.Glob(filepath.Join(folder, "*.tar.gz"))
	if len(archives) == 0 {
		t.Fatal("there are no samples")
	}
	for _, archive := range archives {
		data := t.TempDir()
		succeed(t, harness.Start(t, "restore", archive, "--data", data))
		checkUsersAndPairing(t, data)
		for name, robot := range robots {
			t.Run(filepath.Base(archive)+"/"+name, func(t *testing.T) {
				s := up(t, data, name, "200")
				if state := s.AwaitRest(); state.Paused != name || state.Reason != topics.CodeUncertain {
					t.Fatalf("%+v", state)
				}
				s.Do(topics.ConfirmPose{})
				robot.check(t, s)
			})
		}
	}
}

func checkUsersAndPairing(t *testing.T, data string) {
	accounts, err := users.Open(data)
	if err != nil {
		t.Fatal(err)
	}
	defer accounts.Close()
	if _, err := accounts.Verify(users.Admin, harness.Password); err != nil {
		t.Errorf("logging in: %v", err)
	}
	docs, err := store.OpenFile(store.Path(data, topics.HueAdapter, "robot1"))
	if err != nil {
		t.Fatal(err)
	}
	defer docs.Close()
	var pairing hue.Pairing
	if _, err := docs.Get("pairing", &pairing); err != nil || pairing.LampName != "Desk" || pairing.Key == "" {
		t.Errorf("the pairing with %q: %v", pairing.LampName, err)
	}
}
