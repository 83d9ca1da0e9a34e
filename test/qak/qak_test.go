// Package qak tests qak-gateway from outside, as the courses' programs use it.
package qak

import (
	"bufio"
	"fmt"
	"net"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

type program struct {
	net.Conn
	t     *testing.T
	lines *bufio.Reader
}

func up(t *testing.T, args ...string) (s *harness.Suite, address string) {
	s = harness.Up(t, append(args, "--qak", "127.0.0.1:0")...)
	awaitOnline(s.Client, topics.QAKGateway)
	return s, s.Expect(`QAK: +(\S+)\n`)
}

// upOn runs a suite on a kind of broker that admits QAK programs, and returns the broker's address.
func upOn(t *testing.T, kind string, shared []string, args ...string) (string, *harness.Process) {
	data, address := t.TempDir(), harness.FreeAddress(t)
	shared = append(shared, "--data", data)
	if kind == harness.External {
		config, err := harness.Command(t, append([]string{"mosquitto", "--qak-peers", "--listen", address}, shared...)...).Output()
		if err != nil {
			t.Fatal(err)
		}
		harness.Launch(t, exec.Command(testkit.Program(t, "mosquitto"), "-c", strings.TrimSpace(string(config)))).Expect("running")
		args = append(args, "--broker", "tcp://"+address)
	} else {
		args = append(args, "--listen", address)
	}
	suite := harness.Start(t, slices.Concat([]string{"up", "--qak", "127.0.0.1:0"}, shared, args)...)
	suite.Expect("Broker:")
	return address, suite
}

func awaitOnline(c *harness.Client, services ...string) {
	for _, service := range services {
		harness.Next(c, 0, service, func(p topics.Presence) bool { return p.Service == service && p.Online })
	}
}

func dial(t *testing.T, address string) program {
	conn, err := net.Dial("tcp", address)
	if err == nil {
		err = conn.SetDeadline(time.Now().Add(testkit.Patience))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return program{conn, t, bufio.NewReader(conn)}
}

// ask sends a line, and checks how the answer begins.
func (p program) ask(line, answer string) {
	p.t.Helper()
	fmt.Fprintln(p, line)
	if got, err := p.lines.ReadString('\n'); !strings.HasPrefix(got, answer) {
		p.t.Fatalf("%.80s: got %q, %v, want %s", line, got, err, answer)
	}
}

func (p program) engage() {
	p.ask("msg(engage,request,cleaner,basicrobot,engage(cleaner,330),1)", "msg(engagedone,reply,engager,cleaner,engagedone(cleaner),")
}

func TestAProgramDrivesAndGoesOnAfterBadLines(t *testing.T) {
	t.Parallel()
	s, address := up(t, "--speed", "200")
	p := dial(t, address)
	p.ask("hello", "msg(error,reply,spazzino,none,error(malformed,")
	p.ask(strings.Repeat("x", 100_000), "msg(error,reply,spazzino,none,error(too_large,")
	p.engage()
	p.ask("msg(step,request,cleaner,basicrobot,step(350),2)", "msg(stepdone,reply,basicrobot,cleaner,stepdone(350),")
	p.ask("msg(getrobotstate,request,cleaner,basicrobot,getrobotstate(x),3)", "msg(robotstate,reply,robotpos,cleaner,robotstate(pos(0,1),DOWN),")
	s.MQTT.Publish("unibo/qak/basicrobot", 2, false, "msg(moverobot,request,cleaner,basicrobot,moverobot(0,0),4)")
	s.Find(0, "the reply", func(h harness.Heard) bool {
		return h.Topic == "unibo/qak/cleaner" && strings.Contains(string(h.Payload), "moverobotdone(ok)")
	})
	s.Stop()
}

func TestAProgramThatDisconnectsLeavesTheRobotAtRest(t *testing.T) {
	t.Parallel()
	s, address := up(t)
	p := dial(t, address)
	p.engage()
	fmt.Fprintf(p, "msg(doplan,request,cleaner,basicrobot,doplan(%s,350),2)\n", strings.Repeat("wllwll", 600))
	harness.Await(s.Client, "the plan", func(m topics.MindState) bool { return m.State == topics.Working })
	p.Close()
	if state := s.AwaitRest(); state.Reason != topics.CodeUser || state.Uncertain {
		t.Errorf("%+v", state)
	}
}

func TestThe2018MocksNeedNoAccountOnEitherBroker(t *testing.T) {
	for _, kind := range harness.Brokers {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			// No robot answers at this address. It shows that the mock clock also counts outside a simulated room.
			address, _ := upOn(t, kind, nil, "--driver", "wenv", "--driver-address", harness.FreeAddress(t), "--timezone", "UTC")
			mock := harness.Connect(t, "tcp://"+address, "", "")
			awaitOnline(mock, topics.QAKGateway, topics.RobotMind, topics.Clock, topics.Thermometer, topics.HueMock)
			willing := mqtt.NewClient(mqtt.NewClientOptions().AddBroker("tcp://"+address).SetWill("unibo/clienterrors", "error", 1, false))
			if token := willing.Connect(); token.Wait() && token.Error() != nil {
				t.Fatal(token.Error())
			}
			defer willing.Disconnect(0)
			for _, content := range []string{"sensorEvent(thermometer, 23.0)", "sensorEvent(clock, 36300)", "ctrlEvent(hueLamp,on)"} {
				id, _, _ := strings.Cut(content, "(")
				willing.Publish("unibo/qasys", 1, false, fmt.Sprintf("msg(%s,event,hw_mock,null,%s,1)", id, content))
			}
			harness.Await(mock, "23 °C", func(m topics.Temperature) bool { return *m.Celsius == 23 })
			harness.Await(mock, "10:05", func(m topics.Time) bool { return m.Time.UTC().Format("15:04") == "10:05" })
			harness.Next(mock, 0, "the lamp", func(m topics.HueMockState) bool { return m.On })
		})
	}
}

func TestCargoUsesAProductServiceOverQAK(t *testing.T) {
	t.Parallel()
	register, registerAddress := up(t, "--cargo")
	s, address := up(t, "--cargo", "--product-service", registerAddress)
	awaitOnline(register.Client, topics.Products)
	awaitOnline(s.Client, topics.Products, topics.Cargo)
	dial(t, registerAddress).ask(`msg(createProduct,request,me,productservice,product('{"productId":31,"name":"p31","weight":311}'),1)`,
		"msg(createdProduct,reply,execcreatedelete,me,productid(31),")
	dial(t, address).ask("msg(load_product,request,me,cargoservice,product(31),1)", "msg(loadedProduct,reply,cargoservice,me,slot(1),")
	s.Do(topics.CreateProduct{Product: topics.Product{ID: 2, Name: "Caffè", Weight: 1}})
	s.Do(topics.DeleteProduct{ID: 31})
	harness.Await(s.Client, "the list", func(l topics.ProductList) bool { return len(l.Products) == 1 && l.Products[0].Name == "Caffè" })
	register.Stop()
	if reply := s.Ask(topics.LoadProduct{Product: 2}); reply.Code != topics.CodeFault || !strings.Contains(reply.Error, registerAddress) {
		t.Errorf("%+v", reply)
	}
}
