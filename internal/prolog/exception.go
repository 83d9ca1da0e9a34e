package prolog

import (
	"fmt"

	"github.com/spazzino/spazzino/internal/prolog/term"
)

// exception is a thrown term on its way to catch/3. If nothing catches it, it is the error of the run.
type exception struct {
	ball    saved
	message string
}

func (e *exception) Error() string { return e.message }

// exceptionCost is the time of a panic and its message, in steps.
const exceptionCost = 200

// raise throws error(kind, Message), and names the goal being run. It does not return.
func (m *Machine) raise(kind, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if m.current != none && !m.current.IsVar() {
		message = fmt.Sprintf("%s: %s", m.Sketch(m.current), message)
	}
	ball := m.Import(term.New("error", term.Atom(kind), term.String(message)), nil)
	panic(&exception{m.saveTerm(ball), message})
}

func (m *Machine) mistype(wanted string, c Cell) {
	if c.IsVar() {
		m.raise("instantiation_error", "expected %s, but a variable has no value yet", wanted)
	}
	m.raise("type_error", "expected %s, but found %s", wanted, m.Sketch(c))
}

func (m *Machine) throw(goal Cell) bool {
	ball := m.Arg(goal, 1)
	panic(&exception{m.saveTerm(ball), fmt.Sprintf("nothing caught the exception %s", m.Sketch(ball))})
}

// enterCatch leaves a frame after the goal. A catch is active while that frame is still to be run.
func (m *Machine) enterCatch(goal Cell) bool {
	exit := m.New(symCaught, m.Arg(goal, 2), m.Arg(goal, 3))
	m.push(exit, m.Or(symFail))
	m.Then(m.Arg(goal, 1))
	return true
}

// catch resumes at the innermost catch/3 that accepts what was recovered, or panics again.
func (m *Machine) catch(failure any) {
	thrown, ok := failure.(*exception)
	if !ok {
		panic(failure)
	}
	m.Spend(exceptionCost)
	for m.next != 0 {
		m.Spend(1)
		exit, mark := m.Deref(m.heap[m.next]), int(m.heap[m.next+1])
		if m.Key(exit) != symCaught {
			m.next = int(m.heap[m.next+2])
			continue
		}
		m.Undo(mark)
		ball := m.restore(&thrown.ball)
		if m.Unifiable(ball, m.Arg(exit, 1)) {
			m.Unify(ball, m.Arg(exit, 1))
			m.Then(m.Arg(exit, 2))
			return
		}
		m.Reserve(thrown.ball.size())
	}
	panic(thrown)
}
