package main

import (
	"encoding/binary"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/spazzino/spazzino/internal/maps/savedmap"
	"github.com/spazzino/spazzino/internal/sim/virtualbus"
	"github.com/spazzino/spazzino/pkg/grid"
)

// shell runs command lines in a folder of its own.
type shell struct{ t *testing.T }

func newShell(t *testing.T) shell {
	t.Chdir(t.TempDir())
	t.Setenv("SPAZZINO_DATA", "data")
	sh := shell{t}
	sh.write("room.txt", "|1, 1, 1,\n|r, X, 1,\n")
	return sh
}

func (sh shell) write(name, text string) {
	sh.t.Helper()
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		sh.t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		sh.t.Fatal(err)
	}
}

func (sh shell) run(line string, wantCode int) (stdout, stderr string) {
	sh.t.Helper()
	var out, errOut strings.Builder
	if code := run(&environment{ctx: sh.t.Context(), stdout: &out, stderr: &errOut}, strings.Fields(line)); code != wantCode {
		sh.t.Errorf("%s: exit code %d, want %d\n%s%s", line, code, wantCode, &out, &errOut)
	}
	return out.String(), errOut.String()
}

func (sh shell) expect(line string, parts ...string) {
	sh.t.Helper()
	stdout, _ := sh.run(line, exitDone)
	for _, part := range parts {
		if !strings.Contains(stdout, part) {
			sh.t.Errorf("%s: no %q in\n%s", line, part, stdout)
		}
	}
}

func (sh shell) runs(line string) []virtualbus.Run {
	sh.t.Helper()
	var result struct{ Runs []virtualbus.Run }
	stdout, _ := sh.run(line+" --json", exitDone)
	if err := json.Unmarshal([]byte(stdout), &result); err != nil {
		sh.t.Fatalf("%s: %v", line, err)
	}
	return result.Runs
}

func TestSimulateReportsMovesThatAddUp(t *testing.T) {
	sh := newShell(t)
	runs := sh.runs("simulate --room room.txt --runs 2 --recheck none --end 2,1")
	for i, r := range runs {
		route := grid.Route{From: grid.Pose{Cell: grid.Cell{Y: 1}}, Moves: r.Moves}
		if r.State != "finished" || r.Cleaned != 5 || r.Reachable != 5 || route.End().Cell != (grid.Cell{X: 2, Y: 1}) ||
			r.Steps+r.Turns+2*r.Bumps != route.Cost() || (r.Bumps == 0) != (i == 1) {
			t.Errorf("run %d: %+v", i+1, r)
		}
	}
	sh.expect("simulate --room room.txt --picture route.svg", "reachable", "finished")
	if drawn, err := os.ReadFile("route.svg"); len(runs) != 2 || !strings.Contains(string(drawn), "room, run 1: cost") {
		t.Errorf("%d runs, and the picture: %v", len(runs), err)
	}
}

func TestBadInputNamesItsCause(t *testing.T) {
	sh := newShell(t)
	sh.write("bad.txt", "|r, 1,\n|1, ?,\n")
	sh.write("typo.yaml", "speed: 2\nwindwo: 07:00-10:00\n")
	for line, cause := range map[string]string{
		"dance":                                   "unexpected argument dance",
		"up --room bad.txt":                       "bad.txt: line 2, column 5",
		"simulate --room missing.map":             "missing.map",
		"simulate --room room.txt --start 1,1":    "cell 1,1 is not floor",
		"simulate --room room.txt --end 9,9":      "outside the room",
		"simulate --start 3":                      "as in 3,5",
		"simulate --strategy best":                "nearest",
		"simulate --runs 0":                       "--runs 0",
		"simulate --sonar-range 900":              "0 to 50",
		"simulate --picture route.gif":            ".svg",
		"up --speed 0":                            "0.1 to 1000",
		"up --window 7-70":                        "such as 07:00",
		"up --timezone Rome":                      "Europe/Rome",
		"up --robot a/b":                          "not a usable name",
		"up --listen 1883":                        "host and port",
		"up --listen :0 --broker tcp://127.0.0.1": "not both",
		"blinker --broker ftp://hub":              "tcp://",
		"up --config typo.yaml":                   `spazzino: typo.yaml: line 2, column 1: "windwo"`,
		"bench --strategies best":                 "nearest",
	} {
		if _, stderr := sh.run(line, exitBadInput); !strings.Contains(stderr, cause) {
			t.Errorf("%s: no %q in: %s", line, cause, stderr)
		}
	}
}

func TestAFlagBeatsAVariableWhichBeatsTheFile(t *testing.T) {
	sh := newShell(t)
	var wide []byte
	for _, unit := range utf16.Encode([]rune("\ufeff# saved by Notepad\r\nRuns: 3\r\nroom: ../room.txt\r\nSTART: [2, 1]\r\nmax_temperature: 30\r\n")) {
		wide = binary.LittleEndian.AppendUint16(wide, unit)
	}
	sh.write("etc/spazzino.yaml", string(wide))
	t.Setenv("SPAZZINO_CONFIG", "etc/spazzino.yaml")
	fromFile := sh.runs("simulate")
	t.Setenv("SPAZZINO_RUNS", "2")
	if a, b, c := len(fromFile), len(sh.runs("simulate")), len(sh.runs("simulate --runs 1")); a != 3 || b != 2 || c != 1 || fromFile[0].Reachable != 5 {
		t.Errorf("%d, %d and %d runs: %+v", a, b, c, fromFile)
	}
}

func TestAMapGoesInAndOutAgain(t *testing.T) {
	sh := newShell(t)
	if _, stderr := sh.run("map export out.txt", exitFailed); !strings.Contains(stderr, "no saved map") {
		t.Error(stderr)
	}
	sh.expect("map import room.txt", `"room"`, "5 reachable cells")
	for _, file := range []string{"out.txt", "out.map", "out.png", "out.yaml"} {
		sh.expect("map export "+file, file)
		sh.expect("map show "+file, "5 reachable cells")
	}
	sh.expect("map import room.txt", `"room 2"`)
	sh.run("map import room.txt --name room", exitBadInput)
	sh.expect("map import room.txt --name room --replace --cell-size 0.5", `"room"`)
	long := strings.Repeat("é", savedmap.MaxNameLength) + ".txt"
	sh.write(long, "r1")
	sh.expect("map import "+long+" --robot other", `"éééé`)
	sh.expect("map show", "room: 5 reachable cells of 0.5 m")
	sh.run("map export out.gif", exitBadInput)
}

func TestBenchComparesEveryStrategy(t *testing.T) {
	sh := newShell(t)
	sh.expect("bench room.txt", "Known map", "spazzino", "columns", "spiral")
	sh.expect("bench --homes 1 --cells 30 --strategies nearest --json", `"room":"home-1"`)
	sh.expect("bench room.txt --strategies spazzino,sweep --picture routes.svg")
	if drawn, _ := os.ReadFile("routes.svg"); strings.Count(string(drawn), ": cost") != 2 {
		t.Errorf("the picture is %s", drawn)
	}
}
