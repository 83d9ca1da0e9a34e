package pursuit_test

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const tick = 0.05

var robot = pursuit.Robot{Radius: 0.17, WheelBase: 0.235, MaxWheelSpeed: 0.3, Gap: 0.025}

// drive follows a path among obstacles, and returns the poses that the robot was in.
func drive(t rapid.TB, pose geom.Pose, path pursuit.Path, obstacles []geom.Point) ([]geom.Pose, pursuit.Status) {
	var f pursuit.Follower
	var twist pursuit.Twist
	var poses []geom.Pose
	for f.Follow(path); len(poses) < 5000; pose = pose.Compose(twist.Move(tick)) {
		poses = append(poses, pose)
		var near []geom.Point
		for _, o := range obstacles {
			if o.Distance(pose.Point) < robot.Radius {
				t.Fatalf("at %v the robot touches %v", pose, o)
			}
			near = append(near, geom.Pose{Point: o}.RelativeTo(pose).Point)
		}
		wanted, status := f.Steer(robot, pose, near, tick)
		if status != pursuit.Moving {
			return poses, status
		}
		twist = robot.Ramp(twist, wanted, 2*tick)
		if wheel := math.Abs(twist.Linear) + math.Abs(twist.Angular)*robot.WheelBase/2; wheel > robot.MaxWheelSpeed+1e-9 || twist.Linear < 0 {
			t.Fatalf("%+v asks %g m/s of a wheel", twist, wheel)
		}
	}
	t.Fatalf("the robot is still driving, at %v", pose)
	return nil, pursuit.Moving
}

func line(from, to geom.Point) (points []geom.Point) {
	for _, p := range pursuit.Through([]geom.Point{from, to}) {
		points = append(points, p.Point)
	}
	return points
}

func TestAnyPathIsFollowedToItsEnd(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		corners, length := []geom.Point{{}}, 0.0
		for range rapid.IntRange(1, 5).Draw(t, "legs") {
			leg := geom.Polar(rapid.Float64Range(0.3, 1.5).Draw(t, "length"), rapid.Float64Range(-math.Pi, math.Pi).Draw(t, "angle"))
			corners, length = append(corners, corners[len(corners)-1].Add(leg)), length+leg.Norm()
		}
		poses, status := drive(t, geom.Pose{}, pursuit.Through(corners), nil)
		if status != pursuit.Arrived || poses[len(poses)-1].Distance(corners[len(corners)-1]) > 0.05 {
			t.Fatalf("ended at %v with status %v", poses[len(poses)-1], status)
		}
		if seconds := float64(len(poses)) * tick; seconds > length/robot.MaxWheelSpeed+1.7*float64(len(corners)-1) {
			t.Fatalf("%g m took %g s", length, seconds)
		}
		for _, corner := range corners {
			least := math.Inf(1)
			for _, pose := range poses {
				least = min(least, pose.Distance(corner))
			}
			if least > 0.13 {
				t.Fatalf("the corner %v was missed by %g m", corner, least)
			}
		}
	})
}

func TestTheGapToAWallComesFromTheScan(t *testing.T) {
	for _, mapError := range []float64{-0.03, 0, 0.03} {
		y := -robot.Radius - robot.Gap + mapError
		path := pursuit.Through([]geom.Point{{}, {X: 2}})
		for i := range path {
			path[i].Wall = geom.Point{Y: -1}
		}
		poses, status := drive(t, geom.Pose{Point: geom.Point{Y: 0.03}}, path, line(geom.Point{X: -1, Y: y}, geom.Point{X: 3, Y: y}))
		if gap := poses[len(poses)*3/4].Y - y - robot.Radius; status != pursuit.Arrived || math.Abs(gap-robot.Gap) > 0.005 {
			t.Errorf("with the wall %g m off the map, the gap is %g m and the status %v", mapError, gap, status)
		}
	}
}

func TestTheRobotGoesRightIntoACornerOfTheRoom(t *testing.T) {
	away := robot.Radius + robot.Gap
	inCorner, corner := geom.Point{X: 1}, geom.Point{X: 1 + away, Y: -away}
	path := pursuit.Through([]geom.Point{{}, inCorner, {X: 1, Y: 1}})
	for i, point := range path {
		path[i].Wall = geom.Point{X: 1}
		if point.X < 1 {
			path[i].Wall = geom.Point{Y: -1}
		}
	}
	poses, status := drive(t, geom.Pose{}, path, append(line(geom.Point{X: -1, Y: -away}, corner), line(corner, geom.Point{X: corner.X, Y: 2})...))
	least := math.Inf(1)
	for _, pose := range poses {
		least = min(least, pose.Distance(inCorner))
	}
	if status != pursuit.Arrived || least > 0.012 {
		t.Errorf("it cuts the corner by %g m, and the status is %v", least, status)
	}
}

func TestAPostIsPassedAndAWallBlocks(t *testing.T) {
	path := pursuit.Through([]geom.Point{{}, {X: 2}})
	if _, status := drive(t, geom.Pose{}, path, []geom.Point{{X: 1, Y: 0.08}}); status != pursuit.Arrived {
		t.Errorf("with a post beside the path the status is %v", status)
	}
	if _, status := drive(t, geom.Pose{}, path, line(geom.Point{X: 1, Y: -1}, geom.Point{X: 1, Y: 1})); status != pursuit.Blocked {
		t.Errorf("with a wall across the path the status is %v", status)
	}
}

const beams = 450

// scanOf returns a clockwise turn of 0.1 s that ends at the latest reading of the odometry.
func scanOf(metres func(beam int) float64) topics.LaserScan {
	scan := topics.LaserScan{Duration: 0.1, Increment: -2 * math.Pi / beams}
	for beam := range beams {
		scan.Millimetres = binary.LittleEndian.AppendUint16(scan.Millimetres, uint16(1000*metres(beam)+0.5))
	}
	return scan
}

func TestAScanIsDeskewedAndCleared(t *testing.T) {
	const wall = 0.25
	random := rand.New(rand.NewPCG(1, 1))
	poseAt := func(time float64) geom.Pose { return geom.Pose{Point: geom.Point{X: 0.2 * time}, Theta: 2 * time} }
	var s pursuit.Surroundings
	for time := 0.0; time < 0.21; time += tick {
		s.Move(topics.Odometry{Stamp: topics.Stamp{Time: time}, Pose: poseAt(time)})
	}
	s.See(scanOf(func(beam int) float64 {
		pose := poseAt(0.1 + 0.1*float64(beam)/beams)
		ahead := math.Cos(pose.Theta - 2*math.Pi*float64(beam)/beams)
		switch {
		case beam%100 == 10:
			return 0.14 // a stray echo
		case ahead < 0.3:
			return 0
		}
		return (wall-pose.X)/ahead + 0.01*random.NormFloat64()
	}), 1, robot.Radius)
	points := s.Near(nil, geom.Pose{}, 1)
	if len(points) < 15 {
		t.Errorf("only %d points are left of the wall", len(points))
	}
	for _, p := range points {
		if math.Abs(p.X-wall) > 0.015 {
			t.Errorf("%v is not on the wall", p)
		}
	}
}
