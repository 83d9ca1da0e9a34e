package hue

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/home/lamp"
	"github.com/spazzino/spazzino/internal/home/lamp/hue/huetest"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/sim/virtualbus"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// tester is what testing.T and rapid.T have in common.
type tester interface {
	Cleanup(func())
	Context() context.Context
	Fatalf(string, ...any)
	Helper()
}

// home is a fake bridge, and a virtual bus with a blinker and an adapter.
type home struct {
	*virtualbus.Bus
	t        tester
	bridge   *huetest.Bridge
	listener net.Listener
	docs     *store.Memory
	adapter  *Adapter
	state    topics.HueState
	notices  int
	said     strings.Builder // all logs and messages
}

func newHome(t tester, v1Only bool) *home {
	h := &home{Bus: virtualbus.New(t.Context(), virtualbus.Epoch), t: t, bridge: huetest.New(), docs: &store.Memory{}}
	h.bridge.V1Only = v1Only
	h.serve()
	h.Wire, h.Log = true, zerolog.New(&h.said)
	h.Observers = append(h.Observers, func(m topics.Message) {
		fmt.Fprintf(&h.said, "%+v\n", m)
		switch m := m.(type) {
		case topics.HueState:
			h.state = m
		case topics.Notice:
			h.notices++
		}
	})
	t.Cleanup(func() {
		if strings.Contains(h.said.String(), huetest.Key) {
			t.Fatalf("the key was shown:\n%s", &h.said)
		}
	})
	h.Start(topics.Blinker, &lamp.Blinker{})
	h.Send(topics.Presence{Service: topics.RobotMind, Online: true})
	h.restart()
	return h
}

// serve puts the bridge on a new address.
func (h *home) serve() {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		h.t.Fatalf("%v", err)
	}
	h.listener = listener
	h.t.Cleanup(func() { listener.Close() })
	go h.bridge.Serve(listener) //nolint:errcheck // it ends with the listener
}

func (h *home) restart() {
	adapter, err := NewAdapter(h.docs)
	if err != nil {
		h.t.Fatalf("%v", err)
	}
	h.adapter = adapter
	h.t.Cleanup(adapter.Close)
	h.Start(topics.HueAdapter, adapter)
}

func (h *home) pairer() Pairer {
	return Pairer{Address: h.listener.Addr().String(), Robot: "robot1", Wait: testkit.Patience, Poll: time.Millisecond, In: strings.NewReader(""), Out: io.Discard}
}

func (h *home) pair(name string) {
	h.t.Helper()
	h.bridge.Press()
	p := h.pairer()
	p.Lamp = name
	if err := p.Pair(h.t.Context(), h.docs); err != nil {
		h.t.Fatalf("%v", err)
	}
	h.Run(pollEvery + time.Second)
}

func (h *home) work(working bool) {
	state := topics.MindState{State: topics.Finished}
	if working {
		state.State = topics.Working
	}
	h.Send(state)
}

// flips lets time pass, and counts how often a lamp goes on or off.
func (h *home) flips(index int, d time.Duration) (flips int) {
	was := h.bridge.Lamps()[index].On
	_ = h.RunUntil(d, func() bool {
		if h.bridge.Lamps()[index].On != was {
			flips, was = flips+1, !was
		}
		return false
	})
	return flips
}

func (h *home) expectAsNew() {
	h.t.Helper()
	if got, want := h.bridge.Lamps(), huetest.New().Lamps(); !slices.Equal(got, want) {
		h.t.Fatalf("the lamps are\n%+v, and were\n%+v", got, want)
	}
}

func (h *home) expectProblem(part string) {
	h.t.Helper()
	if !strings.Contains(h.state.Problem, part) || part == "" && h.state.Problem != "" {
		h.t.Fatalf("the problem is %q, want %q", h.state.Problem, part)
	}
}

func inBothAPIs(t *testing.T, test func(*testing.T, *home)) {
	t.Run("v2", func(t *testing.T) { test(t, newHome(t, false)) })
	t.Run("v1", func(t *testing.T) { test(t, newHome(t, true)) })
}

func TestEveryKindOfLampBlinksAndIsPutBack(t *testing.T) {
	inBothAPIs(t, func(t *testing.T, h *home) {
		h.Run(time.Second)
		h.expectProblem("spazzino hue pair")
		for i, l := range h.bridge.Lamps() {
			h.pair(l.Name)
			h.work(true)
			if flips := h.flips(i, 10*time.Second); flips < 8 {
				t.Errorf("%s flipped %d times in 10 s", l.Name, flips)
			}
			if l.On {
				h.bridge.Change(i, func(l *huetest.Lamp) { l.Bri = 3 })
			}
			h.work(false)
			h.Run(2 * time.Second)
			h.expectAsNew()
			h.expectProblem("")
		}
	})
}

func TestAGradientOutlastsTheBlinking(t *testing.T) {
	inBothAPIs(t, func(t *testing.T, h *home) {
		h.bridge.Change(1, func(l *huetest.Lamp) { l.On, l.Gradient = true, true })
		before := h.bridge.Lamps()[1]
		h.pair("Desk")
		h.work(true)
		flips := h.flips(1, 5*time.Second)
		h.work(false)
		h.Run(2 * time.Second)
		if after := h.bridge.Lamps()[1]; flips == 0 || after != before {
			t.Errorf("after %d flips the lamp is %+v", flips, after)
		}
	})
}

func TestABadRequestKeepsTheBridgesDescription(t *testing.T) {
	inBothAPIs(t, func(_ *testing.T, h *home) {
		h.pair("Hall")
		h.bridge.Fail(http.StatusBadRequest, 1000)
		h.work(true)
		h.Run(3 * time.Second)
		h.expectProblem(`status 400: "invalid value for brightness"`)
	})
}

func TestAnIdleAdapterLeavesTheLampAlone(t *testing.T) {
	h := newHome(t, false)
	h.pair("Hall")
	before := len(h.bridge.Requests())
	h.Start(topics.Blinker, &lamp.Blinker{}) // it orders "off" as it connects
	h.Run(time.Minute)
	if requests := h.bridge.Requests()[before:]; len(requests) > 0 {
		t.Errorf("it sent %+v", requests)
	}
}

func TestTheLampIsPutBackOnEveryWayOut(t *testing.T) {
	for name, leave := range map[string]func(*home){
		"the blinker dies":   func(h *home) { h.Kill(topics.Blinker) },
		"the broker is lost": func(h *home) { h.Disconnect(topics.HueAdapter) },
		"another lamp":       func(h *home) { h.pair("Desk"); h.work(false) },
		"a crash":            func(h *home) { h.Kill(topics.HueAdapter); h.work(false); h.restart() },
		"a crash in mid-job": func(h *home) { h.restart(); h.Run(5 * time.Second); h.work(false) },
		"a shutdown": func(h *home) {
			h.Tell(topics.HueAdapter, actor.Shutdown{})
			_ = h.RunUntil(time.Second, h.adapter.Drained)
			h.Kill(topics.HueAdapter)
		},
	} {
		t.Run(name, func(t *testing.T) {
			h := newHome(t, false)
			h.pair("Hall")
			h.work(true)
			if err := h.RunUntil(time.Minute, func() bool { return !h.bridge.Lamps()[0].On }); err != nil {
				t.Fatal(err)
			}
			leave(h)
			h.Run(5 * time.Second)
			h.expectAsNew()
		})
	}
}

func TestFastOrdersKeepToTheRateLimit(t *testing.T) {
	h := newHome(t, false)
	h.pair("Hall")
	before := len(h.bridge.Requests())
	h.Send(topics.RobotState{Body: topics.Body{Speed: 200}})
	h.work(true)
	flips := h.flips(0, 10*time.Second)
	if requests := len(h.bridge.Requests()) - before; requests > 41 || flips < 20 {
		t.Errorf("%d requests and %d flips in 10 s", requests, flips)
	}
}

func TestAFailingBridgeIsAskedLessOftenAndReportedOnce(t *testing.T) {
	inBothAPIs(t, func(t *testing.T, h *home) {
		h.pair("Hall")
		for _, failure := range []int{http.StatusTooManyRequests, http.StatusServiceUnavailable, http.StatusMovedPermanently, huetest.Internal, huetest.Empty} {
			h.work(true)
			h.Run(3 * time.Second)
			before, notices := len(h.bridge.Requests()), h.notices
			h.bridge.Fail(failure, 1000)
			h.Run(time.Minute)
			h.expectProblem("the Hue bridge at")
			if requests := len(h.bridge.Requests()) - before; requests > 10 || h.notices != notices+1 {
				t.Errorf("failure %d: %d requests and %d notices in a minute", failure, requests, h.notices-notices)
			}
			h.work(false)
			h.Run(time.Minute)
			h.bridge.Fail(0, 0)
			h.Run(time.Minute)
			h.expectAsNew()
			h.expectProblem("")
		}
	})
}

func TestALostPairingNamesItsRemedy(t *testing.T) {
	inBothAPIs(t, func(t *testing.T, h *home) {
		h.pair("Hall")
		h.work(true)
		h.bridge.Revoke()
		h.Run(time.Minute)
		h.expectProblem("no longer accepts our key")
		h.pair("Hall")
		h.expectProblem("")

		h.bridge.NewCertificate()
		before := len(h.bridge.Requests())
		h.restart()
		h.Run(time.Minute)
		h.expectProblem("certificate")
		if len(h.bridge.Requests()) != before {
			t.Error("a request went to a bridge with another certificate")
		}
		h.pair("Hall")

		h.listener.Close()
		h.restart()
		h.Run(time.Minute)
		h.expectProblem("does not answer")
		h.serve()
		h.pair("Hall")
		h.work(false)
		h.Run(time.Second)
		h.expectAsNew()
	})
}

func TestALampWithoutPowerIsReported(t *testing.T) {
	inBothAPIs(t, func(_ *testing.T, h *home) {
		h.bridge.Change(0, func(l *huetest.Lamp) { l.Unreachable = true })
		h.pair("Hall")
		h.work(true)
		h.Run(3 * time.Second)
		h.expectProblem("has power")
	})
}

func TestAFullDiskDoesNotStopTheBlinking(t *testing.T) {
	h := newHome(t, false)
	h.pair("Hall")
	h.docs.Failure = errors.New("disk full")
	h.work(true)
	flips := h.flips(0, 5*time.Second)
	h.work(false)
	h.Run(time.Second)
	h.expectAsNew()
	if flips < 3 || !strings.Contains(h.said.String(), "disk full") {
		t.Errorf("%d flips, and it said:\n%s", flips, &h.said)
	}
}

func TestWhateverHappensTheLampEndsAsItWas(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		h := newHome(t, rapid.Bool().Draw(t, "v1"))
		h.pair(rapid.SampledFrom([]string{"Hall", "Desk"}).Draw(t, "lamp"))
		events := []func(){
			func() { h.work(true) }, func() { h.work(false) }, h.restart,
			func() { h.Send(topics.Lamp{On: true, HoldMs: 700}) },
			func() { h.Disconnect(topics.HueAdapter) }, func() { h.Connect(topics.HueAdapter) },
			func() { h.bridge.Fail(huetest.Internal, 2) },
		}
		for range rapid.IntRange(1, 8).Draw(t, "events") {
			events[rapid.IntRange(0, len(events)-1).Draw(t, "event")]()
			h.Run(time.Duration(rapid.IntRange(0, 1500).Draw(t, "ms")) * time.Millisecond)
		}
		h.work(false)
		h.Run(time.Minute)
		h.expectAsNew()
	})
}
