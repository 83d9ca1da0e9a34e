package routine

import (
	"cmp"
	"slices"

	"github.com/spazzino/spazzino/internal/mind/mission/routine/primitives"
	topics "github.com/spazzino/spazzino/proto-topics"
)

var unreadable = topics.Refuse(topics.CodeFault, "The planner's answer cannot be read. Run the same version of spazzino for both.")

var gameWords = []string{primitives.Wander, primitives.FetchFlag, primitives.OpenGripper, primitives.FlagVisible, primitives.Holding}

// check refuses a plan that has, on any path, a step that this robot could not take here.
func (p places) check(plan topics.RoutinePlan) error {
	checked := map[string]bool{}
	for i, step := range plan.Steps {
		if !sound(step, i, len(plan.Steps)) {
			return unreadable
		}
		for _, call := range []*topics.Call{step.Do, step.Until, step.Sense} {
			if call == nil || checked[step.Text] {
				continue
			}
			if err := p.checkCall(*call); err != nil {
				refusal := topics.AsRefusal(err)
				return topics.Refuse(refusal.Code, "%.80s cannot be done. %s", step.Text, refusal.Text)
			}
		}
		checked[step.Text] = checked[step.Text] || step.Do != nil || step.Sense != nil
	}
	return nil
}

// sound reports whether a step is in the vocabulary and leads only forward.
func sound(step topics.PlanStep, index, steps int) bool {
	leads := func(to int) bool { return to == 0 || index < to && to < steps }
	fits := func(words primitives.Words, call *topics.Call) bool { return call == nil || words.Fits(*call) }
	return leads(step.Next) && leads(step.Else) &&
		fits(primitives.Behaviours, step.Do) && fits(primitives.Sensors, step.Until) && fits(primitives.Sensors, step.Sense)
}

func (p places) checkCall(call topics.Call) (err error) {
	switch {
	case slices.Contains(gameWords, call.Name) && p.field == nil:
		return topics.Refuse(topics.CodeInvalid, "%s is part of the flag game, and this robot has no gripper. Run spazzino flag-game.", call.Name)
	case call.Name == primitives.Clean && p.field != nil:
		return topics.Refuse(topics.CodeInvalid, "There is no cleaning in a flag game.")
	case call.Name == primitives.Goto || call.Name == primitives.At:
		_, err = p.find(call)
	case call.Name == primitives.Clean && len(call.Texts) > 0:
		_, err = p.room(call.Texts[0])
	}
	for _, part := range call.Sensors {
		err = cmp.Or(err, p.checkCall(part))
	}
	return err
}
