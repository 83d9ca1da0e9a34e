//go:build unix

package guard

import (
	"bufio"
	"context"
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/robot/port"
	"github.com/spazzino/spazzino/internal/testkit"
)

func spec(address string) Spec {
	return Spec{Device: port.Device{Address: address}, Stop: [][]byte{[]byte("st"), []byte("op\n")}}
}

// TestMain lets the test program play both the guard and the process that it watches.
func TestMain(m *testing.M) {
	switch {
	case len(os.Args) == 3 && os.Args[1] == Command:
		os.Exit(Main(os.Args[2]))
	case len(os.Args) == 3 && os.Args[1] == "drive":
		conn, err := spec(os.Args[2]).Opener(os.Args[0])(context.Background())
		for ; err == nil; time.Sleep(port.BeatPeriod) {
			_, err = io.WriteString(conn, "go\n")
		}
		os.Exit(1)
	}
	m.Run()
}

// robot returns its address, and a function that waits for its one connection.
func robot(t *testing.T) (string, func() *bufio.ReadWriter) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	return listener.Addr().String(), func() *bufio.ReadWriter {
		conn, err := listener.Accept()
		if err != nil || conn.SetDeadline(time.Now().Add(testkit.Patience)) != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { conn.Close() })
		return bufio.NewReadWriter(bufio.NewReader(conn), bufio.NewWriter(conn))
	}
}

func await(t *testing.T, wire *bufio.ReadWriter, want string) {
	t.Helper()
	for line := ""; line != want; {
		var err error
		if line, err = wire.ReadString('\n'); err != nil {
			t.Fatalf("waiting for %q: %v", want, err)
		}
	}
}

func TestTheWheelsStopWhenTheProcessIsKilledOrFrozen(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		address, accept := robot(t)
		owner := exec.CommandContext(t.Context(), os.Args[0], "drive", address)
		if err := owner.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = owner.Wait() })
		wire := accept()
		await(t, wire, "go\n")
		if err := owner.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		await(t, wire, "stop\n")
	}
}

func TestBytesPassBothWaysAndClosingStops(t *testing.T) {
	address, accept := robot(t)
	conn, err := spec(address).Opener(os.Args[0])(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	wire := accept()
	if _, err := wire.WriteString("hello\n"); err != nil || wire.Flush() != nil {
		t.Fatal(err)
	}
	await(t, bufio.NewReadWriter(bufio.NewReader(conn), nil), "hello\n")
	if _, err := io.WriteString(conn, "go\n"); err != nil || conn.Close() != nil {
		t.Fatal(err)
	}
	if rest, err := io.ReadAll(wire); err != nil || !strings.HasPrefix(string(rest), "go\nstop\n") {
		t.Errorf("the robot got %q, %v", rest, err)
	}
}

func TestADeviceThatCannotBeOpenedIsNamed(t *testing.T) {
	missing := t.TempDir() + "/ttyUSB9"
	if _, err := spec(missing).Opener(os.Args[0])(t.Context()); err == nil || !strings.Contains(err.Error(), missing+" cannot be opened") {
		t.Errorf("got %v", err)
	}
}
