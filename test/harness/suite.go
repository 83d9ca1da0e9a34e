package harness

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/spazzino/spazzino/internal/platform/secrets"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Suite is a running `spazzino up`, and a client on its broker.
type Suite struct {
	*Process
	*Client
	Data, Broker string

	args []string
}

// Up runs `spazzino up` on free ports, with a new data folder unless --data is given, and waits until it is ready.
func Up(t testing.TB, args ...string) *Suite {
	t.Helper()
	if !slices.Contains(args, "--data") {
		args = append(args, "--data", t.TempDir())
	}
	if !slices.Contains(args, "--broker") && !slices.Contains(args, "--listen") {
		args = append(args, "--listen", "127.0.0.1:0")
	}
	s := &Suite{Process: Start(t, append([]string{"up"}, args...)...), Data: args[slices.Index(args, "--data")+1], args: args}
	s.Broker = s.Expect(`Broker: +(\S+)\n`)
	s.Client = Operator(t, s.Broker, s.Data)
	if i := slices.Index(args, "--robot"); i >= 0 {
		s.Robot = args[i+1]
	}
	s.AwaitInformed()
	return s
}

// Again runs the same command on the same data, once this one has ended.
func (s *Suite) Again() *Suite {
	s.Process.t.Helper()
	return Up(s.Process.t, s.args...)
}

// Console returns the console's URL.
func (s *Suite) Console() string { return s.Expect(`Console: +(\S+)`) }

// Operator connects with the operator's account if the data folder has one, and else with none.
func Operator(t testing.TB, broker, data string) *Client {
	t.Helper()
	password, err := secrets.Read(data, topics.Operator)
	if err != nil {
		return Connect(t, broker, "", "")
	}
	return Connect(t, broker, topics.Operator, password)
}

// File writes a file for a test, and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

var hosts atomic.Int32

// FreeAddress returns an address on which nothing listens, for a server that
// must come back on the same one. Each has a loopback host of its own, so that
// no other test can take the port meanwhile.
func FreeAddress(t testing.TB) string {
	t.Helper()
	host := fmt.Sprintf("127.%d.%d.%d", 1+os.Getpid()/250%250, os.Getpid()%250, 1+hosts.Add(1)%250)
	listener, err := net.Listen("tcp", host+":0")
	if err != nil {
		listener, err = net.Listen("tcp", "127.0.0.1:0") // macOS has only the one
	}
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

// Mosquitto runs an open Mosquitto on an address, with further lines of configuration, and waits until it listens.
func Mosquitto(t testing.TB, address string, lines ...string) *Process {
	t.Helper()
	host, port, _ := net.SplitHostPort(address)
	config := fmt.Sprintf("listener %s %s\nallow_anonymous true\nset_tcp_nodelay true\nuser root\n", port, host)
	for _, line := range lines {
		config += line + "\n"
	}
	p := Launch(t, exec.Command(testkit.Program(t, "mosquitto"), "-c", File(t, "mosquitto.conf", config)))
	p.Expect(`mosquitto version \S+ running`)
	return p
}
