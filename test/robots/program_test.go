package robots

import (
	"io"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/internal/robot/driver/drivertest"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

func TestSimulatorServesACourseWithNothingElse(t *testing.T) {
	t.Parallel()
	cmd := harness.Command(t, "simulator", "--room", harness.File(t, "sceneConfig.js", drivertest.Scene2024), "--speed", "50", "--wenv", ":0", "--virtualrobot", ":0")
	simulator := harness.Launch(t, cmd)
	response, err := http.Post(simulator.Expect(`(http://127\.0\.0\.1:\S+)\n`), "application/json", strings.NewReader(`{"robotmove":"moveForward","time":3000}`))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if body, _ := io.ReadAll(response.Body); string(body) != `{"endmove":"false","move":"moveForward-collision"}` {
		t.Errorf("it answered %s", body)
	}
	simulator.Stop()
	if files, _ := os.ReadDir(cmd.Dir); len(files) > 0 {
		t.Errorf("it made %v", files)
	}
}

func TestDriversWaitForTheirSimulatorAndFindItAgain(t *testing.T) {
	for _, name := range []string{"wenv", "virtualrobot"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			address, data := harness.FreeAddress(t), t.TempDir()
			up := harness.Start(t, "up", "--listen", "127.0.0.1:0", "--data", data, "--driver", name, "--driver-address", address)
			client := harness.Operator(t, up.Expect(`Broker: +(\S+)\n`), data)
			for range 2 {
				harness.Await(client, "the remedy", func(s topics.RobotState) bool { return !s.Ready && strings.Contains(s.Problem, "Start it") })
				simulator := harness.Start(t, "simulator", "--"+name, address)
				harness.Await(client, "the robot", func(s topics.RobotState) bool { return s.Ready && s.Driver == name })
				if reply := client.Do(topics.MoveRobot{Move: topics.MoveLeft}); reply.Moved.Outcome != topics.OutcomeDone {
					t.Errorf("%+v", reply.Moved)
				}
				simulator.Kill()
			}
			up.Stop()
		})
	}
}
