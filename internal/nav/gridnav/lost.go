package gridnav

import (
	"maps"

	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// A robot is lost once lostCells cells that it had driven over have turned out blocked within lostSteps steps.
// Three cats in a room of 48 cells come to at most 11, and a robot that has taken one cell for the next to 60 or more.
const lostCells, lostSteps = 16, 400

var lostItsPlace = topics.Refuse(topics.CodeUncertain,
	"The robot keeps meeting obstacles where it has just driven, so it has lost its place. %s Then begin a new job, since this one's map may be wrong.",
	uncertain.Text)

// surprises are the cleaned cells that were lately found blocked. The zero value has none.
type surprises struct {
	steps int
	at    map[grid.Cell]int // the count of steps then
}

func (s *surprises) step() {
	s.steps++
	maps.DeleteFunc(s.at, func(_ grid.Cell, then int) bool { return s.steps-then >= lostSteps })
}

func (s *surprises) add(cell grid.Cell) {
	if s.at == nil {
		s.at = map[grid.Cell]int{}
	}
	s.at[cell] = s.steps
}

func (s *surprises) tooMany() bool { return len(s.at) >= lostCells }
