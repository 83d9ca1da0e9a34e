package containers

import (
	"crypto/tls"
	"encoding/json"
	"net/http"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spazzino/spazzino/internal/home/lamp/hue/huetest"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

// fakeBridge is a container named bridge on a project's network.
type fakeBridge struct {
	t   *testing.T
	url string
}

func startFakeBridge(t *testing.T, p *project) fakeBridge {
	program, image := filepath.Join(t.TempDir(), "bridge"), p.name+"-bridge"
	build := goForImage("build", "-o", program, "./containers/fakebridge")
	build.Dir = filepath.Join(build.Dir, "test")
	mustRun(t, build)
	if err := (&standIn{files: map[string]string{"/bridge": program}}).load(image, "PATH=/"); err != nil {
		t.Fatal(err)
	}
	id := docker(t, "run", "--detach", "--network", p.name+"_default", "--network-alias", "bridge", "--publish", "127.0.0.1::443", image, "bridge")
	t.Cleanup(func() { docker(t, "rm", "--force", id) })
	return fakeBridge{t, "https://" + docker(t, "port", id, "443")}
}

// call waits until the bridge answers.
func (b fakeBridge) call(method, path string, result any) {
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true, TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}}
	testkit.Eventually(b.t, "the fake bridge", func() bool {
		request, _ := http.NewRequest(method, b.url+path, nil)
		response, err := client.Do(request)
		if err != nil {
			return false
		}
		defer response.Body.Close()
		return result == nil || json.NewDecoder(response.Body).Decode(result) == nil
	})
}

func (b fakeBridge) lamps() (lamps []huetest.Lamp) {
	b.call(http.MethodGet, "/test/lamps", &lamps)
	return lamps
}

// swapHue follows docs/deployment.md.
func swapHue(t *testing.T, p *project, operator *harness.Client) {
	bridge := startFakeBridge(t, p)
	before, others := bridge.lamps(), p.running()
	pairing := harness.Launch(t, p.tool("hue", "pair", "bridge", "--lamp", "Desk"))
	pairing.Expect("Press the round button") // a press counts for 30 s, which a container may take to start
	bridge.call(http.MethodPost, "/test/button", nil)
	if pairing.Wait() != 0 {
		t.Fatal("the pairing failed")
	}
	p.variables = append(p.variables, "COMPOSE_PROFILES=hue", "SPAZZINO_MOCK_LAMP=0")
	p.compose("up", "-d")

	now := p.running()
	delete(others, topics.HueMock)
	others[topics.HueAdapter] = now[topics.HueAdapter]
	if diff := cmp.Diff(others, now); diff != "" {
		t.Errorf("other containers changed:\n%s", diff)
	}
	harness.Await(operator, "the adapter to find its lamp", func(s topics.HueState) bool { return s.Lamp == "Desk" && s.Problem == "" })
	operator.Do(topics.Locate{})
	testkit.Eventually(t, "the lamp to light", func() bool { return bridge.lamps()[1].On })
	testkit.Eventually(t, "the lamp to be as it was", func() bool {
		blinker, _ := harness.Latest[topics.BlinkerState](operator)
		return !blinker.Blinking && cmp.Equal(before, bridge.lamps())
	})
}
