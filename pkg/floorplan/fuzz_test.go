package floorplan

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/files/textfile"
	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/grid"
)

// samples returns a small file of each format, and the folder that holds the ROS image.
func samples(t testing.TB) (files []string, dir string) {
	plan, err := ParseText("r1X\n1X1")
	if err != nil {
		t.Fatal(err)
	}
	dir = t.TempDir()
	pgm := encodePGM(plan.image(), plan.stamp())
	png, err := encodePNG(plan.image(), plan.stamp())
	if err = errors.Join(err, textfile.Write(dir+"/a.pgm", pgm)); err != nil {
		t.Fatal(err)
	}
	return []string{
		string(plan.textGrid()), string(plan.movingAI()), string(plan.rosYAML("a.pgm")), string(pgm), string(png),
		"'1 1 X @1 X @'\nRobotPos=(1,0)", "  0 1 2\n0 r, 1, X,  X means wall\n1 1, 0, 0,", "status(cell(1,2),0).", "P2 2 2 9 9 9 0 9",
		`{"pixelSize":20,"layers":[{"type":"floor","pixels":[1,3],"compressedPixels":[1,1,9,1,2,9]}],"entities":[` +
			`{"type":"virtual_wall","points":[90,0,99,70]},{"type":"no_go_area","points":[0,0,30,0,0,30]},{"type":"charger_location","points":[9,9]}]}`,
	}, dir
}

// checkParse reports a plan that breaks its contract, or a mistake that is in no place.
func checkParse(data []byte, dir string) error {
	plan, err := parse(data, imagesIn(dir), Options{})
	if syntax, ok := errors.AsType[*SyntaxError](err); ok && (syntax.Line < 1 || syntax.Column < 1) {
		return err
	}
	if plan == nil {
		return nil
	}
	bounds := plan.Map.Bounds()
	if bounds.Min != (grid.Cell{}) || plan.Map.At(plan.Start) != grid.Floor || plan.CellSize < minCellSize ||
		plan.Map.Count(grid.Floor)+plan.Map.Count(grid.Blocked) != bounds.Width()*bounds.Height() {
		return fmt.Errorf("a broken plan: %+v", plan)
	}
	return nil
}

func TestADamagedFileGivesASoundPlanOrAnError(t *testing.T) {
	files, dir := samples(t)
	for _, file := range files {
		testkit.Property(t, func(t *rapid.T) {
			from := rapid.IntRange(0, len(file)).Draw(t, "from")
			to := min(from+rapid.IntRange(0, 4).Draw(t, "length"), len(file))
			patch := rapid.StringMatching(`[-0-9rX@#,.'"\n\x00é ]{0,2}`).Draw(t, "patch")
			if err := checkParse(slices.Replace([]byte(file), from, to, []byte(patch)...), dir); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func FuzzParse(f *testing.F) {
	files, dir := samples(f)
	for _, file := range files {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := checkParse(data, dir); err != nil {
			t.Fatal(err)
		}
	})
}
