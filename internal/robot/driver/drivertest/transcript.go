package drivertest

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/robot/driver/unibo"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Line is one read, write or message in a recording of a real simulator.
type Line struct {
	Ms   int    `json:"t_ms"`
	Dir  string `json:"dir"`
	Data string `json:"data"`
}

// ToRobot reports whether the client sent it.
func (l Line) ToRobot() bool { return l.Dir == "to_robot" }

// Transcript reads a recording, and skips the test if there is none.
func Transcript(t testing.TB, name string) []Line {
	t.Helper()
	file, err := os.Open(testkit.Shared(t, "transcripts", name+".jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	var lines []Line
	for decoder := json.NewDecoder(file); decoder.More(); {
		var line Line
		if err := decoder.Decode(&line); err != nil {
			t.Fatal(err)
		}
		lines = append(lines, line)
	}
	return lines
}

// Play calls a function for each line at its time.
func Play(lines []Line, each func(Line)) {
	began := time.Now()
	for _, line := range lines {
		time.Sleep(time.Until(began.Add(time.Duration(line.Ms) * time.Millisecond)))
		each(line)
	}
}

// Replay has say tell the driver what the simulator said, and asks of the driver
// what the recorded client asked. A move that the driver cannot take at that
// moment is left out, so it plays the part of another client's.
func (r *Robot) Replay(lines []Line, say func(string)) {
	Play(lines, func(line Line) {
		if !line.ToRobot() {
			say(line.Data)
			return
		}
		var command struct {
			Type, RobotMove string
			Arg, Time       json.Number
		}
		_ = json.Unmarshal([]byte(strings.Trim(line.Data, ";")), &command) // what is no command has no move
		move := unibo.Motion(command.Type + command.RobotMove)
		ms, _ := (command.Arg + command.Time).Float64()
		if ms < 0 {
			ms = topics.MaxMoveMs
		}
		if move == topics.MoveHalt {
			r.Halt()
		} else if move != "" && ms > 0 && r.Idle() {
			r.Order(move, ms)
		}
	})
}
