package sweep

import (
	"os"
	"strconv"
	"strings"

	"github.com/spazzino/spazzino/internal/nav/costmap"
)

var tuned = func() map[string]float64 {
	m := map[string]float64{}
	for _, kv := range strings.Fields(os.Getenv("TUNE")) {
		k, v, _ := strings.Cut(kv, "=")
		m[k], _ = strconv.ParseFloat(v, 64)
	}
	return m
}()

func init() { costmap.FitExtra = Tune("fit", 0) }

// Tune is temporary.
func Tune(name string, v float64) float64 {
	if t, ok := tuned[name]; ok {
		return t
	}
	return v
}
