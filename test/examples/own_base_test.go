package examples

import (
	"io"
	"net"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/platform/secrets"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

func TestTheOwnBaseFollowsAnOrderAndStopsWithoutAnother(t *testing.T) {
	t.Parallel()
	firmware := filepath.Join(t.TempDir(), "own-base")
	if output, err := exec.Command("go", "build", "-C", examples, "-o", firmware, "./own-base").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	h := up(t, "--driver", "mqtt", "--diameter", "0.2", "--wheel-base", "0.115", "--lidar", harness.FreeAddress(t))
	password, _ := secrets.Read(h.data, topics.Operator)
	harness.Launch(t, exec.Command(firmware, "-broker", h.broker, "-u", topics.Operator, "-P", password, "-motors", listener.Addr().String()))
	harness.Await(h.Client, "the adapter to find the base", func(s topics.RobotState) bool { return s.Ready })
	board, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer board.Close()
	_ = board.SetReadDeadline(time.Now().Add(testkit.Patience)) // if this fails, so does the read
	await := func(speeds string) {
		for command := make([]byte, 10); string(command) != "\xff\x55\x07\x00\x02\x05"+speeds; {
			if _, err := io.ReadFull(board, command); err != nil {
				t.Fatalf("waiting for the speeds %x: %v", speeds, err)
			}
		}
	}
	h.Publish(topics.Wheels{}.Topic(), `{"left":0.1,"right":0.2}`, false)
	await("\x9c\xff\x96\x00") // -100 and 150, since the left motor is mirrored
	await("\x00\x00\x00\x00")
}
