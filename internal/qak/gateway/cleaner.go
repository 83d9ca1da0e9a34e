package gateway

import (
	"strings"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/qak"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// The messages of the two floor-cleaner studies of 2018, in which nobody engages the robot.

// cleanerParts are the actors into which the first study later splits cleanerrobot.
var cleanerParts = []string{"robotmind", "player", "worldobserver"}

func (b *Bridge) serveCleaner(c *actor.Context, k call) {
	switch k.ID {
	case "startClean":
		b.services.tell(c, k, topics.StartClean{})
	case "stopWork", "invalidCondMsg":
		b.robot.stopWork(c)
		k.done(c)
	case "robotCmd":
		b.robot.command(c, k, k.arg(0))
	case "temperatureChangeValue":
		b.devices.setTemperature(c, k, 0, "temperatureState(CELSIUS)")
	default:
		k.unknown(c)
	}
}

// hear takes an event, and reports whether it is one for the robot.
func (r *robot) hear(c *actor.Context, k call) bool {
	switch page, buttons := (qak.Message{Content: k.arg(0)}).Payload(); {
	case k.ID == "alarm":
		r.alarm(c)
	case k.ID == "cmd" && k.arg(0) == "start":
		r.services.tell(c, k, topics.StartClean{})
	case k.ID == "cmd" && k.arg(0) == "end", k.ID == "invalidCondition":
		r.stopWork(c)
	case k.ID == "usercmd" && page == "robotgui" && len(buttons) == 1:
		r.press(c, k, buttons[0])
	default:
		return false
	}
	return true
}

// press takes a button of the web page.
func (r *robot) press(c *actor.Context, k call, button string) {
	switch button {
	case "x(go)":
		r.services.tell(c, k, topics.StartClean{})
	case "x(halt)":
		r.stopWork(c)
	default:
		letter, _, _ := strings.Cut(button, "(")
		r.command(c, k, letter)
	}
}

// stopWork is a program's Stop.
func (r *robot) stopWork(c *actor.Context) {
	r.stop(c)
	c.Send(ownStop)
}
