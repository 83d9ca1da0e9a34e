package client_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/spazzino/spazzino/broker"
	"github.com/spazzino/spazzino/client"
	"github.com/spazzino/spazzino/internal/platform/accounts"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

type greet struct {
	topics.Request
	Name string `json:"name"`
}

func (greet) Topic() string { return "dispatch/greeter/greet" }

// sloppyGreet is greet as somebody else might write it.
type sloppyGreet struct {
	greet
	Volume int `json:"volume"`
}

type greeted struct {
	Count int `json:"count"`
}

func (greeted) Topic() string { return "state/greeter" }

type wave struct{ topics.Request }

func (wave) Topic() string { return "dispatch/greeter/wave" }

// connection starts a broker with accounts for a greeter and its guest.
func connection(t *testing.T) services.Connection {
	data := t.TempDir()
	_, noGreeter := accounts.Ensure(data, accounts.Account{Service: "greeter"})
	_, noGuest := accounts.Ensure(data, accounts.Account{Service: "guest", MaySend: []string{"greeter/+"}})
	b, err := broker.New(broker.Config{Listen: ":0", Data: data})
	if err := errors.Join(noGreeter, noGuest, err); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(t.Context())) // it outlasts the clients
	var running sync.WaitGroup
	running.Go(func() { _ = b.Run(ctx) })
	t.Cleanup(running.Wait)
	t.Cleanup(cancel)
	return services.Connection{Broker: b.URL(), Data: data}
}

func connect(ctx context.Context, t *testing.T, c *client.Client, conn services.Connection) {
	if err := c.Connect(ctx, conn); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Wait() })
}

func TestTwoServicesTalkInTypesOfTheirOwn(t *testing.T) {
	conn, greeter, guest, count := connection(t), client.New("greeter"), client.New("guest"), 0
	greeter.Send(greeted{})
	client.Answer(greeter, func(g greet) (any, error) {
		if g.Name == "" {
			return nil, topics.Refuse(topics.CodeInvalid, "Give a name.")
		}
		count++
		greeter.Send(greeted{count})
		return "Hello, " + g.Name, nil
	})
	states, presence := make(chan int, 8), make(chan bool, 8)
	client.Subscribe(guest, func(g greeted) { states <- g.Count })
	client.Subscribe(guest, func(p topics.Presence) { presence <- p.Online })
	greeting, leave := context.WithCancel(t.Context())
	defer leave()
	connect(greeting, t, greeter, conn)
	connect(t.Context(), t, guest, conn)
	if retained, online := <-states, <-presence; retained != 0 || !online {
		t.Fatalf("at first: %d, %t", retained, online)
	}

	reply, err := guest.Ask(t.Context(), sloppyGreet{greet: greet{Name: "Ada"}})
	if err != nil || reply.Result != "Hello, Ada" || !slices.Equal(*reply.Ignored, []string{"volume"}) {
		t.Errorf("%+v: %v", reply, err)
	}
	for command, want := range map[topics.Command]topics.Code{greet{}: topics.CodeInvalid, wave{}: topics.CodeUnknownMessage} {
		if _, err := guest.Ask(t.Context(), command); err == nil || topics.AsRefusal(err).Code != want {
			t.Errorf("%T: %v", command, err)
		}
	}
	repeated, stale := topics.Request{From: "guest", Ref: "again"}, topics.Request{From: "guest", Expires: time.Now().Add(-time.Second)}
	for _, request := range []topics.Request{repeated, repeated, stale} {
		guest.Send(greet{request, "Bo"})
	}
	if _, err := guest.Ask(t.Context(), greet{Name: "Cy"}); err != nil || count != 3 {
		t.Errorf("it greeted %d times: %v", count, err)
	}

	leave()
	for online := true; online; {
		online = <-presence
	}
	if _, err := greeter.Ask(t.Context(), greet{}); greeter.Wait() != nil || err == nil {
		t.Errorf("after it has left: %v", err)
	}
}

func TestABadNameIsRefused(t *testing.T) {
	if err := client.New("My/Service").Connect(t.Context(), services.Connection{}); err == nil || !strings.Contains(err.Error(), "small letters") {
		t.Error(err)
	}
}
