// Package load runs many robots on one broker, and many jobs on one robot. All traffic stays on loopback.
package load

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/spazzino/spazzino/broker"
	"github.com/spazzino/spazzino/internal/platform/health"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
	"github.com/spazzino/spazzino/services/blinker"
	"github.com/spazzino/spazzino/services/clock"
	consolegateway "github.com/spazzino/spazzino/services/console-gateway"
	huemock "github.com/spazzino/spazzino/services/hue-mock"
	"github.com/spazzino/spazzino/services/onecellforward"
	"github.com/spazzino/spazzino/services/planner"
	robotadapter "github.com/spazzino/spazzino/services/robot-adapter"
	robotmind "github.com/spazzino/spazzino/services/robot-mind"
	"github.com/spazzino/spazzino/services/simulator"
	sonarbridge "github.com/spazzino/spazzino/services/sonar-bridge"
	"github.com/spazzino/spazzino/services/thermometer"
	"github.com/spazzino/spazzino/test/harness"
)

const (
	plannerReplicas = 2
	startingAtOnce  = 50
)

// fleet is a Mosquitto with our access rules, and in this process a console,
// planners, and nine services for each robot.
type fleet struct {
	t       testing.TB
	ctx     context.Context
	conn    services.Connection
	running sync.WaitGroup
	ready   atomic.Int32 // minds

	mosquitto        *harness.Process
	console, monitor string // URLs
	robots           []string
}

func newFleet(t testing.TB, robots int, world simulator.Config) *fleet {
	address := harness.FreeAddress(t)
	f := &fleet{t: t, conn: services.Connection{Broker: "tcp://" + address, Data: t.TempDir()}}
	f.startMosquitto(address)

	listener, err := net.Listen("tcp", "127.0.0.1:0")
	f.check(err)
	var m health.Monitor
	t.Cleanup(m.Serve(listener))
	t.Cleanup(f.running.Wait)
	f.ctx, f.monitor = m.Over(t.Context()), "http://"+listener.Addr().String()

	gateway, err := consolegateway.New(consolegateway.Config{Listen: "127.0.0.1:0", Data: f.conn.Data, AdminPassword: harness.Password})
	f.check(err)
	f.console = gateway.URL()
	f.start("fleet", gateway.Run)
	for range plannerReplicas {
		f.start("fleet", with(planner.Run, planner.Config{Fleet: true}))
	}
	for i := range robots {
		f.addRobot(fmt.Sprint("robot", i+1), world)
		testkit.Eventually(t, "the robots to be ready", func() bool { return len(f.robots)-int(f.ready.Load()) < startingAtOnce })
	}
	testkit.Eventually(t, "every service to be online", func() bool {
		_, err := health.Ask(f.ctx, listener.Addr().String())
		return err == nil && int(f.ready.Load()) == robots
	})
	return f
}

func (f *fleet) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fleet) startMosquitto(address string) {
	// Go raises the limit of open files for itself, but passes it on only once it has been set.
	var files syscall.Rlimit
	f.check(syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files))
	f.check(syscall.Setrlimit(syscall.RLIMIT_NOFILE, &files))
	config, err := broker.WriteMosquitto(broker.Config{Listen: address, Data: f.conn.Data}, nil)
	f.check(err)
	settings, err := os.ReadFile(config)
	f.check(err)
	// It would log thousands of connections.
	f.check(os.WriteFile(config, append([]byte("connection_messages false\nlog_type error\nlog_type information\n"), settings...), 0o600))
	f.mosquitto = harness.Launch(f.t, exec.Command(testkit.Program(f.t, "mosquitto"), "-c", config))
	f.mosquitto.Expect(`mosquitto version \S+ running`)
}

type service func(context.Context, services.Connection) error

func with[Config any](run func(context.Context, services.Connection, Config) error, cfg Config) service {
	return func(ctx context.Context, conn services.Connection) error { return run(ctx, conn, cfg) }
}

func (f *fleet) start(robot string, run service) {
	conn := f.conn
	conn.Robot = robot
	f.running.Go(func() {
		if err := run(f.ctx, conn); err != nil {
			f.t.Errorf("%s: %v", robot, err)
		}
	})
}

func (f *fleet) addRobot(name string, world simulator.Config) {
	room, err := simulator.New(world)
	f.check(err)
	for _, run := range []service{
		room.Run, onecellforward.Run, blinker.Run, huemock.Run,
		with(robotadapter.Run, robotadapter.Config{}), with(sonarbridge.Run, sonarbridge.Config{}),
		with(thermometer.Run, thermometer.Config{Celsius: 20}), with(clock.Run, clock.Config{}),
		with(robotmind.Run, robotmind.Config{Limits: topics.Limits{MaxTemperature: 25}, RecheckMovable: *recheck == "movable", OnReady: func() { f.ready.Add(1) }}),
	} {
		f.start(name, run)
	}
	f.robots = append(f.robots, name)
}
