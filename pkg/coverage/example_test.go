package coverage_test

import (
	"fmt"
	"log"

	"github.com/spazzino/spazzino/pkg/coverage"
	"github.com/spazzino/spazzino/pkg/grid"
)

// Clean a mapped room: ask for moves, make them, and ask again until there are none.
func Example() {
	room, err := grid.FromRows(grid.Cell{X: -1, Y: -1},
		"xxxxxx",
		"x1...x",
		"x.xx.x",
		"x....x",
		"xxxxxx")
	if err != nil {
		log.Fatal(err)
	}
	strategy, err := coverage.Named(coverage.Default)
	if err != nil {
		log.Fatal(err)
	}
	problem := coverage.Problem{Map: room, Pose: grid.Pose{Heading: grid.Down}}
	for moves := strategy.Plan(problem); moves != ""; moves = strategy.Plan(problem) {
		fmt.Println(moves)
		for _, move := range []grid.Move(moves) {
			problem.Pose = problem.Pose.After(move)
			room.Set(problem.Pose.Cell, grid.Cleaned)
		}
	}
	fmt.Println(room.Count(grid.Floor), "cells are left")
	// Output:
	// wwawwwawwawww
	// 0 cells are left
}
