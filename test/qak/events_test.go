package qak

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

// observe runs libcoap's client, which prints each text of a resource on a line.
func observe(t *testing.T, address, path string) *harness.Process {
	return harness.Launch(t, exec.Command(testkit.Program(t, "coap-client-notls"), "-a", "127.0.0.1", "-w", "-s", "600", "-B", "600", "coap://"+address+path))
}

func TestTheCargoStudysEventsUseTheirOwnTopicOnEitherBroker(t *testing.T) {
	for _, kind := range harness.Brokers {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			address, suite := upOn(t, kind, []string{"--qak-events", "cargoevents"}, "--cargo", "--speed", "20", "--qak-coap", ":0")
			mock := harness.Connect(t, "tcp://"+address, "", "")
			awaitOnline(mock, topics.QAKGateway, topics.Cargo)
			page := observe(t, suite.Expect(`CoAP: +(127\.0\.0\.1:\d+)\n`), "/ctx_cargo/hold_observer")
			page.Expect(`hold_state\(slots:1=false;.*led:Spento`)

			mock.MQTT.Publish("cargoevents", 2, false, "msg(sonar_error,event,sonar_test,none,sonar_error(errore),1)")
			mock.Find(0, "the LED", func(h harness.Heard) bool {
				return h.Topic == "cargoevents" && strings.HasPrefix(string(h.Payload), "msg(led_changed,event,spazzino,none,led_changed(Acceso),")
			})
			page.Expect("led:Acceso")
		})
	}
}

func TestABoundaryWalkerObservesTheRobot(t *testing.T) {
	t.Parallel()
	s, address := up(t, "--speed", "200", "--qak-coap", ":0")
	coap := s.Expect(`CoAP: +(\S+)\n`)
	robot, position := observe(t, coap, "/ctxbasicrobot/basicrobot"), observe(t, coap, "/ctxbasicrobot/robotpos")
	robot.Expect(`basicrobot\(createdtobediscared\)|sonar\(`)
	position.Expect(`RobotPos=\(0,0\)`)
	p := dial(t, address)
	p.engage()
	p.ask("msg(step,request,cleaner,basicrobot,step(335),2)", "msg(stepdone,")
	p.ask("msg(cmd,request,cleaner,basicrobot,cmd(s),3)", "msg(cmddone,")
	robot.Expect(`(?s)step\(335\)\n.*stepDone\(335\)\n.*moveactivated\(s\)\n.*sonar\(-?\d+\)\n`)
	position.Expect(`RobotPos=\(0,1\) direction=DOWN`)
	s.Stop()
}

func TestAnEventTopicCannotOpenOurOwn(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{
		{"mosquitto", "--qak-peers", "--qak-events", "#"},
		{"broker", "--listen", "127.0.0.1:0", "--qak-peers", "--qak-events", "spazzino/robot1/dispatch/robot-mind/startClean"},
		{"mosquitto", "--qak-events", "a\ntopic write b"},
	} {
		command := harness.Command(t, append(args, "--data", t.TempDir())...)
		if said, _ := command.CombinedOutput(); command.ProcessState.ExitCode() != 2 || !strings.Contains(string(said), "cannot be the event topic") {
			t.Errorf("%q: %s", args, said)
		}
	}
}
