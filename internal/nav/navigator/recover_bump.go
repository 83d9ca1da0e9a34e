package navigator

import (
	"math"

	"github.com/spazzino/spazzino/internal/nav/pursuit"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// bumpRecovery backs away from what the bumper has touched. If the lidar saw the obstacle,
// the robot keeps farther from walls. If not, it is added to the map as a low obstacle.
type bumpRecovery struct{}

func (bumpRecovery) applies(_ *recoverer, t *trouble) bool {
	return t.contacts.BumpLeft || t.contacts.BumpRight
}

func (bumpRecovery) run(r *recoverer, _ *trouble) error {
	m := r.motion
	low, high := pressedArc(m.senses.odometry.Contacts)
	// An echo that seems clear of the rim it presses on shows by how much the lidar's ranges are too long.
	seemingGap := math.Inf(1)
	for _, echo := range m.senses.echoesWithin(m.robot.Radius + bumpEchoRange) {
		if low-bumpEchoAngle < echo.Angle() && echo.Angle() < high+bumpEchoAngle {
			seemingGap = min(seemingGap, echo.Norm()-m.robot.Radius)
		}
	}
	seen := seemingGap < bumpEchoRange
	if seen {
		m.robot.Gap = min(mostGap, m.robot.Gap+max(0, seemingGap+wallGap-m.robot.Gap)*gapGain)
	}
	woke, repeated := false, r.setbacksHere() >= patientBumps
	if !seen || repeated {
		woke = r.obstacles.markObstacle(max(low, -markedEnd), min(high, markedEnd))
	}
	if err := r.retreat(bumpBackOff); err != nil || !woke {
		return err
	}
	return errNewBarrier
}

// pressedArc returns the bearings between which the bumper was touched.
func pressedArc(c topics.Contacts) (low, high float64) {
	switch {
	case !c.BumpRight:
		return bumperMiddle, bumperEnd
	case !c.BumpLeft:
		return -bumperEnd, -bumperMiddle
	}
	return -bumperMiddle, bumperMiddle
}

// releaseBumper frees a bumper that something beside the robot keeps pressed: it turns away until that is released, and creeps on.
func (r *recoverer) releaseBumper() error {
	m := r.motion
	o := &m.senses.odometry
	if o.BumpLeft == o.BumpRight || o.Cliff != 0 {
		return nil
	}
	away := pursuit.Twist{Angular: releaseRate}
	if o.BumpLeft {
		away.Angular = -releaseRate
	}
	if _, err := m.moveUntil(away, releaseTime, func() bool { return !o.BumpLeft && !o.BumpRight }); err != nil {
		return err
	}
	_, err := m.moveUntil(pursuit.Twist{Linear: backSpeed / 2}, creepTime, func() bool { return o.Contacts != topics.Contacts{} })
	if err == nil {
		r.contacts.handled = topics.Contacts{}
	}
	return err
}
