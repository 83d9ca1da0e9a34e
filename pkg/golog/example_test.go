package golog_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spazzino/spazzino/pkg/golog"
)

// Plan a program that branches on what the robot will sense.
func Example() {
	program, err := golog.Load(golog.Source{Name: "home.pl", Text: `
		primitive_action(sense(_)). primitive_action(lamp(_)). primitive_action(goto(_)).
		poss(_, _).
		proc(go_home, sense(dark) : branch_on(dark) : if(dark, lamp(on)) : goto(dock)).`})
	if err != nil {
		log.Fatal(err)
	}
	tree, err := program.Plan(context.Background(), "go_home", golog.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("first", tree.Actions)
	fmt.Println("if", tree.Branch.Fluent, tree.Branch.True.Actions, "else", tree.Branch.False.Actions)
	// Output:
	// first [sense(dark)]
	// if dark [lamp(on) goto(dock)] else [goto(dock)]
}
