package operation

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/spazzino/spazzino/internal/platform/secrets"
	"github.com/spazzino/spazzino/internal/platform/store"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

// expect runs the program to its end.
func expect(t *testing.T, code int, pattern string, args ...string) {
	t.Helper()
	cmd := harness.Command(t, args...)
	printed, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code || !regexp.MustCompile(pattern).Match(printed) {
		t.Errorf("%q: want code %d and %q, got %d and\n%s", args, code, pattern, cmd.ProcessState.ExitCode(), printed)
	}
}

func TestUpHasOneEndpointForHealthAndMetrics(t *testing.T) {
	t.Parallel()
	s := harness.Up(t, "--room", harness.File(t, "room.yaml", closet), "--speed", "50", "--monitor", ":0")
	s.Work(topics.StartClean{})
	harness.Connect(t, s.Broker, "", "").Send(topics.StartClean{})
	mark := s.Mark()
	s.Publish(topics.GoTo{}.Topic(), "nonsense", false)
	harness.Next(s.Client, mark, "the refusal", func(topics.Notice) bool { return true })
	s.Until("the broker to count its refusal", func() bool { return harness.Metric(t, s.Monitor(), "spazzino_broker_refusals_total") == 1 })

	for pattern, want := range map[string]float64{
		`spazzino_cleaned_cells\{robot="robot1"`: 6, `spazzino_state\S*state="finished"`: 1, `spazzino_state`: 1,
		`spazzino_commands_refused_total`: 1, `spazzino_connected\S*"robot-mind"`: 1,
	} {
		if got := harness.Metric(t, s.Monitor(), pattern); got != want {
			t.Errorf("%s is %g, not %g", pattern, got, want)
		}
	}
	address := s.Monitor()[len("http://"):]
	expect(t, 0, `(?s)broker: ok.*robot-mind: ok`, "health", "--monitor", address)
	expect(t, 1, `already in use.*--monitor`, "clock", "--broker", s.Broker, "--monitor", address)
}

func TestHealthAndDoctorFollowTheServices(t *testing.T) {
	t.Parallel()
	c := harness.PlanCluster(t, harness.Embedded)
	doctor := func(code int, pattern string, args ...string) {
		t.Helper()
		expect(t, code, pattern, append([]string{"doctor", "--broker", c.Via, "--data", c.Data}, args...)...)
	}
	planner := harness.Start(t, "planner", "--fleet", "--robot", "fleet", "--broker", c.Via, "--data", c.Data, "--monitor", ":0")
	health := []string{"health", "--monitor", planner.Monitor()[len("http://"):]}
	planner.Expect(`cannot use the broker`)
	expect(t, 1, `planner: not connected to the broker`, health...)

	c.StartBroker()
	c.Client = harness.Operator(t, c.Via, c.Data)
	planner.Expect(`INF online`)
	expect(t, 0, `planner: ok`, health...)
	doctor(1, `problem +robot1 +No service of this robot.*--robot: fleet`)

	core := []string{topics.RobotMind, topics.OneCellForward, topics.RobotAdapter, topics.Simulator, topics.SonarBridge, topics.Clock}
	for _, service := range core {
		c.Start(service)
	}
	c.AwaitOnline(0, core...)
	harness.Await(c.Client, "the mind to miss only the temperature", func(s topics.MindState) bool {
		return s.Hindrance != nil && s.Hindrance.Code == topics.CodeTemperature
	})
	doctor(1, `(?s)ok +planner +Online, for the fleet.*problem +robot1 .*Check the thermometer`)
	c.Start(topics.Thermometer)
	c.AwaitInformed()
	doctor(0, `"healthy":true`, "--json")

	mark := c.Mark()
	c.Services[topics.Simulator].Kill()
	harness.Next(c.Client, mark, "the adapter to notice", func(s topics.RobotState) bool { return !s.Ready })
	doctor(1, `(?s)problem +robot-adapter +Online, but without its robot.*problem +simulator +Offline`)
	if moves := harness.Since[topics.MoveRobot](c.Client, 0); slices.ContainsFunc(moves, func(m topics.MoveRobot) bool { return m.Move != topics.MoveLook }) {
		t.Errorf("the robot was moved: %v", moves)
	}
}

func TestDoctorFindsWhatIsWrongWithDataAndBroker(t *testing.T) {
	t.Parallel()
	address, data := harness.FreeAddress(t), t.TempDir()
	harness.Mosquitto(t, address, "acl_file "+harness.File(t, "acl", "topic readwrite #\nuser operator\ntopic read #\n"))
	client := harness.Connect(t, "tcp://"+address, "", "")
	client.Publish(topics.StartClean{}.Topic(), "{}", true)
	client.Publish("notice/clock", `{"text":"red \u001b[31m alert","time":"2999-01-01T00:00:00Z"}`, true)
	client.Publish("presence/planner", `{"online":true}`, true)
	harness.Await(client, "the broker to have it all", func(topics.Presence) bool { return true })
	doctor := []string{"doctor", "--broker", "tcp://" + address, "--data", data}
	expect(t, 1, `(?s)A command is retained on \S+startClean.*onecellforward +Not connected.*planner +Online, but it does not answer.*red +\[31m alert`, doctor...)

	must(secrets.Ensure(data, topics.Operator))
	database := store.Path(data, topics.RobotMind, "robot1")
	for _, err := range []error{os.Chmod(secrets.Path(data, topics.Operator), 0o644), os.Mkdir(filepath.Dir(database), 0o700), os.WriteFile(database, []byte("no database at all, but text"), 0o600)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	expect(t, 1, `(?s)robot1.db is damaged.*chmod 600.*lets us read but not publish`, doctor...)
}

func TestABackupOfARunningRobotComesBackWithAnUncertainPose(t *testing.T) {
	t.Parallel()
	room, archive, restored := harness.File(t, "room.yaml", closet), filepath.Join(t.TempDir(), "backup.tar.gz"), t.TempDir()
	s := harness.Up(t, "--room", room, "--speed", "50")
	s.Work(topics.StartClean{})
	expect(t, 0, `console-gateway/\S+\.db, robot-mind/robot1.db and \d+ passwords`, "backup", archive, "--data", s.Data)
	expect(t, 2, `overwrites nothing`, "backup", archive, "--data", s.Data)
	expect(t, 1, `is running: stop it`, "restore", archive, "--replace", "--data", s.Data)
	s.Stop()
	expect(t, 1, `give --replace`, "restore", archive, "--data", s.Data)
	expect(t, 2, `nothing was changed`, "restore", room, "--data", restored)
	expect(t, 0, `Restored`, "restore", archive, "--data", restored)

	again := harness.Up(t, "--room", room, "--speed", "50", "--data", restored)
	harness.Connect(t, again.Broker, topics.Operator, must(secrets.Read(s.Data, topics.Operator)))
	if reply := again.Ask(topics.StartClean{}); reply.Code != topics.CodeUncertain {
		t.Fatalf("Start after a restore: %+v", reply)
	}
	again.Do(topics.ConfirmPose{})
	if state := again.Work(topics.StartClean{}); state.State != topics.Finished || !state.Mapped {
		t.Errorf("the job after a restore: %+v", state)
	}
}
