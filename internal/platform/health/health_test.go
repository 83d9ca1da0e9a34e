package health

import (
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"
)

type part struct{ name, trouble string }

func (p part) Health() (name, trouble string) { return p.name, p.trouble }

func (p part) Samples() []Sample {
	return []Sample{
		{Name: "jobs_total", Help: "Jobs.", Value: 1e7, Labels: []string{"part", p.name}},
		{Name: "load", Help: "Load.", Value: 0.5, Labels: []string{"part", p.name, "kind", "x"}},
	}
}

func TestHealthNeedsEveryPart(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var m Monitor
	stop := m.Serve(listener)
	defer stop()
	ctx, address := m.Over(t.Context()), listener.Addr().String()

	if text, err := Ask(ctx, address); err == nil || text != "starting\n" {
		t.Errorf("with no part: %q, %v", text, err)
	}
	Watch(ctx, part{name: "planner"})
	if text, err := Ask(ctx, address); err != nil || text != "planner: ok\n" {
		t.Errorf("with a healthy part: %q, %v", text, err)
	}
	Watch(ctx, part{"clock", "stuck"})
	if _, err := Ask(ctx, address); err == nil || !strings.Contains(err.Error(), "503 Service Unavailable):\nclock: stuck\nplanner: ok") {
		t.Errorf("with a part in trouble: %v", err)
	}
}

func TestPrometheusReadsTheMetrics(t *testing.T) {
	var m Monitor
	Watch(m.Over(t.Context()), part{name: "a"})
	Watch(m.Over(t.Context()), part{name: "b\"\\\n"})
	response := httptest.NewRecorder()
	m.serveMetrics(response, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	text := response.Body.String()

	if problems, err := promlint.New(strings.NewReader(text)).Lint(); err != nil || len(problems) > 0 {
		t.Errorf("%v %v", problems, err)
	}
	wanted := []string{"# TYPE jobs_total counter\njobs_total{part=\"a\"} 10000000\n" + `jobs_total{part="b\"\\\n"} 10000000`, "# TYPE load gauge\n"}
	if runtime.GOOS == "linux" {
		wanted = append(wanted, "\nprocess_resident_memory_bytes ")
	}
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}
