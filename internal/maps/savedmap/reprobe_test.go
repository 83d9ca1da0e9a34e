package savedmap_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/internal/maps/savedmap"
	"github.com/spazzino/spazzino/pkg/grid"
)

func TestSparedWallsAreTriedEvenlyAndEveryDoorWithinTenJobs(t *testing.T) {
	const length = 80
	wall := strings.Repeat("x", length+2)
	floor, err := grid.FromRows(grid.Cell{X: -1, Y: -1}, wall, "x"+strings.Repeat(".", length)+"x", wall)
	if err != nil {
		t.Fatal(err)
	}
	tried := make([][]int, length) // the jobs that try each cell of one wall
	for run := range 20 {
		next, count := (&savedmap.Map{Floor: floor, Runs: run}).NewJobMap(true, true).Map, 0
		for x := range length {
			if next.At(grid.Cell{X: x, Y: -1}) == grid.Recheck {
				tried[x], count = append(tried[x], run), count+1
			}
		}
		if count < 5 || count > 7 {
			t.Errorf("job %d tries %d of %d cells", run, count, length)
		}
	}
	for x := 1; x < length; x++ {
		if len(tried[x]) == 0 || !slices.ContainsFunc(tried[x-1:x+1], func(runs []int) bool { return len(runs) == 2 && runs[1]-runs[0] == 10 }) {
			t.Errorf("cells %d and %d are tried in the jobs %v", x-1, x, tried[x-1:x+1])
		}
	}
}
