package carmen

import (
	"bytes"
	"compress/gzip"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/geom"
)

const sample = `# a comment
PARAM robot_frontlaser_offset 0.2 nohost 0
ODOM 0 0 0 0 0 0 5.0 host 5.0
FLASER 3 1.0 2.5 3.0 9.0 9.0 1.0 1.0 2.0 0.5 5.25 host 0.1
FLASER 3 1.0 2.5 3.0 7.0 9.0 1.0 1.5 2.0 0.5 -3.5 host 0.2
`

func parse(t *testing.T, text string) *Log {
	t.Helper()
	log, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return log
}

func pose(x, y, theta float64) geom.Pose {
	return geom.Pose{Point: geom.Point{X: x, Y: y}, Theta: theta}
}

var nearly = cmp.Options{cmpopts.EquateApprox(0, 1e-4), cmpopts.IgnoreUnexported(Scan{})}

func TestLasers(t *testing.T) {
	type points = []geom.Point
	for name, c := range map[string]struct {
		text     string
		odometry geom.Pose
		time     float64
		points   points
	}{
		"corrected poses are not used": {sample, pose(1, 2, 0.5), 5.25, points{{X: 0.2, Y: -1}, {X: 2.7}, {X: 0.2, Y: 3}}},
		"the mount is in the poses":    {"FLASER 3 1 0 nan 1.1 2 0 1 2 0 7 h 7\n", pose(1, 2, 0), 7, points{{X: 0.1, Y: -1}}},
		"no odometry":                  {"FLASER 2 1 2 4 5 0 0 0 0 7 h 7\nFLASER 2 1 2 5 5 0 0 0 0 8 h 8\n", pose(4, 5, 0), 7, points{{Y: -1}, {X: 2}}},
		"rear":                         {"RLASER 3 1 2 3 0 0 0 0 0 0 7 h 7\n", pose(0, 0, 0), 7, points{{Y: 1}, {X: -2}, {Y: -3}}},
		"a stated resolution":          {"PARAM laser_front_laser_resolution 45 h 0\nFLASER 3 0 0 1.41421 0 0 0 0 0 0 7 h 7\n", pose(0, 0, 0), 7, points{{X: 1, Y: 1}}},
		"with its own geometry": {
			"ROBOTLASER1 0 0 3.14159 1.5707963 8 0.01 1 3 1 2 8.1 2 0.5 0.5 3.1 4 0 3 4 0 0.3 0 0.5 0.3 1000 9.5 h 1\nFLASER 1 5 0 0 0 0 0 0 9.5 h 1\n",
			pose(3, 4, 0), 9.5, points{{X: 1.1}, {X: 0.1, Y: 2}},
		},
	} {
		log := parse(t, c.text)
		s := log.Scans[0]
		if diff := cmp.Diff([]any{c.odometry, c.time, c.points}, []any{s.Odometry, s.Time, log.Points(s)}, nearly); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestBeamsSpanHalfATurn(t *testing.T) {
	for beams, degrees := range map[int]float64{180: 1, 181: 1, 360: 0.5, 361: 0.5} {
		log := parse(t, "FLASER "+strconv.Itoa(beams)+" 2"+strings.Repeat(" 8.19", beams-1)+" 0 0 0 0 0 0 1 h 1")
		if s := log.Scans[0]; math.Abs(s.Angle+math.Pi/2)+math.Abs(s.Increment-degrees*math.Pi/180) > 1e-9 || len(log.Points(s)) != 1 {
			t.Errorf("%d beams: from %g by %g, with %d echoes", beams, s.Angle, s.Increment, len(log.Points(s)))
		}
	}
}

func TestLogsAsPeopleSaveThem(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(sample))
	_ = w.Close()
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	for _, text := range []string{
		packed.String(), wide, "\ufeff" + strings.ReplaceAll(sample, "\n", "\r\n"), strings.ToLower(sample),
		strings.ReplaceAll(sample, ".", ","), strings.ReplaceAll(sample, " ", " \t"), strings.TrimSpace(sample),
	} {
		if diff := cmp.Diff(parse(t, sample), parse(t, text), nearly); diff != "" {
			t.Errorf("%.30q: %s", text, diff)
		}
	}
	if log := parse(t, sample+"FLASER 3 1.0 2."); len(log.Scans) != 2 || len(log.Notes) != 1 {
		t.Errorf("a log that is cut short gave %d scans, and the notes %q", len(log.Scans), log.Notes)
	}
}

func TestRefusals(t *testing.T) {
	for text, words := range map[string]string{
		"":                                    "not a CARMEN log",
		"\x1f\x8bnot gzip":                    "gzip",
		sample + "FLASER 3 1 2\n":             "line 6: the scan has too few",
		"FLASER 2 1 x 0 0 0 0 0 0 1 h 1":      `line 1: "x" is not a number`,
		"FLASER 1 1 2 3 0 0 0 0 0 0 1 h 1":    "2 values too many",
		"FLASER 1 1 0 0 0 inf 0 0 1 h 1":      "cannot be a place",
		"FLASER 1000000000 1 0 0 0 0 0 0 1 h": "up to 10000 beams",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%q: %v, want %q", text, err, words)
		}
	}
}

func TestAnyLogGivesFinitePointsOrAnError(t *testing.T) {
	word := rapid.SampledFrom([]string{"0", "1", "2", "-1", "1e99", "nan", "inf", "x", "\n", "", "\nPARAM", "\nROBOTLASER1", "\nRLASER"})
	testkit.Property(t, func(t *rapid.T) {
		words := strings.Split(sample, " ")
		for range 2 {
			words[rapid.IntRange(0, len(words)-1).Draw(t, "at")] = word.Draw(t, "word")
		}
		log, err := Parse([]byte(strings.Join(words, " ")))
		if err != nil {
			return
		}
		for _, s := range log.Scans {
			for _, p := range log.Points(s) {
				if !(s.Odometry.Transform(p).Norm() < 1e9) {
					t.Fatalf("an echo is at %v from %v", p, s.Odometry)
				}
			}
		}
	})
}
