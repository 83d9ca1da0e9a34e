package consolegateway

import (
	"context"
	"crypto/tls"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/services"
)

// run serves until the test ends. Its broker is a server that speaks no MQTT.
func run(t *testing.T, cfg Config) *Gateway {
	t.Helper()
	cfg.Listen = "127.0.0.1:0"
	g, err := New(cfg)
	if err != nil {
		t.Fatal(err)
	}
	broker := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(broker.Close)
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- g.Run(ctx, services.Connection{Broker: "ws://" + broker.Listener.Addr().String()}) }()
	t.Cleanup(func() {
		stop()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return g
}

func TestTheFirstPasswordIsMadeOnceAndWorksOverTLS(t *testing.T) {
	other := httptest.NewTLSServer(nil)
	defer other.Close()
	data := t.TempDir()
	if _, err := New(Config{Data: data, Listen: other.Listener.Addr().String()}); err == nil || !strings.Contains(err.Error(), "--console") {
		t.Fatalf("a taken port gave %v", err)
	}

	g := run(t, Config{Data: data, TLS: &tls.Config{Certificates: other.TLS.Certificates}})
	response, err := other.Client().Post(g.URL()+"/api/session", "", strings.NewReader(`{"user":"admin","password":"`+g.FirstPassword()+`"}`))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if cookies := response.Cookies(); len(cookies) != 1 || !cookies[0].Secure {
		t.Errorf("logging in with %q gave %s and the cookies %v", g.FirstPassword(), response.Status, cookies)
	}
	if again := run(t, Config{Data: data}).FirstPassword(); again != "" {
		t.Errorf("the second start made the password %q", again)
	}
}

func TestADamagedStoreIsReportedAndKept(t *testing.T) {
	data, junk := t.TempDir(), strings.Repeat("not a database ", 100)
	path := store.Path(data, "console-gateway", "users")
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(junk), 0o600)); err != nil {
		t.Fatal(err)
	}
	_, err := New(Config{Data: data, Listen: "127.0.0.1:0"})
	if kept, _ := os.ReadFile(path); !errors.Is(err, store.ErrDamaged) || !strings.Contains(err.Error(), path) || string(kept) != junk {
		t.Errorf("got %v", err)
	}
}
