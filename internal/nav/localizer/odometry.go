package localizer

import (
	"math"
	"sort"

	"github.com/spazzino/spazzino/internal/nav/slam"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// odometryKept is how many readings are kept: several seconds of them.
const odometryKept = 256

// odometry is the latest readings of one epoch, oldest first.
type odometry []topics.Odometry

func (o odometry) latest() topics.Odometry { return o[len(o)-1] }

// follows reports whether a reading is on the same clock and in the same frame as these. It may be a little late.
func (o odometry) follows(next topics.Odometry) bool {
	const maxLate, maxJump = 2, 10 // seconds, metres
	return len(o) > 0 && next.Epoch == o.latest().Epoch && next.Time > o.latest().Time-maxLate && next.Pose.Distance(o.latest().Pose.Point) < maxJump
}

func (o odometry) with(next topics.Odometry) odometry {
	return append(o[max(0, len(o)-odometryKept+1):], next)
}

// lifted reports whether the wheels have hung at any moment since a time.
func (o odometry) lifted(since float64) bool {
	for i := len(o) - 1; i >= 0 && o[i].Time >= since; i-- {
		if o[i].Lifted {
			return true
		}
	}
	return false
}

// at returns the reading at a time, with its pose interpolated.
func (o odometry) at(time float64) topics.Odometry {
	i := sort.Search(len(o), func(i int) bool { return o[i].Time >= time })
	if i == 0 || i == len(o) {
		return o[min(i, len(o)-1)]
	}
	before, reading := o[i-1], o[i]
	reading.Pose = between(before.Pose, reading.Pose, (time-before.Time)/(reading.Time-before.Time))
	reading.Time = time
	return reading
}

func between(a, b geom.Pose, share float64) geom.Pose {
	return geom.Pose{Point: a.Add(b.Sub(a.Point).Scale(share)), Theta: geom.NormalizeAngle(a.Theta + share*geom.NormalizeAngle(b.Theta-a.Theta))}
}

// deskew corrects a scan for the robot's motion, into its frame at the base's time of the middle beam.
func (o odometry) deskew(scan topics.LaserScan, middle float64) slam.Scan {
	const beamsPerPose = 8
	centre, beams := o.at(middle).Pose, scan.Beams()
	points := make([]geom.Point, 0, beams)
	sin, cos := math.Sincos(scan.Increment)
	for first := 0; first < beams; first += beamsPerPose {
		share := (float64(first)+beamsPerPose/2)/float64(beams) - 0.5
		lidar := o.at(middle + share*scan.Duration).Pose.RelativeTo(centre).Compose(scan.Mount)
		way := geom.Polar(1, lidar.Theta+scan.Angle+float64(first)*scan.Increment)
		for beam := first; beam < min(first+beamsPerPose, beams); beam++ {
			if r := scan.Range(beam); r > 0 {
				points = append(points, lidar.Add(way.Scale(r)))
			}
			way = geom.Point{X: way.X*cos - way.Y*sin, Y: way.X*sin + way.Y*cos}
		}
	}
	corrected := slam.NewScan(scan.Mount.Point, points)
	corrected.Partial = math.Abs(scan.Increment)*float64(beams) < 1.5*math.Pi
	corrected.Swept = true
	corrected.Turn = o.at(middle + scan.Duration/2).Pose.RelativeTo(o.at(middle - scan.Duration/2).Pose).Theta
	return corrected
}
