package floorplan_test

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/floorplan"
	"github.com/spazzino/spazzino/pkg/grid"
)

// robotPlan draws a map as a robot may hold it: anywhere, and with every state.
func robotPlan(t *rapid.T) *floorplan.Plan {
	cell := func(label string, least, most grid.Cell) grid.Cell {
		return grid.Cell{X: rapid.IntRange(least.X, most.X).Draw(t, label+" x"), Y: rapid.IntRange(least.Y, most.Y).Draw(t, label+" y")}
	}
	corner := cell("corner", grid.Cell{X: -9, Y: -9}, grid.Cell{X: 9, Y: 9})
	m, err := grid.FromRows(corner, rapid.SliceOfN(rapid.StringMatching(`[.10tpxf]{1,9}`), 1, 9).Draw(t, "rows")...)
	if err != nil {
		t.Fatal(err)
	}
	start := cell("start", corner, m.Bounds().Max.Sub(grid.Cell{X: 1, Y: 1}))
	m.Set(start, grid.Cleaned)
	return &floorplan.Plan{Map: m, Start: start, CellSize: rapid.SampledFrom([]float64{0.3, 0.05, 0.01, 0.17, 1.0 / 3}).Draw(t, "cell size")}
}

func TestEveryFormatRoundTrips(t *testing.T) {
	dir := t.TempDir()
	testkit.Property(t, func(t *rapid.T) {
		saved := robotPlan(t)
		name := rapid.SampledFrom([]string{"a.txt", "a.map", "a.PNG", "a.pgm", "a.yaml", `my: "città" #2.yml`}).Draw(t, "name")
		if err := floorplan.Save(filepath.Join(dir, name), saved); err != nil {
			t.Fatal(err)
		}
		loaded, err := floorplan.Load(filepath.Join(dir, name), floorplan.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want := strings.NewReplacer("1", ".", "0", "x", "t", "x", "p", "x", "f", "x").Replace(saved.Map.String())
		if loaded.Map.String() != want || loaded.Map.Bounds().Min != (grid.Cell{}) {
			t.Fatalf("got\n%v\nwant\n%s", loaded.Map, want)
		}
		if start := saved.Start.Sub(saved.Map.Bounds().Min); name != "a.map" && loaded.Start != start {
			t.Fatalf("the start is %v, want %v", loaded.Start, start)
		}
		if name != "a.map" && name != "a.txt" && loaded.CellSize != saved.CellSize {
			t.Fatalf("the cell size is %v", loaded.CellSize)
		}
	})
}

func TestSavedFilesAreWhatOtherToolsExpect(t *testing.T) {
	m, err := grid.FromRows(grid.Cell{X: -1, Y: -1}, "x1.", "01t")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"a.txt":  "|X, 1, 1, \n|X, r, X, \n",
		"a.map":  "type octile\nheight 2\nwidth 3\nmap\n@..\n@.@\n",
		"a.yaml": "image: a.pgm\nmode: trinary\nresolution: 0.05\norigin: [-0.4500, -0.1500, 0.0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := floorplan.Save(path, &floorplan.Plan{Map: m}); err != nil {
			t.Fatal(err)
		}
		if got, err := os.ReadFile(path); string(got) != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	for name, plan := range map[string]*floorplan.Plan{"a.jpg": {Map: m}, "empty.txt": {Map: &grid.Map{}}} {
		if err := floorplan.Save(filepath.Join(t.TempDir(), name), plan); err == nil {
			t.Errorf("%s was saved", name)
		}
	}
}

func TestParseReadsWhatEncodeWrites(t *testing.T) {
	plan, _ := floorplan.ParseText("r1X\n111\n")
	files, err := floorplan.Encode("home.yaml", plan)
	if err != nil {
		t.Fatal(err)
	}
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	_, _ = zip.Write(files["home.pgm"])
	_ = zip.Close()
	if read, err := floorplan.Parse(files["home.yaml"], packed.Bytes(), floorplan.Options{}); err != nil || read.Map.String() != plan.Map.String() {
		t.Errorf("got %v, %v", read, err)
	}
}
