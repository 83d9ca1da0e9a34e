package sweep

import (
	"os"
	"strconv"
	"strings"
)

var tuned = func() map[string]float64 {
	m := map[string]float64{}
	for _, kv := range strings.Fields(os.Getenv("TUNE")) {
		k, v, _ := strings.Cut(kv, "=")
		m[k], _ = strconv.ParseFloat(v, 64)
	}
	return m
}()

// Tune is temporary.
func Tune(name string, v float64) float64 {
	if t, ok := tuned[name]; ok {
		return t
	}
	return v
}
