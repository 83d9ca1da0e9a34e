package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"github.com/spazzino/spazzino/internal/testkit"
)

// The other promises of a release are in test/release.
func TestTheReleasedCommandsAndFlagsRemain(t *testing.T) {
	t.Setenv("XDG_DATA_HOME", "/xdg")
	parser, err := newParser(&cli{})
	if err != nil {
		t.Fatal(err)
	}
	for _, release := range testkit.Releases(t) {
		testkit.KeepsPromises(t, release, "commands.txt", describeCommand(parser.Model.Node, "spazzino"))
	}
}

// changedDefaults are the released defaults that were changed on purpose, by flag. The manual says how to get each back.
var changedDefaults = map[string]string{"recheck": "all"}

func describeCommand(node *kong.Node, name string) (lines []string) {
	var needs []string
	for i, arg := range node.Positional {
		lines = append(lines, describeValue(fmt.Sprintf("%s argument %d", name, i+1), arg, "")...)
		if arg.Required {
			needs = append(needs, fmt.Sprint(i+1))
		}
	}
	for _, flag := range node.Flags {
		lines = append(lines, describeValue(name+" --"+flag.Name, flag.Value, " $"+strings.Join(flag.Envs, " $"))...)
		if flag.Short != 0 {
			lines = append(lines, fmt.Sprintf("%s -%c is --%s", name, flag.Short, flag.Name))
		}
		if flag.Required {
			needs = append(needs, "--"+flag.Name)
		}
	}
	for _, child := range node.Children {
		lines = append(lines, describeCommand(child, name+" "+child.Name)...)
	}
	slices.Sort(needs)
	return append(lines, fmt.Sprintf("%s needs %v", name, needs))
}

func describeValue(name string, value *kong.Value, variables string) []string {
	kind := "value"
	if value.IsBool() {
		kind = "switch"
	} else if value.IsCumulative() {
		kind = "list"
	}
	defaults := []string{value.Default}
	if released, changed := changedDefaults[value.Name]; changed {
		defaults = append(defaults, released)
	}
	var lines []string
	for _, d := range defaults {
		lines = append(lines, fmt.Sprintf("%s %s default=%q%s", name, kind, d, strings.TrimSuffix(variables, " $")))
	}
	if value.Enum != "" {
		for _, choice := range value.EnumSlice() {
			lines = append(lines, fmt.Sprintf("%s may be %q", name, choice))
		}
	}
	return lines
}
