package vacuum

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/sim/vacuum"
	"github.com/spazzino/spazzino/internal/sim/vacuum/diffdrive"
	"github.com/spazzino/spazzino/internal/sim/vacuum/house"
	"github.com/spazzino/spazzino/internal/sim/virtualbus"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// cleans runs a new job, which must finish on the dock and cover a share of all the floor that the brushes can reach.
func (s *home) cleans(share float64) virtualbus.VacuumRun {
	s.t.Helper()
	run, err := s.job()
	if err != nil || run.State != topics.Finished || run.CoveredOfAll < share || !run.Docked {
		s.t.Fatalf("%+v (%v), want %g of all covered; missed: %+v", run, err, share, s.Navigator.Missed)
	}
	return run
}

func (s *home) floorMap() topics.FloorMap {
	return s.Retained(virtualbus.Robot, topics.FloorMap{}.Topic()).(topics.FloorMap)
}

// missedCauses returns those of the patches that the last job reports.
func (s *home) missedCauses() (causes []topics.MissedCause) {
	for _, patch := range s.Navigator.Missed {
		causes = append(causes, patch.Cause)
	}
	return causes
}

func (s *home) misses(causes ...topics.MissedCause) {
	s.t.Helper()
	if !slices.Equal(s.missedCauses(), causes) || (len(s.Navigator.Unreached) > 0) != (len(causes) > 0) {
		s.t.Errorf("it reports %+v and %q, want %q", s.Navigator.Missed, s.Navigator.Unreached, causes)
	}
}

// floorArea returns the square metres of floor that the owner's map shows.
func (s *home) floorArea() (area float64) {
	pixels, err := s.floorMap().Pixels()
	if err != nil {
		s.t.Fatal(err)
	}
	for _, pixel := range pixels {
		if pixel == topics.PixelFree || pixel == topics.PixelSwept {
			area += 0.05 * 0.05
		}
	}
	return area
}

func withLowSofa() *house.House {
	h := house.Room(3.4, 2.6)
	h.Pieces = append(h.Pieces, house.Piece{Pose: geom.Pose{Point: geom.Point{X: 2.2, Y: 1.4}}, Length: 1, Width: 0.7, Legs: 0.03, LowSlung: true})
	return h
}

func TestALowSofaIsLearntOnceAndNoticedToHaveGone(t *testing.T) {
	t.Parallel()
	s := start(t, withLowSofa(), vacuum.Household{})
	if run := s.cleans(0.93); run.TurretHits == 0 || run.TurretHits > 15 {
		t.Errorf("the first job: %+v", run)
	}
	if err := s.Restart(topics.Navigator); err != nil {
		t.Fatal(err)
	}
	run, barriers := s.cleans(0.93), s.floorMap().Barriers
	if run.TurretHits > 2 || len(barriers) != 1 || barriers[0].Cause != topics.MissedTooLow {
		t.Errorf("the second job: %+v, with the barriers %+v", run, barriers)
	}
	s.Sim.Furnish(house.Room(3.4, 2.6))
	s.cleans(0.85)
	s.cleans(0.97) // the one that checks
}

func TestItsOwnerClearsABarrier(t *testing.T) {
	t.Parallel()
	s := start(t, withLowSofa(), vacuum.Household{})
	s.cleans(0.93)
	s.Sim.Furnish(house.Room(3.4, 2.6))
	s.Send(topics.ClearMarks{Floor: s.floorMap().Floor, Area: s.floorMap().Barriers[0].Outline})
	s.Run(2 * time.Second)
	if barriers := s.floorMap().Barriers; barriers != nil {
		t.Errorf("it still has %+v", barriers)
	}
	s.cleans(0.97)
}

func TestGlassThatGivesNoEchoIsFoundByTouchAndLeavesTheMap(t *testing.T) {
	t.Parallel()
	h := room()
	h.Panes = append(h.Panes, house.Pane{Pose: geom.Pose{Point: geom.Point{X: 2.7, Y: 1.1}}, Width: 1, Glazing: house.CleanGlass, Balcony: 1.5})
	s := start(t, h, vacuum.Household{})
	if run := s.cleans(0.95); run.Contacts > 12 || s.floorArea() > 1.1*2.6*2 || s.Navigator.Swept < 0.97*s.Navigator.Due {
		t.Errorf("the first job: %+v; the map has %.1f m², and the state is %+v", run, s.floorArea(), s.Navigator)
	}
	if run := s.cleans(0.95); run.Contacts > 2 || len(s.floorMap().Barriers) != 1 {
		t.Errorf("the second job: %+v, with the barriers %+v", run, s.floorMap().Barriers)
	}
	s.misses()
}

func TestItGoesThroughAGapOf40CentimetresAndComesOutAgain(t *testing.T) {
	t.Parallel()
	s := start(t, withDoor(0.4), vacuum.Household{})
	s.cleans(0.96)
	s.misses()
}

// withDoor is twoRooms with the door in the middle of the wall.
func withDoor(width float64) *house.House {
	h := house.Room(3.6, 2)
	for _, side := range []float64{-1, 1} {
		h.Pieces = append(h.Pieces, house.Piece{Pose: geom.Pose{Point: geom.Point{X: 2.15, Y: 1.1 + side*(1+width/2)/2}}, Length: 0.1, Width: 1 - width/2})
	}
	return h
}

// In this home it bumps on its way out from under a chair, whose other gaps are too narrow.
func TestItLeavesAChairByTheGapThatItCameIn(t *testing.T) {
	t.Parallel()
	s := newHome(t, house.Generate(68, 20), vacuum.Household{Stairs: true}, 68)
	if run, err := s.job(); err != nil || run.State != topics.Finished || run.Covered < 0.95 {
		t.Errorf("%+v (%v)", run, err)
	}
}

func TestFloorBehindANarrowGapIsReportedOnceAndThenOnlyDrawn(t *testing.T) {
	t.Parallel()
	s := start(t, withDoor(0.3), vacuum.Household{})
	s.cleans(0.96)
	s.misses(topics.MissedNarrowGap)
	if n := s.Navigator; n.Swept > 0.8*n.Due {
		t.Errorf("the first job claims %g of %g m²", n.Swept, n.Due)
	}
	s.cleans(0.96)
	s.misses()
	if n := s.Navigator; n.Swept < 0.97*n.Due || s.floorMap().Missed == nil {
		t.Errorf("the second job claims %g of %g m², and draws missed floor: %t", n.Swept, n.Due, s.floorMap().Missed != nil)
	}
}

func TestAShutDoorIsReportedUntilItIsExcusedAndLookedAtWhenItMatters(t *testing.T) {
	t.Parallel()
	s := start(t, twoRooms(0.8), vacuum.Household{})
	s.cleans(0.96)
	s.Sim.Furnish(twoRooms(0))
	for range 2 {
		s.cleans(0.96)
		s.misses(topics.MissedShutDoor)
		if n := s.Navigator; n.Swept > 0.65*n.Due {
			t.Errorf("it claims %g of %g m²", n.Swept, n.Due)
		}
	}
	s.Send(topics.ExcuseMissed{Floor: s.floorMap().Floor, Place: &s.Navigator.Missed[0].Place})
	s.Run(2 * time.Second)
	s.misses()
	s.cleans(0.96)
	s.misses()
}

// A baffle hides the door from the dock, so only a robot that goes there sees it open.
func TestARoomJobAndAGoToGoAndLookAtADoorThatWasShut(t *testing.T) {
	t.Parallel()
	withBaffle := func(door float64) *house.House {
		h := twoRooms(door)
		h.Pieces = append(h.Pieces, house.Piece{Pose: geom.Pose{Point: geom.Point{X: 1.4, Y: 0.7}}, Length: 0.1, Width: 1.2})
		return h
	}
	far := geom.Point{X: -2.7}
	for name, task := range map[string]topics.Navigate{
		"room": {Task: topics.TaskClean, Job: "room", Only: []string{"Far"}, Rooms: []topics.Zone{{Name: "Far", Areas: []geom.Polygon{
			{{X: -3.4, Y: -1}, {X: -1.9, Y: -1}, {X: -1.9, Y: 1}, {X: -3.4, Y: 1}},
		}}}},
		"goTo": {Task: topics.TaskGoTo, To: far},
	} {
		sim, err := vacuum.New(withBaffle(0.8), vacuum.Household{}, 1)
		if err != nil {
			t.Fatal(err)
		}
		s := virtualbus.NewVacuumSuite(t.Context(), sim)
		if err := s.StartOnly(topics.RobotAdapter, topics.LidarAdapter, topics.Localizer, topics.Navigator); err != nil {
			t.Fatal(err)
		}
		for i, door := range []float64{0.8, 0} {
			sim.Furnish(withBaffle(door))
			if run, err := s.Navigate(topics.Navigate{Task: topics.TaskClean, Job: fmt.Sprint(i)}); err != nil || run.Reason != "" {
				t.Fatalf("%+v (%v)", run, err)
			}
		}
		sim.Furnish(withBaffle(0.8))
		s.NewJob()
		run, err := s.Navigate(task)
		if there := sim.Swept(sim.Origin.Transform(far)) || sim.Position().Distance(far) < 0.1; err != nil || run.Reason != "" || !there {
			t.Errorf("%s: %+v (%v)", name, run, err)
		}
	}
}

func TestItWaitsForAPetThatLiesInANarrowHall(t *testing.T) {
	t.Parallel()
	for name, stay := range map[string]time.Duration{"it sees the pet go": time.Minute, "the pet goes as it ends its look round": 5500 * time.Millisecond} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := start(t, house.Room(5, 0.8), vacuum.Household{})
			s.Sim.Walkers = []*diffdrive.Walker{{At: geom.Point{X: 2.4, Y: 0.5}, Radius: diffdrive.Pet.Radius}}
			s.begin(topics.StartClean{})
			place, since := s.Sim.Position().Point, s.Now
			s.await("it to stay before the pet", 4*time.Minute, func() bool {
				if at := s.Sim.Position().Point; at.Distance(place) > 0.02 || s.Sim.Docked() {
					place, since = at, s.Now
				}
				return s.Now.Sub(since) > stay
			})
			if stay == time.Minute && s.State.Stage != topics.StageWaiting {
				t.Errorf("its stage is %s", s.State.Stage)
			}
			s.Sim.Walkers = nil
			s.await("the way home", 5*time.Minute, func() bool { return s.State.Stage == topics.StageReturning })
			s.misses() // it has not given up, and so need not turn back
			s.finishes(0.95)
			s.misses()
		})
	}
}

func TestItTurnsBackForFloorThatOpensOnItsWayHome(t *testing.T) {
	t.Parallel()
	hall := func(shut bool) *house.House {
		h := house.Room(7, 0.8)
		if shut {
			h.Pieces = append(h.Pieces, house.Piece{Pose: geom.Pose{Point: geom.Point{X: 4.5, Y: 0.5}}, Length: 0.1, Width: 0.8})
		}
		return h
	}
	for name, mapped := range map[string]bool{"floor that it has never seen": false, "floor behind a door that was shut": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := start(t, hall(false), vacuum.Household{})
			if mapped {
				s.cleans(0.95)
			}
			s.Sim.Furnish(hall(true))
			s.Sim.NewJob()
			s.begin(topics.StartClean{})
			s.await("the way home", 5*time.Minute, func() bool { return s.State.Stage == topics.StageReturning })
			s.Sim.Furnish(hall(false))
			s.finishes(0.95)
			s.misses()
		})
	}
}

func TestItDoesNotBackOffItsDockIntoAPet(t *testing.T) {
	t.Parallel()
	s := start(t, room(), vacuum.Household{})
	s.Sim.Walkers = []*diffdrive.Walker{{At: s.Sim.House.Dock.Transform(geom.Point{X: -0.42}), Radius: diffdrive.Pet.Radius}}
	s.begin(topics.StartClean{})
	if run := s.rests(topics.Stopped, topics.CodeObstacle); !run.Docked || run.Metres > 0 {
		t.Errorf("%+v", run)
	}
	s.begin(topics.StartClean{})
	s.Run(30 * time.Second)
	s.Sim.Walkers = nil
	s.finishes(0.95)
}

func TestOnAFloorWithNoDockAJobEndsWhereItBegan(t *testing.T) {
	t.Parallel()
	s := start(t, twoRooms(0.8), vacuum.Household{NoDock: true, Battery: 30 * time.Minute})
	s.begin(topics.StartClean{})
	s.finishes(0.96)
	s.Run(5 * time.Second)
	if keys, _ := s.Kept[topics.Localizer].Keys(""); len(keys) == 0 || len(s.settings.Rooms) == 0 || s.Sim.FromDock().Norm() > 0.15 {
		t.Errorf("it rests at %v; the localizer has stored %q, and the rooms are %v", s.Sim.Position(), keys, s.settings.Rooms)
	}

	s.begin(topics.StartClean{})
	s.Run(time.Minute)
	s.Sim.Roomba.Battery.Level = 0.15
	if run := s.rests(topics.Stopped, topics.CodeBattery); !strings.Contains(run.Detail, "no dock") || s.Sim.FromDock().Norm() > 0.3 {
		t.Errorf("low on charge: %+v at %v", run, s.Sim.Position())
	}
}

func TestAMovedDockIsFoundInANarrowHall(t *testing.T) {
	t.Parallel()
	s := start(t, house.Room(5, 0.8), vacuum.Household{})
	s.begin(topics.StartClean{})
	s.await("the way home", 5*time.Minute, func() bool { return s.State.Stage == topics.StageReturning })
	moved := house.Room(5, 0.8)
	moved.Dock = geom.Pose{Point: geom.Point{X: 5.1 - house.DockStandoff, Y: 0.5}}
	s.Sim.Furnish(moved)
	s.finishes(0.95)
}

func TestAJobThatNoChargeLastsForEndsAndSaysWhy(t *testing.T) {
	t.Parallel()
	s := start(t, house.Room(16, 0.8), vacuum.Household{Battery: 2 * time.Minute})
	chargeAtOnce(s)
	s.begin(topics.StartClean{})
	if run := s.rests(topics.Stopped, topics.CodeBattery); !run.Docked || s.charges > 12 || !slices.Contains(s.missedCauses(), topics.MissedBattery) {
		t.Errorf("after %d charges: %+v, and it reports %+v", s.charges, run, s.Navigator.Missed)
	}
}

func TestABatteryThatNeverShowsFullHoldsAJobUpOnlyBriefly(t *testing.T) {
	t.Parallel()
	s := start(t, room(), vacuum.Household{Worn: true})
	chargeAtOnce(s)
	s.begin(topics.StartClean{})
	s.Run(20 * time.Second)
	s.Sim.Roomba.Battery.Level = 0.25
	s.await("it to charge", 2*time.Minute, func() bool { return s.charges > 0 })
	s.await("it to go on", 11*time.Minute, func() bool { return s.State.Stage == topics.StageCleaning })
	s.finishes(0.95)
}

// chargeAtOnce spares a test the wait for a charge in mid-job.
func chargeAtOnce(s *home) {
	s.EachTick = append(s.EachTick, func() {
		if s.State.Stage == topics.StageCharging && s.Sim.Docked() && s.Sim.Roomba.Battery.Level < 0.9 {
			s.Sim.Roomba.Battery.Level = 1
			s.charges++
		}
	})
}
