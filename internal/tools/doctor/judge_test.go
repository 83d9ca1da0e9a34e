package doctor

import (
	"slices"
	"testing"

	topics "github.com/spazzino/spazzino/proto-topics"
)

func TestEachBodyNeedsItsOwnServices(t *testing.T) {
	for _, c := range []struct {
		body    topics.Body
		missing []string
	}{
		{topics.Body{}, []string{topics.OneCellForward, topics.Planner}},
		{topics.Body{Base: &topics.Base{}}, []string{topics.LidarAdapter, topics.Localizer, topics.Navigator}},
	} {
		var report Report
		report.examineRobot(&survey{
			robot: "r", adapter: &topics.RobotState{Ready: true, Body: c.body},
			presence: map[string]map[string]bool{"r": {topics.RobotMind: true, topics.RobotAdapter: true}},
		})
		var problems []string
		for _, finding := range report {
			if finding.Verdict == Problem {
				problems = append(problems, finding.Subject)
			}
		}
		if !slices.Equal(problems, c.missing) {
			t.Errorf("got %v, want %v", problems, c.missing)
		}
	}
}
