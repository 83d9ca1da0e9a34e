package localizer_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Whatever messages come between the real ones, it does not fail, and it finds itself again when they stop.
func TestSurvivesNonsense(t *testing.T) {
	r := newRobot(t, small(1), 1)
	r.job(1.5)
	r.bus.Wire = true // which refuses a pose that is not a number
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		number := func(right float64) float64 {
			return []float64{right, right, right, right, right + 1, right + 9, 0, -1, 1e11, 1e308, -1e308}[random.IntN(11)]
		}
		for range 12 {
			now := float64(r.ticks) * tick
			received := r.bus.Now.Add([]time.Duration{0, 0, time.Second, -1e6 * time.Hour}[random.IntN(4)])
			ranges := make([]byte, random.IntN(1200))
			for i := range ranges {
				ranges[i] = byte(random.IntN(1 + int(seed)*20))
			}
			pose := geom.Pose{Point: geom.Point{X: number(r.odometry.X), Y: r.odometry.Y}, Theta: number(r.odometry.Theta)}
			r.bus.Send([]topics.Message{
				topics.Odometry{Stamp: topics.Stamp{Time: number(100 + now), Received: received}, Epoch: r.epoch, Pose: pose},
				topics.LaserScan{
					Stamp: topics.Stamp{Time: number(7 + now*1.002), Received: received}, Duration: number(0.1), Angle: number(0), Increment: number(0.014),
					Millimetres: ranges, Mount: geom.Pose{Theta: number(0)},
				},
			}[random.IntN(2)])
			r.drive(0.1, 0, 0.5)
		}
		r.rest(8)
		r.wantFound("ground")
	}
	if n := r.ghosts(); n > 5 {
		t.Errorf("%d pixels of floor are occupied", n)
	}
}
