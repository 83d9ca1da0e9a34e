package health

import (
	"cmp"
	"fmt"
	"net/http"
	"os"
	"runtime/metrics"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Sample is one value of a metric. A Name that ends in _total is a counter, and any other a gauge.
type Sample struct {
	Name, Help string
	Value      float64
	// Labels are names and values in turn.
	Labels []string
}

// Flag returns 1 for true and 0 for false.
func Flag(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

func (m *Monitor) serveMetrics(w http.ResponseWriter, _ *http.Request) {
	samples := processSamples()
	for _, part := range m.watched() {
		samples = append(samples, part.Samples()...)
	}
	slices.SortStableFunc(samples, func(a, b Sample) int { return cmp.Compare(a.Name, b.Name) })
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	for i, s := range samples {
		if i == 0 || samples[i-1].Name != s.Name {
			fmt.Fprintf(w, "# HELP %s %s\n# TYPE %[1]s %[3]s\n", s.Name, s.Help, s.kind())
		}
		fmt.Fprintf(w, "%s%s %s\n", s.Name, s.labels(), strconv.FormatFloat(s.Value, 'f', -1, 64))
	}
}

func (s Sample) kind() string {
	if strings.HasSuffix(s.Name, "_total") {
		return "counter"
	}
	return "gauge"
}

var labelEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func (s Sample) labels() string {
	var pairs []string
	for pair := range slices.Chunk(s.Labels, 2) {
		pairs = append(pairs, pair[0]+`="`+labelEscapes.Replace(pair[1])+`"`)
	}
	if pairs == nil {
		return ""
	}
	return "{" + strings.Join(pairs, ",") + "}"
}

var started = time.Now()

// processSamples have the names that Prometheus's own client gives them, so that stock dashboards work.
func processSamples() []Sample {
	runtime := []metrics.Sample{{Name: "/sched/goroutines:goroutines"}, {Name: "/gc/heap/live:bytes"}}
	metrics.Read(runtime)
	return append(linuxSamples(),
		Sample{Name: "go_goroutines", Help: "Goroutines that exist.", Value: float64(runtime[0].Value.Uint64())},
		Sample{Name: "go_gc_heap_live_bytes", Help: "Heap in use at the last collection.", Value: float64(runtime[1].Value.Uint64())},
		Sample{Name: "process_start_time_seconds", Help: "When the process started, in Unix time.", Value: float64(started.Unix())},
	)
}

// linuxSamples reads proc_pid_stat(5). It returns nothing on other systems.
func linuxSamples() []Sample {
	const (
		firstField               = 3 // the one after the program's name, which may hold spaces
		userTime, systemTime     = 14, 15
		residentPages, perSecond = 24, 100
	)
	stat, _ := os.ReadFile("/proc/self/stat")
	fields := strings.Fields(string(stat)[strings.LastIndexByte(string(stat), ')')+1:])
	if len(fields) <= residentPages-firstField {
		return nil
	}
	field := func(n int) float64 {
		value, _ := strconv.ParseFloat(fields[n-firstField], 64)
		return value
	}
	return []Sample{
		{Name: "process_cpu_seconds_total", Help: "User and system CPU time.", Value: (field(userTime) + field(systemTime)) / perSecond},
		{Name: "process_resident_memory_bytes", Help: "Resident memory.", Value: field(residentPages) * float64(os.Getpagesize())},
	}
}
