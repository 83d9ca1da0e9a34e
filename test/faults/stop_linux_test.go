package faults

import (
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

// loseStop sends one Stop that the mind does not hear, as when the broker's queue for it is full.
func (r *robot) loseStop() {
	resent := func(s topics.StopWork) bool { return s.From == topics.RobotAdapter && s.Resent }
	r.proxy.deafMind.Store(true)
	mark := r.Mark()
	r.Publish(topics.StopWork{}.Topic(), "", false)
	harness.Next(r.Client, mark, "the adapter to pass Stop on", resent)
	r.AwaitRest() // since its move was halted or refused

	mark = r.Mark()
	if state := r.Work(topics.StartClean{}); state.Reason != topics.CodeUser || r.drives(mark) > 0 {
		r.t.Errorf("%d moves before the mind had acknowledged Stop, and then %+v", r.drives(mark), state)
	}
	mark = r.Mark()
	r.proxy.deafMind.Store(false)
	harness.Next(r.Client, mark, "the acknowledgement", func(reply topics.Reply) bool { return reply.To == topics.RobotAdapter && reply.Moved == nil })
	r.survived("a lost Stop")
}

func (r *robot) floodWithCommands() {
	mark := r.Mark()
	for i := range 1000 {
		r.Send(topics.SetLimits{Request: topics.Request{From: "flood"}, MaxTemperature: new(float64(30 + i%2))})
	}
	harness.Next(r.Client, mark, "a refusal", func(reply topics.Reply) bool { return reply.To == "flood" && reply.Code == topics.CodeBusy })
	if state := r.Work(topics.StopWork{}); state.State != topics.Stopped {
		r.t.Errorf("%+v", state)
	}
}
