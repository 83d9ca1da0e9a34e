package gateway

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/grid"
	"github.com/spazzino/spazzino/pkg/qak"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// question waits for the asker's dispatches, which have no reply that it could wait for itself.
func (r *robot) question(c *actor.Context, k call) {
	for _, o := range slices.Backward(r.orders) {
		if o.call.Sender == k.Sender && o.ended == nil && o.extent != untilHalted && len(o.questions) < maxOrders {
			o.questions = append(o.questions, k)
			return
		}
	}
	r.describe(c, k)
}

func (r *robot) describe(c *actor.Context, k call) {
	switch {
	case r.mind == nil || r.jobMap == nil || r.services.absent(c, topics.RobotMind):
		k.fail(c, offline(topics.RobotMind))
	case k.ID == "getrobotstate":
		pose := r.pose()
		k.answer(c, robotPos, "robotstate", qak.Term("pos", pose.X, pose.Y), strings.ToUpper(pose.Heading.String()))
	default:
		if r.envMap == "" {
			r.envMap = qak.Quote(mapText(r.jobMap, cmp.Or(r.plan, r.jobMap), r.pose().Cell))
		}
		k.answer(c, robotPos, "envmap", r.envMap)
	}
}

// mapText writes the job's map, filled in from a plan, on one line. The form has no room for cells left of or above home.
func mapText(jobMap, plan *grid.Map, robot grid.Cell) string {
	var text strings.Builder
	a, b := jobMap.Bounds().Max, plan.Bounds().Max
	for y := range max(a.Y, b.Y) {
		for x := range max(a.X, b.X) {
			cell := grid.Cell{X: x, Y: y}
			state := jobMap.At(cell)
			if state == grid.Unknown {
				state = plan.At(cell)
			}
			switch {
			case cell == robot:
				text.WriteString("r ")
			case state.Free():
				text.WriteString("1 ")
			case state == grid.Unknown:
				text.WriteString("0 ")
			default:
				text.WriteString("X ")
			}
		}
		text.WriteByte('@')
	}
	return text.String()
}
