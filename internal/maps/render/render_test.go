package render

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/grid"
)

func mapOf(t rapid.TB, corner grid.Cell, rows ...string) *grid.Map {
	m, err := grid.FromRows(corner, rows...)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

type svgFile struct {
	Width  int      `xml:"width,attr"`
	Height int      `xml:"height,attr"`
	Texts  []string `xml:"text"`
	bytes  int
}

func drawSVG(t rapid.TB, panels ...Panel) svgFile {
	var file bytes.Buffer
	if err := SVG(&file, panels...); err != nil {
		t.Fatal(err)
	}
	svg := svgFile{bytes: file.Len()}
	if err := xml.Unmarshal(file.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	return svg
}

func TestPNGShowsStatesRouteAndMarkers(t *testing.T) {
	panel := Panel{
		Map:   mapOf(t, grid.Cell{X: -2, Y: -1}, ".1tpf0x", "x.....x"),
		Route: &grid.Route{From: grid.Pose{Cell: grid.Cell{X: -1}, Heading: grid.Right}, Moves: "wwwwbdb"},
		Robot: &grid.Pose{Cell: grid.Cell{X: 1}, Heading: grid.Right},
	}
	path := filepath.Join(t.TempDir(), "route.PNG")
	if err := Save(path, panel); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	frames, _ := arrange([]Panel{panel})
	expect := func(what string, x, y int, right float64, want color.RGBA) {
		p := frames[0].centre(grid.Cell{X: x, Y: y}).toward(grid.Right, right*frames[0].cell)
		if got := img.At(int(p.x), int(p.y)); got != want {
			t.Errorf("%s is %v, want %v", what, got, want)
		}
	}
	for _, layer := range stateColours {
		expect(string(layer.state), strings.IndexByte(".1tpf0x", byte(layer.state))-2, -1, 0, layer.colour)
	}
	expect("the unknown", 3, -1, 0, paper)
	expect("the start", -1, 0, -0.25, startColour)
	expect("the robot", 1, 0, -0.25, robotColour)
	expect("the bump", 3, 0, 0.56, bumpColour)
	expect("the last step", 3, 0, -0.2, blend(routeColours, float64(bands-1)/bands))

	if err := Save(filepath.Join(t.TempDir(), "route.jpg"), panel); err == nil || CheckName("a.jpg") == nil || CheckName("a.svg") != nil {
		t.Errorf("only .svg and .png should pass: %v", err)
	}
}

func TestPassesOverOneStretchNeverShareALane(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		drawn := map[grid.Pose][]point{}
		f := frame{cell: 100}
		for _, s := range lanes(grid.Route{Moves: rapid.StringMatching(`(w{1,3}|s|b|a|d|aa){0,60}`).Draw(t, "moves")}) {
			if s.hidden != slices.Contains(drawn[s.stretch()], f.midway(s)) {
				t.Fatalf("%+v should be hidden if, and only if, its lane is drawn already", s)
			}
			drawn[s.stretch()] = append(drawn[s.stretch()], f.midway(s))
		}
	})
}

func TestAnyPanelDrawsAndFitsTheTerminal(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		panel := Panel{
			Map:      mapOf(t, grid.Cell{X: rapid.IntRange(-120, 120).Draw(t, "x")}, rapid.SliceOfN(rapid.StringMatching(`[.10tpxf]{0,50}`), 0, 4).Draw(t, "rows")...),
			Enclosed: rapid.Bool().Draw(t, "enclosed"),
			Route:    &grid.Route{Moves: rapid.StringMatching(`(w|s|b|a|d|ws){0,80}`).Draw(t, "moves")},
		}
		columns := rapid.IntRange(20, 100).Draw(t, "columns")
		text := strings.Split(Text(panel, columns), "\n")
		drawing := text[:len(text)-2] // without the legend
		if slices.ContainsFunc(drawing, func(line string) bool { return utf8.RuneCountInString(line) > columns }) || strings.Count(strings.Join(drawing, ""), "S") != 1 {
			t.Fatalf("want one start within %d columns:\n%s", columns, strings.Join(text, "\n"))
		}
		panel.Caption = rapid.String().Draw(t, "caption")
		if svg := drawSVG(t, panel, Panel{}); len(svg.Texts) > maxCaptionLines {
			t.Fatalf("the caption became %q", svg.Texts)
		}
	})
}

func TestCaptionsStayText(t *testing.T) {
	svg := drawSVG(t, Panel{Caption: "<script>&\x1b\ncost 3"}, Panel{Caption: "classic"})
	if want := []string{"<script>&", "cost 3", "classic"}; !slices.Equal(svg.Texts, want) {
		t.Errorf("got %q, want %q", svg.Texts, want)
	}
}

func TestLargeMapsAndLongRoutesGiveBoundedPictures(t *testing.T) {
	sweep := strings.Repeat(strings.Repeat("w", 315)+"awa"+strings.Repeat("w", 315)+"dwd", 157)
	for name, panel := range map[string]Panel{
		"square":  {Map: mapOf(t, grid.Cell{}, slices.Repeat([]string{strings.Repeat(".", 316)}, 316)...), Route: &grid.Route{Moves: sweep}},
		"strip":   {Map: mapOf(t, grid.Cell{}, strings.Repeat(".", 100_000))},
		"shuttle": {Route: &grid.Route{Moves: strings.Repeat("waa", 50_000)}},
	} {
		if svg := drawSVG(t, panel); max(svg.Width, svg.Height) > longestSide+3*margin || svg.bytes > 100_000 {
			t.Errorf("%s: %v pixels in %d bytes", name, image.Pt(svg.Width, svg.Height), svg.bytes)
		}
	}
}

func TestText(t *testing.T) {
	got := Text(Panel{Map: mapOf(t, grid.Cell{}, "..x", "1t."), Enclosed: true, Route: &grid.Route{}, Caption: "hall"}, 80)
	want := `hall
     0
-1 ████████
 0 ██S · ████
 1 ██• ? · ██
 2 ██████████
█ blocked   S start   · floor   • cleaned   ? suspected obstacle
`
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
