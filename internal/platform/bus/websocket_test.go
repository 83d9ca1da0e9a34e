package bus_test

import (
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"golang.org/x/net/websocket"

	"github.com/spazzino/spazzino/internal/platform/bus"
	topics "github.com/spazzino/spazzino/proto-topics"
)

func TestMessagesPassBothWaysOverWebSocket(t *testing.T) {
	s := newStage(t)
	relay := websocket.Server{Handler: func(client *websocket.Conn) {
		broker, err := net.Dial("tcp", strings.TrimPrefix(s.url, "tcp://"))
		if err != nil {
			return
		}
		defer broker.Close()
		client.PayloadType = websocket.BinaryFrame
		go func() { _, _ = io.Copy(client, broker) }()
		_, _ = io.Copy(broker, client)
	}}
	for _, serve := range []func(http.Handler) *httptest.Server{httptest.NewServer, httptest.NewTLSServer} {
		server := serve(relay)
		t.Cleanup(server.Close)
		cfg, err := bus.Config{
			Broker: strings.Replace(server.URL, "http", "ws", 1), Data: s.data, TLS: server.Client().Transport.(*http.Transport).TLSClientConfig,
		}.Complete()
		if err != nil {
			t.Fatal(err)
		}
		client, err := bus.Dial(t.Context(), cfg, prefix+topics.Lamp{}.Topic())
		if err != nil {
			t.Fatal(err)
		}
		client.Send(bus.DefaultRobot, topics.Lamp{On: true})
		if m, err := client.Next(t.Context()); err != nil || string(m.Payload) != `{"on":true}` {
			t.Errorf("%s echoes %q and %v", cfg.Broker, m.Payload, err)
		}
		client.Close()
	}
}
