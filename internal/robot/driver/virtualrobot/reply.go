package virtualrobot

import (
	"encoding/json"
	"strings"

	"github.com/spazzino/spazzino/internal/robot/driver/unibo"
)

// kind is what a message means, in whichever dialect.
type kind int

const (
	noise     kind = iota // nothing that concerns a driver
	sonar                 // a wall sonar's report
	collision             // contact, at the moment it happens
	done                  // a move has ended well
	blocked               // a move has ended, and there was a collision since the one before it
	halted                // a move has ended at an alarm
	flagged               // 2021: a move has ended, and there was an alarm since the one before it
	rejected              // a move was not run, since another is under way
)

// reply is a message from VirtualRobot.
type reply struct {
	kind kind
	// move is the move that has ended or was rejected. It is "undefined" for the
	// phantom that 2023 makes up when something hits the robot at rest.
	move  string
	sonar unibo.Sonar
	// terse marks the 2022 dialect, whose blocked moves never end. It alone writes booleans.
	terse bool
}

func (r reply) ends() bool { return r.kind >= done && r.kind <= flagged }

// parse reads a message of any dialect.
func parse(text []byte) reply {
	var m struct {
		unibo.Sonar
		Collision any    `json:"collision"`
		EndMove   any    `json:"endmove"`
		Move      string `json:"move"`
	}
	if json.Unmarshal(text, &m) != nil {
		return reply{}
	}
	r := reply{sonar: m.Sonar}
	_, r.terse = m.EndMove.(bool)
	move, suffix, _ := strings.Cut(strings.ReplaceAll(m.Move, "_", "-"), "-")
	r.move = move
	switch {
	case m.Name != "":
		r.kind = sonar
	case m.Collision != nil:
		r.kind = collision
	case m.EndMove == nil:
	case m.EndMove == "notallowed" || strings.Contains(suffix, "notallowed"):
		r.kind = rejected
	case m.EndMove == "halted":
		r.kind = flagged
	case strings.Contains(suffix, "interrupted") || strings.Contains(suffix, "halted"):
		r.kind = halted
	case m.EndMove == "false" || m.EndMove == false:
		r.kind = blocked
	case (m.EndMove == "true" || m.EndMove == true) && r.move != unibo.Alarm && !strings.HasPrefix(r.move, "halt"):
		r.kind = done
	}
	return r
}
