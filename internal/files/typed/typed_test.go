package typed_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/files/typed"
	"github.com/spazzino/spazzino/internal/testkit"
)

// check expects each text of good to give its value, and each of bad an error that holds its cause.
func check[T comparable](t *testing.T, parse func(string) (T, error), good map[string]T, bad map[string]string) {
	t.Helper()
	for text, want := range good {
		if got, err := parse(text); got != want || err != nil {
			t.Errorf("%q: got %v, %v, want %v", text, got, err, want)
		}
	}
	for text, cause := range bad {
		if got, err := parse(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, %v, want %s", text, got, err, cause)
		}
	}
}

func TestNumbers(t *testing.T) {
	check(t, typed.Number,
		map[string]float64{"0,25": 0.25, "0,050": 0.05, "\u00a03\t": 3, "−4.5": -4.5, "+1E3": 1000, "１２": 12, "1.500": 1.5},
		map[string]string{"1,500": "write 1500 or 1.500", "1,2,3": "not a number", "1.2,3": "not a number", "NaN": "not a number", "": "not a number", "1 2": "not a number"})
}

func TestTemperatures(t *testing.T) {
	check(t, typed.InCelsius,
		map[string]float64{
			"19,5": 19.5, "19,375": 19.375, "19.5℃": 19.5, "19.5°": 19.5, "19.5ºC": 19.5, "19.5˚c": 19.5, "19.5\u00a0°C": 19.5, "19.5\u202f° C": 19.5,
			"−3 degrees Celsius": -3, "68F": 20, "68 ℉": 20, "68 degF": 20, "80°F": 26.667, "293.15 K": 20,
		},
		map[string]string{"warm": "not a temperature", "20 %": "not a temperature", "°C": "not a temperature", "inf": "not a temperature", "20-25": "not a temperature"})
}

func TestDurations(t *testing.T) {
	check(t, typed.Duration,
		map[string]time.Duration{
			"300 MS": 300 * time.Millisecond, "1,5s": 1500 * time.Millisecond, "90 mins": 90 * time.Minute, "1 hour 30 minutes": 90 * time.Minute,
			"5µs": 5 * time.Microsecond, "0": 0,
		},
		map[string]string{"300": "with its unit", "1,350ms": "write 1350 or 1.350", "soon": "with its unit"})
}

func TestBools(t *testing.T) {
	check(t, typed.Bool, map[string]bool{"On": true, "YES": true, "off": false, "0": false}, map[string]string{"maybe": "neither"})
}

func TestNames(t *testing.T) {
	if !typed.SameName("Ku\u0308che  oben ", "KÜCHE\u00a0oben") || typed.SameName("Küche", "Kuche") || typed.Name("e\u0301") != "é" {
		t.Error("names are compared by their bytes, or without their accents")
	}
}

func TestEveryNumberReadsBackWithEitherMark(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		want := rapid.Float64Range(-1e6, 1e6).Draw(t, "number")
		text := strings.Replace(strconv.FormatFloat(want, 'f', -1, 64), ".", rapid.SampledFrom([]string{".", ","}).Draw(t, "mark"), 1)
		if got, err := typed.InCelsius(text + " °C"); got != want || err != nil {
			t.Fatalf("%s °C: %v, %v", text, got, err)
		}
		if got, err := typed.Number(text); got != want && (err == nil || !strings.Contains(err.Error(), "ambiguous")) {
			t.Fatalf("%s: %v, %v", text, got, err)
		}
	})
}
