package main

import (
	"strings"
	"testing"
)

func TestAMaskIsImportedAndOutlivesAReplacement(t *testing.T) {
	sh := newShell(t)
	sh.write("floor.pgm", "P2 3 2 1 1 1 1 1 1 1")
	sh.write("mask.pgm", "P2 3 2 1 1 1 0 1 1 0")
	sh.expect("map import floor.pgm --keepout mask.pgm", "4 reachable cells")
	sh.expect("map import floor.pgm --replace --start 1,1", "4 reachable cells")
	for line, cause := range map[string]string{
		"floor.pgm --replace --cell-size 0.5":      "--drop-areas",
		"floor.pgm --keepout floor.pgm":            "marks no floor",
		"floor.pgm --keepout mask.pgm --start 2,0": "covers the start-point",
		"room.txt --keepout mask.pgm":              "needs a map that is an image",
	} {
		if _, got := sh.run("map import "+line, exitBadInput); !strings.Contains(got, cause) {
			t.Errorf("%s: got %s", line, got)
		}
	}
	sh.expect("map import floor.pgm --replace --drop-areas", "6 reachable cells")
}
