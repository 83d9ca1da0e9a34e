package grid_test

import (
	"fmt"
	"log"

	"github.com/spazzino/spazzino/pkg/grid"
)

// Find the cheapest way round a table, counting turns.
func Example() {
	room, err := grid.FromRows(grid.Cell{},
		"...",
		".x.",
		"...")
	if err != nil {
		log.Fatal(err)
	}
	route, found := room.Path(grid.Pose{Heading: grid.Down}, grid.Cell{X: 2, Y: 2})
	fmt.Println(found, route.Moves, route.Cost(), route.End().Heading)
	// Output: true wwaww 5 right
}
