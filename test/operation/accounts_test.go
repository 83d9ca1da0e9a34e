package operation

import (
	"path/filepath"
	"strings"
	"testing"

	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

func TestARobotWorksOverTLSWithOnlyItsOwnAccounts(t *testing.T) {
	t.Parallel()
	house, robot := t.TempDir(), t.TempDir()
	broker := harness.Start(t, "broker", "--data", house, "--listen", "127.0.0.1:0", "--listen-tls", "127.0.0.1:0")
	encrypted, plain := broker.Expect(`TLS is on (\S+)`), broker.Expect(`url=(\S+)\n`)
	expect(t, 0, `robot-mind@hall`, "credentials", "--data", house, "--list", "--for-robot", "hall", "--copy-to", robot)

	connection := []string{"--robot", "hall", "--data", robot, "--broker", encrypted, "--broker-ca", filepath.Join(house, "tls", "ca.pem")}
	harness.Start(t, append([]string{"up", "--room", harness.File(t, "room.yaml", closet), "--speed", "50"}, connection...)...)
	owner := harness.Operator(t, plain, house)
	owner.Robot = "hall"
	owner.AwaitInformed()
	if state := owner.Work(topics.StartClean{}); state.State != topics.Finished || strings.Contains(broker.Output(), "refused") {
		t.Errorf("%+v", state)
	}
	expect(t, 0, `ok +robot-mind`, append([]string{"doctor"}, connection...)...)
	expect(t, 1, `give the certificate of its authority`, "doctor", "--data", robot, "--broker", encrypted)

	mind, _ := harness.Command(t, "credentials", "robot-mind@hall", "--data", house).Output()
	stray := harness.Connect(t, plain, "robot-mind@hall", strings.Fields(string(mind))[3])
	stray.Robot = "den"
	stray.Send(topics.MoveRobot{Move: topics.MoveForward})
	broker.Expect(`refused a publish.*account=robot-mind@hall.*spazzino/den/`)
}

func TestUpAwaitsAServiceThatIsLeftOut(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	expect(t, 2, `--without "planer".*runs only blinker`, "up", "--without", "planer", "--data", data)
	up := harness.Start(t, "up", "--without", "onecellforward,console-gateway", "--listen", "127.0.0.1:0", "--data", data)
	connection := []string{"--data", data, "--broker", up.Expect(`(?s)is ready.*Awaits: +your own onecellforward.*Broker: +(\S+)\n`)}
	expect(t, 1, `(?s)note +console-gateway +Awaited.*problem +onecellforward +Awaited.*credentials onecellforward`, append([]string{"doctor"}, connection...)...)

	harness.Start(t, append([]string{"onecellforward"}, connection...)...)
	harness.Operator(t, connection[3], data).AwaitInformed()
	expect(t, 0, `ok +onecellforward +Online`, append([]string{"doctor"}, connection...)...)
}
