package jobmap_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/maps/jobmap"
	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

func TestTheSonarCannotTakeBackABumpForEver(t *testing.T) {
	c, ahead := jobmap.New(&grid.Map{}, nil, nil), grid.Cell{Y: 1}
	bumps := 0
	for ; bumps < 100 && c.Enterable(ahead); bumps++ {
		c.Bump(ahead, false)
		c.See(grid.Pose{}, topics.Sighting{Ahead: &topics.Ahead{Free: 1}})
	}
	if bumps != 5 {
		t.Errorf("%d bumps", bumps)
	}
}

func TestWhatWasCleanedStaysCountedAndIsNeverFurniture(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		noGo := grid.Rect{Min: grid.Cell{X: 2}, Max: grid.Cell{X: 4, Y: 2}}
		c, pose, entered := jobmap.New(&grid.Map{}, nil, []grid.Rect{noGo}), grid.Pose{}, map[grid.Cell]bool{{}: true}
		t.Repeat(map[string]func(*rapid.T){
			"turn": func(*rapid.T) { pose = pose.After(grid.TurnLeft) },
			"step": func(*rapid.T) {
				if c.Enterable(pose.Ahead()) {
					pose = pose.After(grid.Forward)
					c.Enter(pose.Cell)
					entered[pose.Cell] = true
				}
			},
			"bump": func(*rapid.T) { c.Bump(pose.Ahead(), false) },
			"see": func(t *rapid.T) {
				c.See(pose, topics.Sighting{Ahead: &topics.Ahead{Free: rapid.IntRange(0, 3).Draw(t, "free"), Blocked: true}})
			},
			"recheck": func(*rapid.T) { c.RecheckSuspects() },
			"resume":  func(*rapid.T) { c.RecheckAll() },
			"restore": func(*rapid.T) { c.Restore() },
			"": func(t *rapid.T) {
				if cleaned, _ := c.Progress(); cleaned != len(entered) || noGo.Contains(pose.Cell) {
					t.Fatalf("at %v, %d cells of %d count\n%v", pose, cleaned, len(entered), c.Map)
				}
				furniture := c.Furniture()
				for cell := range entered {
					if furniture.At(cell) != grid.Floor {
						t.Fatalf("%v is saved as %c", cell, furniture.At(cell))
					}
				}
			},
		})
	})
}
