// Package devices runs the real program against fake lamps, thermometers and Home Assistant.
package devices

import (
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/internal/home/lamp/hue/huetest"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

func up(t *testing.T, args ...string) *harness.Suite {
	return harness.Up(t, append(args, "--room", harness.File(t, "room.txt", "r00\n000\n"), "--speed", "50")...)
}

func TestHue(t *testing.T) {
	t.Parallel()
	bridge := huetest.New()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go bridge.Serve(listener) //nolint:errcheck // it ends with the listener

	s := up(t, "--hue", "--log-level", "debug")
	s.Expect("run `spazzino hue pair`")
	pair := harness.Start(t, "hue", "pair", listener.Addr().String(), "--lamp", "desk", "--hue-v1", "--data", s.Data)
	pair.Expect("Press the round button")
	bridge.Press()
	if code := pair.Wait(); code != 0 {
		t.Fatalf("pairing ended with code %d", code)
	}
	asNew := func() bool { return slices.Equal(bridge.Lamps(), huetest.New().Lamps()) }
	light := func() { // again and again, since the blinker may order "off" at any time
		testkit.Eventually(t, "the lamp to light", func() bool {
			s.Send(topics.Lamp{On: true})
			return bridge.Lamps()[1].On
		})
	}

	light()
	s.Kill()
	s = s.Again()
	testkit.Eventually(t, "the lamp to be put back after a crash", asNew)

	bridge.Fail(huetest.Silent, 1000)
	before := len(bridge.Requests())
	testkit.Eventually(t, "a request to hang", func() bool {
		s.Send(topics.Lamp{On: true})
		return len(bridge.Requests()) > before
	})
	if state := s.Work(topics.StartClean{}); state.State != topics.Finished {
		t.Errorf("beside a dead bridge: %+v", state)
	}
	harness.Await(s.Client, "the complaint", func(h topics.HueState) bool { return strings.Contains(h.Problem, "does not answer") })
	bridge.Fail(0, 0)
	light()
	s.Stop()
	if !asNew() {
		t.Errorf("after Ctrl-C the lamps are %+v", bridge.Lamps())
	}
	if strings.Contains(pair.Output()+s.Output(), huetest.Key) {
		t.Error("the key was printed")
	}
}

func TestAThermometerOnATopicGuardsTheRobot(t *testing.T) {
	t.Parallel()
	const topic = "tele/attic/SENSOR"
	s := up(t, "--temperature-topic", topic)
	report := func(payload string, hindrance string) {
		t.Helper()
		s.MQTT.Publish(topic, 0, false, payload).Wait()
		harness.Await(s.Client, "the mind to say "+hindrance, func(m topics.MindState) bool {
			return m.Hindrance == nil && hindrance == "" || m.Hindrance != nil && hindrance != "" && strings.Contains(m.Hindrance.Text, hindrance)
		})
	}
	if reply := s.Ask(topics.StartClean{}); reply.Code != topics.CodeTemperature || !strings.Contains(reply.Error, topic) {
		t.Errorf("before any reading: %+v", reply)
	}
	report(`{"Time":"1","AM2301":{"Temperature":86},"TempUnit":"F"}`, "It is 30 °C")
	report(`{"Time":"2","AM2301":{"Temperature":68},"TempUnit":"F"}`, "")
	report(`{"Time":"3","AM2301":{"Temperature":null},"TempUnit":"F"}`, "unknown")
	if reply := s.Ask(topics.SetTemperature{Celsius: new(20.0)}); reply.Code != topics.CodeInvalid {
		t.Errorf("setting it: %+v", reply)
	}
}

func TestBadFlagsEndWithCode2(t *testing.T) {
	t.Parallel()
	for want, args := range map[string][]string{
		"only one of":         {"thermometer", "--ds18b20", "auto", "--temperature-topic", "a"},
		"--temperature-topic": {"thermometer", "--fahrenheit"},
		"--led-line 17":       {"led"},
		"discovery prefix":    {"home-assistant", "--discovery-prefix", "#"},
	} {
		p := harness.Start(t, append(args, "--broker", "tcp://"+harness.FreeAddress(t))...)
		if code := p.Wait(); code != 2 || !strings.Contains(p.Output(), want) {
			t.Errorf("%s ended with code %d: %s", args, code, p.Output())
		}
	}
}
