package floorplan_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/spazzino/spazzino/pkg/floorplan"
)

// Turn a text grid into a ROS map, and read that back.
func Example() {
	plan, err := floorplan.ParseText("|1, 1, r,\n|1, X, 1,")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "floorplan")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	path := filepath.Join(dir, "home.yaml")
	if err = floorplan.Save(path, plan); err == nil {
		plan, err = floorplan.Load(path, floorplan.Options{})
	}
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%v\nstart %v, cells of %g m\n", plan.Map, plan.Start, plan.CellSize)
	// Output:
	// ...
	// .x.
	// start 2,0, cells of 0.3 m
}
