package hue

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/mdns"

	"github.com/spazzino/spazzino/internal/home/lamp/hue/huetest"
	"github.com/spazzino/spazzino/internal/testkit"
)

func (h *home) pairing() (p Pairing) {
	if _, err := h.docs.Get(pairingKey, &p); err != nil {
		h.t.Fatalf("%v", err)
	}
	return p
}

func TestPairingWaitsForTheButtonAndAsksForALamp(t *testing.T) {
	inBothAPIs(t, func(t *testing.T, h *home) {
		p, done := h.pairer(), make(chan error)
		p.Address, p.Find = "", func(context.Context) ([]string, error) { return []string{h.listener.Addr().String()}, nil }
		p.In, p.Out, p.Robot = strings.NewReader("9\r\n\nkitchen\n hall \r\n"), &h.said, strings.Repeat("è", 64)
		go func() { done <- p.Pair(t.Context(), h.docs) }()
		testkit.Eventually(t, "some polls", func() bool { return len(h.bridge.Requests()) > 3 })
		h.bridge.Press()
		if err := <-done; err != nil {
			t.Fatal(err)
		}
		if got := h.pairing(); got.LampName != "Hall" || got.V1 != h.bridge.V1Only || got.ID != huetest.ID {
			t.Errorf("%+v", got)
		}
		if out := h.said.String(); !strings.Contains(out, `1  "Desk"`) || strings.Count(out, "Which one") != 4 {
			t.Error(out)
		}
	})
}

func TestPairingAgainNeedsNoButtonButNeverShowsTheKeyToAnotherBridge(t *testing.T) {
	h := newHome(t, false)
	h.pair("Hall")
	before := len(h.bridge.Requests())
	h.pair("1")
	if slices.ContainsFunc(h.bridge.Requests()[before:], func(r huetest.Request) bool { return r.Method == http.MethodPost }) {
		t.Error("it asked for a second key")
	}

	other := newHome(t, true)
	p := other.pairer()
	p.Wait = 10 * time.Millisecond
	if err := p.Pair(t.Context(), h.docs); err == nil || !strings.Contains(err.Error(), "button") {
		t.Errorf("got %v", err)
	}
	if strings.Contains(fmt.Sprint(other.bridge.Requests()), huetest.Key) || h.pairing().LampName != "Desk" {
		t.Errorf("the pairing is for %q, and the other bridge saw %v", h.pairing().LampName, other.bridge.Requests())
	}
}

func TestPairingFailsWithItsCause(t *testing.T) {
	answering := func(body string) func(*Pairer) {
		server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, body) }))
		t.Cleanup(server.Close)
		return func(p *Pairer) { p.Address = server.URL }
	}
	finding := func(found ...string) func(*Pairer) {
		return func(p *Pairer) { p.Address, p.Find = "", func(context.Context) ([]string, error) { return found, nil } }
	}
	plain := httptest.NewServer(huetest.New())
	defer plain.Close()
	for want, change := range map[string]func(*Pairer){
		"no Hue bridge was found":    finding(),
		"one of first, second":       finding("first", "second"),
		"not a bridge's address":     func(p *Pairer) { p.Address = "my bridge" },
		"does not answer over HTTPS": func(p *Pairer) { p.Address = plain.URL },
		"not that of a Hue bridge":   answering("<html>"),
		"larger than 4 MiB":          answering(strings.Repeat(" ", maxAnswer+1)),
		"give --lamp":                func(*Pairer) {},
		"from 1 to 3":                func(p *Pairer) { p.Lamp = "Attic" },
	} {
		h := newHome(t, false)
		h.bridge.Press()
		p := h.pairer()
		change(&p)
		if err := p.Pair(t.Context(), h.docs); err == nil || !strings.Contains(err.Error(), want) || h.pairing() != (Pairing{}) {
			t.Errorf("got %v, want %q and no pairing", err, want)
		}
	}
}

func TestAnEchoedKeyIsHidden(t *testing.T) {
	c := newClient(Bridge{Key: huetest.Key})
	if err := c.explain(errors.New("no /api/" + huetest.Key + "/lights")); !strings.Contains(err.Error(), "/api/<key>/lights") {
		t.Error(err)
	}
}

func TestAddresses(t *testing.T) {
	for text, want := range map[string]string{
		"127.0.0.9": "127.0.0.9:443", "https://hue.local/debug/clip.html": "hue.local:443", "hue:8443": "hue:8443",
		"::1": "[::1]:443", "[::1]:444": "[::1]:444", "https://": "", "me:secret@hue": "", "hue:port": "",
	} {
		if got, err := parseAddress(text); got != want || (want == "") != errors.Is(err, ErrAddress) {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestDiscoveryKeepsEachBridgeOnce(t *testing.T) {
	found, err := discover(t.Context(), func(_ context.Context, q *mdns.QueryParam) error {
		q.Entries <- &mdns.ServiceEntry{Name: "Hue._hue._tcp.local.", AddrV4: net.IPv4(127, 0, 0, 2), Port: 443}
		q.Entries <- &mdns.ServiceEntry{Name: "Printer._ipp._tcp.local.", AddrV4: net.IPv4(127, 0, 0, 3), Port: 631}
		q.Entries <- &mdns.ServiceEntry{Name: "Hue._hue._tcp.local.", AddrV4: net.IPv4(127, 0, 0, 2), Port: 80}
		return nil
	})
	if err != nil || !slices.Equal(found, []string{"127.0.0.2:443"}) {
		t.Error(found, err)
	}
}
