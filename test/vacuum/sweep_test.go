package vacuum

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/sim/grid/scene"
	"github.com/spazzino/spazzino/internal/sim/vacuum"
	"github.com/spazzino/spazzino/internal/sim/vacuum/house"
	"github.com/spazzino/spazzino/internal/sim/virtualbus"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
)

var (
	jobs  = flag.Int("jobs", 0, "how many jobs a benchmark runs, if not its own number")
	first = flag.Uint64("first", 1, "the first seed of TestFaults or a benchmark")
)

func count(usual int) int {
	if *jobs > 0 {
		return *jobs
	}
	return usual
}

// tally sums up jobs.
type tally struct{ jobs, good, fell, covered, logTime float64 }

// add counts a job, which is good if it covered a share of the floor and docked.
func (t *tally) add(b *testing.B, name string, run virtualbus.VacuumRun, err error, enough float64) {
	t.jobs, t.covered, t.logTime = t.jobs+1, t.covered+run.Covered, t.logTime+math.Log(run.DrivingMinutes/run.LimitMinutes)
	if run.Fell {
		t.fell++
	}
	if err != nil {
		b.Errorf("%s: %v", name, err)
	}
	if run.State == topics.Finished && run.Covered >= enough {
		t.good++
	} else {
		fmt.Printf("%s: %+v\n", name, run)
	}
}

func (t *tally) report(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(t.jobs, "jobs")
	b.ReportMetric(t.good, "good")
	b.ReportMetric(t.fell, "fell")
	b.ReportMetric(100*t.covered/t.jobs, "%-covered")
	b.ReportMetric(math.Exp(t.logTime/t.jobs), "x-limit")
}

// sweep runs a first job in each of many generated homes. It passes over those that have no room for the household.
func sweep(b *testing.B, n int, squareMetres float64, household vacuum.Household, enough float64) {
	var sum tally
	for seed := *first; int(sum.jobs) < n; seed++ {
		h := house.Generate(seed, squareMetres)
		if _, err := vacuum.New(h, household, seed); errors.Is(err, house.ErrCramped) {
			continue
		}
		s, name := newHome(b, h, household, seed), fmt.Sprintf("%s/seed-%d", b.Name(), seed)
		run, err := s.job()
		sum.add(b, name, run, err, enough)
		s.draw(name)
	}
	sum.report(b)
}

// BenchmarkStairs fails if the robot falls in any of 200 homes. Half have slow links.
func BenchmarkStairs(b *testing.B) {
	b.Run("prompt", func(b *testing.B) { sweep(b, count(100), 20, vacuum.Household{Stairs: true}, 0.93) })
	b.Run("delayed", func(b *testing.B) {
		sweep(b, count(100), 22, vacuum.Household{Stairs: true, Delay: 50 * time.Millisecond}, 0.93)
	})
}

// BenchmarkHardHousehold counts the jobs that cover 93 % and dock, with stairs, a pet, clutter and more noise.
func BenchmarkHardHousehold(b *testing.B) { sweep(b, count(20), 50, hard, 0.93) }

// BenchmarkOneMap runs 20 jobs in one home with a pet and a person, and moves a chair after every fifth.
// It compares the map after the last job with that after the second, and fails if it has blurred, drifted or grown.
func BenchmarkOneMap(b *testing.B) {
	s := newHome(b, house.Generate(*first, 40), vacuum.Household{Pets: 1, People: 1}, *first)
	var sum tally
	var early, late map[string]float64
	for job := 1; job <= count(20); job++ {
		run, err := s.job()
		name := fmt.Sprintf("%s/job-%d", b.Name(), job)
		sum.add(b, name, run, err, 0.93)
		s.draw(name)
		late = measureMap(b, s)
		if job <= 2 {
			early = late
		}
		if run.PoseError > 0.05 {
			b.Errorf("job %d: the pose was %g m off", job, run.PoseError)
		}
		if job%5 == 0 {
			_ = s.Sim.Cause(vacuum.MoveFurniture) // it may have no room
		}
	}
	sum.report(b)
	for name := range late {
		b.ReportMetric(late[name]/early[name], name+"-ratio")
		if late[name] > 1.15*early[name] {
			b.Errorf("%s: from %g to %g", name, early[name], late[name])
		}
	}
}

// measureMap counts the pixels of the localizer's map, by their kind.
func measureMap(b *testing.B, s *home) map[string]float64 {
	pixels, err := s.Retained(virtualbus.Robot, topics.OccupancyMap{}.Topic()).(topics.OccupancyMap).Pixels()
	if err != nil {
		b.Fatal(err)
	}
	var kinds [256]float64
	for _, pixel := range pixels {
		kinds[pixel]++
	}
	return map[string]float64{"walls": kinds[topics.PixelOccupied], "floor": kinds[topics.PixelFree], "pixels": float64(len(pixels))}
}

// BenchmarkPetInAHall counts the jobs that cover 95 % with a pet in a hall of 80 cm.
func BenchmarkPetInAHall(b *testing.B) {
	var sum tally
	for seed := *first; int(sum.jobs) < count(20); seed++ {
		file := []string{"narrow-hall.pgm", "corridor.pgm"}[seed%2]
		h, err := house.Load(scene.Source{File: testkit.Shared(b, "homes", file), Seed: seed})
		if err != nil {
			b.Fatal(err)
		}
		s, name := newHome(b, h, vacuum.Household{Pets: 1}, seed), fmt.Sprintf("%s/seed-%d", b.Name(), seed)
		run, err := s.job()
		run.Covered = run.CoveredOfAll
		sum.add(b, name, run, err, 0.95)
		s.draw(name)
	}
	sum.report(b)
}

// BenchmarkSlowPlanning compares the length of a first and a second job in the built-in flat, waits included, when
// work that runs aside takes as long as it does here, and ten times that. Jobs differ by more than that costs, so it takes many.
func BenchmarkSlowPlanning(b *testing.B) {
	var sum tally
	length := func(seed uint64, factor time.Duration) float64 {
		sim, err := vacuum.Load(scene.Source{Seed: seed}, "")
		if err != nil {
			b.Fatal(err)
		}
		s := virtualbus.NewVacuumSuite(b.Context(), sim)
		s.WorkTime = func(_ string, work func()) time.Duration {
			began := time.Now()
			work()
			return factor * time.Since(began)
		}
		if err := s.StartAll(); err != nil {
			b.Fatal(err)
		}
		began := s.Now
		for job := range 2 {
			run, err := s.RunJob(topics.StartClean{})
			run.Covered = run.CoveredOfAll
			sum.add(b, fmt.Sprintf("%s/seed-%d, job %d, %d times as slow", b.Name(), seed, job+1, factor), run, err, 0.97)
		}
		return s.Now.Sub(began).Seconds()
	}
	var logRatio float64
	seeds := uint64(count(20))
	for seed := *first; seed < *first+seeds; seed++ {
		logRatio += math.Log(length(seed, 10) / length(seed, 1))
	}
	sum.report(b)
	b.ReportMetric(math.Exp(logRatio/float64(seeds)), "x-as-long")
}
