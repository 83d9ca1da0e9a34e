package floorplan_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/pkg/floorplan"
	"github.com/spazzino/spazzino/pkg/grid"
)

func valetudo(pixels, entities string) string {
	return fmt.Sprintf(`{"pixelSize": 5, "layers": [{"type": "segment", %s}], "entities": [%s]}`, pixels, entities)
}

// hall is a floor of 8 by 3 cells, whose corner is at 500,1000 cm.
func hall() string {
	var runs []string
	for y := range 18 {
		runs = append(runs, fmt.Sprintf("100, %d, 48", 200+y))
	}
	return `"compressedPixels": [` + strings.Join(runs, ", ") + "]"
}

func TestValetudoEntitiesShapeTheFloor(t *testing.T) {
	const open = "........\n........\n........"
	for _, test := range []struct {
		kind, points, want string
		start              grid.Cell
	}{
		{"no_mop_area", "530,1030, 590,1030, 590,1060, 530,1060", open, grid.Cell{}},
		{"no_go_area", "530,1030, 590,1030, 590,1060, 530,1060", "........\n.xx.....\n........", grid.Cell{}},
		{"virtual_wall", "575,0, 575,9e300", "..x.....\n..x.....\n..x.....", grid.Cell{X: 3}},
		{"charger_location", "665,1095", open, grid.Cell{X: 5, Y: 2}},
		{"robot_position", "665,1045", open, grid.Cell{}},
	} {
		plan := files{"map": valetudo(hall(), fmt.Sprintf(`{"type": %q, "points": [%s]}`, test.kind, test.points))}.mustLoad(t, floorplan.Options{})
		if plan.Map.String() != test.want || plan.Start != test.start {
			t.Errorf("%s: start %v on\n%v", test.kind, plan.Start, plan.Map)
		}
	}
}

func TestValetudoWallsOutrankPlainFloorPixels(t *testing.T) {
	plan := files{"map": `{"pixelSize": 30, "layers": [
		{"type": "wall", "pixels": [8, 7]},
		{"type": "floor", "pixels": [7, 7, 8, 7, 7, 8, 8, 8]}]}`}.mustLoad(t, floorplan.Options{})
	if plan.Map.String() != ".x\n.." {
		t.Errorf("got\n%v", plan.Map)
	}
}

func TestValetudoZonesAreReportedAlsoAtTheFloorsEdge(t *testing.T) {
	for _, edge := range []int{680, 690} { // between cells, and within one
		stairs := fmt.Sprintf(`{"type": "no_go_area", "points": [%d,0, 900,0, 900,2000, %[1]d,2000]}`, edge)
		plan := files{"map": valetudo(hall(), stairs)}.mustLoad(t, floorplan.Options{})
		for c := range (grid.Rect{Min: grid.Cell{X: -1}, Max: grid.Cell{X: 7, Y: 3}}).Cells() {
			if got := slices.ContainsFunc(plan.NoGo, func(r grid.Rect) bool { return r.Contains(c) }); got != (c.X == 6) {
				t.Errorf("edge %d: %v is ruled out: %t, on\n%v", edge, c, got, plan.Map)
			}
		}
	}
}

func TestValetudoSegmentsBecomeRooms(t *testing.T) {
	plan := files{"map": `{"pixelSize": 30, "layers": [
		{"type": "segment", "metaData": {"segmentId": "4", "name": "Studio "}, "pixels": [5, 5, 6, 5]},
		{"type": "segment", "metaData": {"segmentId": 7}, "pixels": [7, 5]},
		{"type": "segment", "metaData": {"segmentId": "9", "name": "Studio"}, "compressedPixels": [5, 6, 1]},
		{"type": "floor", "pixels": [6, 6, 7, 6]}]}`}.mustLoad(t, floorplan.Options{})
	if got := fmt.Sprint(plan.Rooms); got != "[{Studio [0,0 1,0 0,1]} {Room 7 [2,0]}]" {
		t.Errorf("got %s", got)
	}
}

func TestTheStartIsOnTheChargersSideOfAWall(t *testing.T) {
	// The wall takes column 2. The charger stands just left of it, nearer to column 3 than to column 1.
	plan := files{"map": valetudo(hall(), `{"type": "virtual_wall", "points": [585,0, 585,2000]}, {"type": "charger_location", "points": [578,1045]}`)}.
		mustLoad(t, floorplan.Options{})
	if plan.Start != (grid.Cell{X: 1, Y: 1}) || reachable(plan) != 6 {
		t.Errorf("start %v on\n%v", plan.Start, plan.Map)
	}
}
