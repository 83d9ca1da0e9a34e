package localizer_test

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/sim/house"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// meter times a localizer, apart from the simulation round it.
type meter struct {
	actor.Actor
	actor.Out
	scans       []time.Duration // the events that gave a pose
	posed       bool
	loop, aside time.Duration
}

func (m *meter) Handle(c *actor.Context, event any) {
	timed := *c
	m.Out, timed.Out, m.posed = c.Out, m, false
	start := time.Now()
	m.Actor.Handle(&timed, event)
	took := time.Since(start)
	if m.loop += took; m.posed {
		m.scans = append(m.scans, took)
	}
}

func (m *meter) Publish(robot string, message topics.Message) {
	_, pose := message.(topics.PoseEstimate)
	m.posed = m.posed || pose
	m.Out.Publish(robot, message)
}

func (m *meter) Go(work func(context.Context) any) {
	m.Out.Go(func(ctx context.Context) any {
		defer func(start time.Time) { m.aside += time.Since(start) }(time.Now())
		return work(ctx)
	})
}

// share returns the percentage of the robot's time that the localizer took while it did something.
func (m *meter) share(r *robot, do func()) float64 {
	before, ticks := m.loop+m.aside, r.ticks
	do()
	return 100 * (m.loop + m.aside - before).Seconds() / (float64(r.ticks-ticks) * tick)
}

func median(times []time.Duration) float64 {
	return float64(slices.Sorted(slices.Values(times))[len(times)/2])
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkJob maps a home, rests, and is then carried to another place in it.
func BenchmarkJob(b *testing.B) {
	for _, area := range []float64{150, 1500} {
		b.Run(fmt.Sprint(area, "m2"), func(b *testing.B) {
			for b.Loop() {
				m := &meter{}
				r := newRobot(b, house.Generate(2, area), 1, func(r *robot) {
					r.wrap = func(a actor.Actor) actor.Actor { m.Actor = a; return m }
				})
				b.ReportMetric(m.share(r, func() { r.job(1.2) }), "%core")
				quarter := len(m.scans) / 4
				b.ReportMetric(median(m.scans)/1e3, "µs/scan")
				b.ReportMetric(median(m.scans[3*quarter:])/median(m.scans[:quarter]), "last/first-quarter")
				b.ReportMetric(100*rms(r.errors), "cm-error")
				b.ReportMetric(float64(r.ticks)*tick/60, "minutes")
				b.ReportMetric(float64(len(r.saved("ground")))/1e6, "MB-saved")
				b.ReportMetric(m.share(r, func() { r.rest(120) }), "%core-at-rest")

				before := m.aside
				r.carry(r.somewhere())
				if !r.look() || r.poseError().Norm() > 0.5 {
					b.Errorf("after it was carried: %+v, off by %.2f", r.state, r.poseError())
				}
				b.ReportMetric((m.aside - before).Seconds(), "s-to-locate")

				with := liveHeap()
				m.Actor = nil
				b.ReportMetric((with-liveHeap())/1e6, "MB-heap")
				runtime.KeepAlive(r)
			}
		})
	}
}
