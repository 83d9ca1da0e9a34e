package slam

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/internal/maps/occupancy"
	"github.com/spazzino/spazzino/internal/sim/vacuum/diffdrive"
	"github.com/spazzino/spazzino/internal/sim/vacuum/house"
	"github.com/spazzino/spazzino/pkg/geom"
)

// stroll is a tracker whose map has the frame of its house.
type stroll struct {
	*Tracker
	world  *diffdrive.World
	random *rand.Rand
	// dark is an area whose walls give no echo.
	dark geom.Polygon
	// post is a sector in which the lidar sees nothing.
	post Sector
	// seam is the most by which a sweep is longer or shorter than a full turn, at each end.
	seam float64
}

// twoRooms is 6 by 5 m, with a wall along Y = 3.1 that has an opening from X = 2.5 to 3.7.
func twoRooms(panes ...house.Pane) *house.House {
	h := house.Room(6, 5)
	h.Pieces = []house.Piece{{Pose: pose(1.3, 3.15, 0), Length: 2.4, Width: 0.1}, {Pose: pose(4.9, 3.15, 0), Length: 2.4, Width: 0.1}}
	h.Panes = panes
	return h
}

func door(glazing house.Glazing) house.Pane {
	return house.Pane{Pose: pose(3.1, 3.1, math.Pi/2), Width: 1.2, Glazing: glazing}
}

func newStroll(h *house.House, x, y float64) *stroll {
	s := &stroll{Tracker: NewTracker(NewMap(), pose(x, y, 0)), random: rand.New(rand.NewPCG(1, 1))}
	s.world = diffdrive.New(h, diffdrive.Chassis{Radius: 0.17, WheelBase: 0.235}, 0, s.random)
	s.world.Place(s.Pose())
	return s
}

// to moves to a place without turning, with a scan every 3 cm. The walkers move by drift at each.
func (s *stroll) to(x, y float64, drift ...geom.Point) {
	way := geom.Point{X: x, Y: y}.Sub(s.world.Pose.Point)
	steps := math.Ceil(way.Norm() / 0.03)
	step := geom.Pose{Point: way.Scale(1 / steps)}
	for range int(steps) {
		s.world.Place(s.world.Pose.Compose(step))
		for i, d := range drift {
			s.world.Walkers[i].At = s.world.Walkers[i].At.Add(d)
		}
		s.Track(step, s.scan(), true)
	}
}

func (s *stroll) scan() Scan {
	var points []geom.Point
	first, last := 0.014*s.random.Float64(), 2*math.Pi
	if s.seam > 0 {
		first, last = first+s.seam*(2*s.random.Float64()-1), last+s.seam*(2*s.random.Float64()-1)
	}
	for angle := first; angle < last; angle += 0.014 {
		far, _ := s.world.Beam(s.world.Pose.Point, geom.Polar(1, angle))
		if far < 12 && math.Abs(angle-s.post.Angle) >= s.post.Width/2 && !s.dark.Contains(s.world.Pose.Add(geom.Polar(far, angle))) {
			points = append(points, geom.Polar(far+0.01*s.random.NormFloat64(), angle))
		}
	}
	scan := NewScan(geom.Point{}, points)
	scan.Swept, scan.Hidden = true, []Sector{s.post}
	return scan
}

// floor returns the square metres that the map has as free, beyond a Y.
func (s *stroll) floor(beyond float64) float64 {
	area := s.m.Grid.Bounds()
	area.Min.Y = min(int(beyond/0.05), area.Max.Y)
	return 0.0025 * float64(strings.Count(string(s.m.Grid.States(area)), string([]byte{occupancy.Free})))
}

func (s *stroll) walled(x float64) bool {
	return s.m.Grid.Blocked(geom.Point{X: x, Y: 2.8}, geom.Point{X: x, Y: 3.3})
}

func TestAPaneBecomesAWallSoonAfterTheRobotIsBeforeIt(t *testing.T) {
	for _, glazing := range []house.Glazing{house.Mirror, house.Glass} {
		for _, distance := range []float64{0.25, 1, 2.5} {
			s := newStroll(twoRooms(door(glazing)), 1, 3.1-distance)
			s.to(2.4, 3.1-distance)
			seen := s.floor(3.3)
			s.to(3, 3.1-distance)
			if left := s.floor(3.3); len(s.m.panes) != 1 || seen < 0.2 || left > 0 || !s.walled(2.6) || !s.walled(3.6) {
				t.Errorf("glazing %d from %g m: %d panes, and %.2f of %.2f m² are left behind it", glazing, distance, len(s.m.panes), left, seen)
			}
		}
	}
}

func TestARoomBehindAMirrorIsRepaired(t *testing.T) {
	h := twoRooms(house.Pane{Pose: pose(1.5, 3.1, math.Pi/2), Width: 1, Glazing: house.Mirror})
	h.Pieces = append(h.Pieces, house.Piece{Pose: pose(0.7, 2.2, 0), Length: 0.6, Width: 0.6})
	s := newStroll(h, 1, 4.2)
	s.to(3.1, 4.2)
	s.to(3.1, 2.7)
	s.to(2.1, 2.7)
	s.to(2.1, 1.7)
	s.to(2.1, 2.7)
	reflection := func() bool { return s.m.Grid.Blocked(geom.Point{X: 1.5, Y: 3.85}, geom.Point{X: 0.5, Y: 3.85}) }
	before := reflection()
	s.to(1.5, 2.7)
	if !before || reflection() || s.floor(5.2) > 0 || s.floor(3.2) < 11 || !s.walled(1.2) {
		t.Errorf("the cupboard's reflection was there: %v, is there: %v; the room has %.1f m², and %.1f lie beyond it", before, reflection(), s.floor(3.2), s.floor(5.2))
	}
}

func TestLegsPetsAndOpenDoorsAreNoPanes(t *testing.T) {
	h := twoRooms()
	for x := 2.6; x < 3.7; x += 0.25 {
		h.Pieces = append(h.Pieces, house.Piece{Pose: pose(x, 3.125, 0), Length: 0.04, Width: 0.04})
	}
	h.Pieces = append(h.Pieces, house.Piece{Pose: pose(4.5, 2.7, 0), Length: 0.04, Width: 0.8})
	for _, y := range []float64{0.4, 1.2, 2} {
		s := newStroll(h, 1, y)
		s.to(5.5, y)
		if len(s.m.panes) > 0 {
			t.Errorf("along Y = %g a row of legs or an open door is a pane", y)
		}
	}
	for _, pace := range []float64{0, 0.02, 0.04} {
		s := newStroll(twoRooms(), 2.4, 0.6)
		s.world.Walkers = []*diffdrive.Walker{{At: geom.Point{X: 3.1 - 23*pace, Y: 3.2}, Radius: 0.1}}
		s.to(3.6, 0.6, geom.Point{X: pace})
		if len(s.m.panes) > 0 {
			t.Errorf("a pet that goes %g m a scan is a pane", pace)
		}
	}
}

func TestAPetAtRestInAHallIsNoPane(t *testing.T) {
	for seed := range uint64(60) {
		s := newStroll(house.Room(7, 0.8), 0.5, 0.3)
		s.random, s.seam = rand.New(rand.NewPCG(seed, 1)), 0.2
		s.world.Walkers = []*diffdrive.Walker{{At: geom.Point{X: 4.5, Y: 0.5 + 0.003*float64(seed%40)}, Radius: diffdrive.Pet.Radius}}
		s.to(3.7, 0.3)
		if len(s.m.panes) > 0 {
			t.Errorf("with the seed %d it is one", seed)
		}
	}
}

// From further away such railings may pass for a pane, which closes nothing that a robot could pass.
func TestCloseRailingsAreNoPane(t *testing.T) {
	h := twoRooms()
	for x := 2.6125; x < 3.7; x += 0.1 {
		h.Pieces = append(h.Pieces, house.Piece{Pose: pose(x, 3.1125, 0), Length: 0.02, Width: 0.02})
	}
	for _, y := range []float64{1.6, 2} {
		s := newStroll(h, 2, y)
		s.to(4, y)
		if len(s.m.panes) > 0 {
			t.Errorf("along Y = %g they are one", y)
		}
	}
}

func TestAStoredPaneIsForgottenWhenTheDoorIsOpen(t *testing.T) {
	s := newStroll(twoRooms(door(house.Glass)), 2, 2)
	s.to(4, 2)
	var read Map
	text, err := json.Marshal(s.m)
	if err == nil {
		err = json.Unmarshal(text, &read)
	}
	if err != nil || len(read.panes) != 1 || read.segment(&read.panes[0]) != s.m.segment(&s.m.panes[0]) {
		t.Fatalf("%d panes came back, with %v", len(read.panes), err)
	}
	if json.Unmarshal([]byte(strings.Replace(string(text), `"panes":[{"keyframe":`, `"panes":[{"keyframe":99`, 1)), &Map{}) == nil {
		t.Error("a pane at a keyframe that is not there was read")
	}
	s.Tracker = NewTracker(&read, s.Pose())
	s.world.Furnish(twoRooms())
	s.to(3, 2)
	if len(read.panes) > 0 || s.walled(2.7) || s.walled(3.5) || s.floor(3.3) < 2 {
		t.Errorf("%d panes are left, and %.1f m² are seen through the door", len(read.panes), s.floor(3.3))
	}
}

func TestTheOpeningBesideAFramelessPaneStaysOpen(t *testing.T) {
	for name, dark := range map[string]geom.Polygon{
		"a wall shows through it": nil,
		"that wall gives no echo": {{X: 3, Y: 4}, {X: 3.8, Y: 4}, {X: 3.8, Y: 6}, {X: 3, Y: 6}},
	} {
		s := newStroll(twoRooms(house.Pane{Pose: pose(2.8, 3.1, math.Pi/2), Width: 0.6, Glazing: house.Glass}), 2, 2)
		s.dark = dark
		s.to(4, 2)
		s.to(2, 2)
		if !s.walled(2.6) || !s.walled(3) || s.walled(3.25) || s.walled(3.55) {
			t.Errorf("%s: the panes are %+v", name, s.m.panes)
		}
	}
}

func TestAPostThatHidesItsEchoDoesNotShortenAPane(t *testing.T) {
	s := newStroll(twoRooms(door(house.Mirror)), 2, 2)
	s.to(3, 2)
	s.post = Sector{Angle: math.Pi / 2, Width: 0.15}
	s.to(3.6, 2)
	if !s.walled(3.3) || !s.walled(3.6) {
		t.Errorf("the panes are %+v", s.m.panes)
	}
}

func TestAPaneOutlastsALoopThatWasSoughtBeforeItWasFound(t *testing.T) {
	s := newStroll(twoRooms(door(house.Mirror)), 1, 2)
	s.to(2.4, 2)
	closure := &Closure{edge: s.m.edges[0], keyframes: slices.Clone(s.m.keyframes), grid: &occupancy.Grid{}}
	for i := range closure.keyframes {
		closure.keyframes[i].pose.Y -= 0.3
		closure.keyframes[i].draw(closure.grid)
	}
	s.to(3, 2)
	s.Close(closure)
	s.to(3.1, 2)
	from, _ := s.m.segment(&s.m.panes[0]).ends()
	if math.Abs(from.Y-2.8) > 0.03 || s.floor(3) > 0 {
		t.Errorf("the pane is at Y = %.2f, with %.2f m² behind it", from.Y, s.floor(3))
	}
}
