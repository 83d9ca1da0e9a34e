package operation

import (
	"strings"
	"testing"

	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

func TestARobotsDataHasOneOwner(t *testing.T) {
	t.Parallel()
	first := harness.Up(t)
	for _, second := range [][]string{{"up", "--listen", "127.0.0.1:0"}, {"robot-mind", "--broker", "tcp://" + harness.FreeAddress(t)}} {
		p := harness.Start(t, append(second, "--data", first.Data)...)
		if p.Wait() != 1 || !strings.Contains(p.Output(), "already running on the data folder "+first.Data) || strings.Contains(p.Output(), "Console:") {
			t.Errorf("a second %s ended with code %d", second[0], p.Wait())
		}
	}
	first.Do(topics.SetAreas{NoGo: &[]topics.Area{}})
	harness.Up(t, "--data", first.Data, "--robot", "other").Stop()
	first.Kill()
	first.Again()
}
