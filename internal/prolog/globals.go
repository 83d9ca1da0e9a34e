package prolog

// Global variables, which backtracking does not undo. They are no clauses, since a
// retracted clause stays counted as memory, and a planner counts millions of situations.

func (m *Machine) defineGlobals() {
	m.define("$setval", 2, func(m *Machine, goal Cell) bool {
		name, value := m.Arg(goal, 1), m.saveTerm(m.Arg(goal, 2))
		if old := m.globals[name]; old != nil {
			m.Reserve(-old.size())
		} else if m.globals == nil {
			m.globals = map[Cell]*saved{}
		}
		m.globals[name] = &value
		m.generation++ // so that a test which counts is not taken for one without effect
		return true
	})
	m.define("$getval", 2, func(m *Machine, goal Cell) bool {
		value := m.globals[m.Arg(goal, 1)]
		if value == nil {
			return false
		}
		m.clearSlots(&value.template)
		return m.Unify(m.Arg(goal, 2), m.instantiate(&value.template, value.root))
	})
}
