package figures

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/maps/roomgen"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

// BenchmarkFirstMove times from Start to the first move, on a map that has just been imported and has no tour yet.
func BenchmarkFirstMove(b *testing.B) {
	for _, cells := range []int{10_000, 145_000} {
		b.Run(fmt.Sprint(cells), func(b *testing.B) {
			home := roomgen.Home(1, cells)
			rows := strings.NewReplacer("x", "@").Replace(strings.Join(home.Rows(), "\n"))
			file := harness.File(b, "home.map", fmt.Sprintf("type octile\nheight %d\nwidth %d\nmap\n%s\n", home.Bounds().Height(), home.Bounds().Width(), rows))
			var samples []time.Duration
			for b.Loop() {
				samples = append(samples, firstMove(b, file))
			}
			b.ReportMetric(percentile(samples, 50), "median-s")
			b.ReportMetric(percentile(samples, 100), "worst-s")
		})
	}
}

func firstMove(b *testing.B, file string) time.Duration {
	data := b.TempDir()
	if output, err := harness.Command(b, "map", "import", file, "--data", data).CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	s := harness.Up(b, "--room", file, "--data", data)
	defer s.Stop()
	mark, began := s.Mark(), time.Now()
	s.Send(topics.StartClean{})
	harness.Next(s.Client, mark, "the first move", func(m topics.Drive) bool { return m.Move != topics.MoveLook })
	took := time.Since(began)
	harness.Await(s.Client, "a job on the imported map", func(state topics.MindState) bool { return state.Mapped && state.State == topics.Working })
	return took
}
