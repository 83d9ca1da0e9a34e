package routine

import (
	"cmp"
	"context"
	"slices"

	"github.com/spazzino/spazzino/pkg/golog"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// withFacts returns a program after one more change. The planner removes before
// it adds, so what a removal matches must also leave the facts added earlier.
func withFacts(p topics.Program, change topics.Facts) (topics.Program, error) {
	if err := (topics.Program{Facts: change}).Check(); err != nil {
		return p, err
	}
	if err := checkFacts(change); err != nil {
		return p, topics.Refuse(topics.CodeInvalid, "%v", err)
	}
	p.Add, p.Remove = slices.Clone(p.Add), slices.Clone(p.Remove)
	for _, text := range change.Remove {
		pattern, _ := golog.ParseTerm(text) // checked above
		p.Add = slices.DeleteFunc(p.Add, func(added string) bool {
			fact, err := golog.ParseTerm(added)
			return err == nil && matches(pattern, fact, map[string]string{})
		})
		p.Remove = including(p.Remove, pattern.String())
	}
	for _, text := range change.Add {
		fact, _ := golog.ParseTerm(text)
		p.Add = including(p.Add, fact.String())
	}
	return p, p.Check()
}

// checkFacts tries a change on an empty program, so that a bad fact is refused now and spoils no round.
func checkFacts(change topics.Facts) error {
	empty, err := golog.Load()
	if err == nil {
		_, err = empty.Query(context.Background(), "true", golog.Options{Add: change.Add, Remove: change.Remove, MaxSteps: 1_000_000})
	}
	return err
}

func including(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// matches reports whether the variables of a pattern can be given values that make it the fact.
func matches(pattern, fact golog.Term, values map[string]string) bool {
	args := pattern.Args()
	switch name := pattern.String(); {
	case pattern.Ground():
		return name == fact.String()
	case name == "_":
		return true
	case len(args) == 0: // a variable
		values[name] = cmp.Or(values[name], fact.String())
		return values[name] == fact.String()
	}
	return pattern.Name() == fact.Name() && slices.EqualFunc(args, fact.Args(), func(p, f golog.Term) bool { return matches(p, f, values) })
}
