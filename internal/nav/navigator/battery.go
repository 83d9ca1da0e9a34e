package navigator

import (
	"math"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// The levels of the battery, in percent.
const (
	// reserve is the least with which the robot goes on working, and spare what it means to reach the dock with.
	reserve, spare = 15, 8
	// charged is enough to go on with.
	charged = 90
	// flat is where it gives up, so that it can still tell where it is.
	flat = 2
)

const (
	// dockingTime is the seconds that are allowed for docking, with a few failures.
	dockingTime = 90
	// chargePatience is how many seconds the level may stay the same on the dock.
	chargePatience = 45 * 60
)

var errLowBattery = topics.Refuse(topics.CodeBattery, "The battery is too low. Send the robot home to charge.")

// battery learns how fast the battery drains.
type battery struct {
	// It has lost so many percent in so many seconds off the dock, and stands at level.
	lost, level int
	seconds     float64
	// farthest is a guess at the metres to the dock.
	farthest float64
}

func (b *battery) observe(state *topics.Battery, tick float64) {
	if state == nil {
		return
	}
	if !state.Charging {
		b.lost += max(0, b.level-state.Percent)
		b.seconds += tick
	}
	b.level = state.Percent
}

// mustCharge reports whether it is time to turn home.
func (p *pilot) mustCharge() bool {
	if p.senses.robot.Battery == nil {
		return false
	}
	// The first percent may have been all but gone.
	drain := float64(max(0, p.lost-1)) / max(p.seconds, 1)
	home := max(p.farthest, 1.5*p.pose.Distance(p.dockPose().Point))
	needed := spare + drain*(1.5*home/p.robot.MaxWheelSpeed+dockingTime)
	return float64(p.senses.robot.Battery.Percent) <= max(reserve, min(needed, 60))
}

// checkFlat is the watcher of a robot on its way home.
func (p *pilot) checkFlat() error {
	if b := p.senses.robot.Battery; b != nil && b.Percent <= flat {
		return topics.Refuse(topics.CodeBattery, "The battery ran down on the way home. Carry the robot to its dock.")
	}
	return nil
}

// charge waits on the dock until the battery is charged, or has stopped short of that with enough to work on.
func (p *pilot) charge() error {
	if err := p.wait(0.2); err != nil {
		return err
	}
	p.stage = topics.StageCharging
	for {
		before := p.level
		left := func() bool { return !p.senses.odometry.Docked }
		if err := p.waitFor(chargePatience, func() bool { return p.level > before || left() }); err != nil {
			return err
		}
		switch {
		case left():
			if err := p.waitFor(5, func() bool { return !left() }); err != nil {
				return err
			}
			if left() {
				return topics.Refuse(topics.CodeBattery, "The robot was taken off its dock while it charged. Put it back, and start again.")
			}
		case p.level >= charged || p.level <= before && !p.mustCharge():
			p.stage = topics.StagePlanning
			return p.locate()
		case p.level <= before:
			return topics.Refuse(topics.CodeBattery, "The battery has not charged for %.0f minutes. Check the dock's plug and contacts.", math.Round(chargePatience/60))
		}
	}
}
