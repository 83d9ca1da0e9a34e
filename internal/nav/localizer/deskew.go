package localizer

import (
	"math"

	"github.com/spazzino/spazzino/internal/nav/odometry"
	"github.com/spazzino/spazzino/internal/nav/slam"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// deskew corrects a scan for the robot's motion, into its frame at the base's time of the middle beam.
func deskew(history odometry.History, scan topics.LaserScan, middle float64) slam.Scan {
	const beamsPerPose = 8
	centre, beams := history.At(middle).Pose, scan.Beams()
	points := make([]geom.Point, 0, beams)
	sin, cos := math.Sincos(scan.Increment)
	for first := 0; first < beams; first += beamsPerPose {
		share := (float64(first)+beamsPerPose/2)/float64(beams) - 0.5
		lidar := history.At(middle + share*scan.Duration).Pose.RelativeTo(centre).Compose(scan.Mount)
		way := geom.Polar(1, lidar.Theta+scan.Angle+float64(first)*scan.Increment)
		for beam := first; beam < min(first+beamsPerPose, beams); beam++ {
			if r := scan.Range(beam); r > 0 {
				points = append(points, lidar.Add(way.Scale(r)))
			}
			way = geom.Point{X: way.X*cos - way.Y*sin, Y: way.X*sin + way.Y*cos}
		}
	}
	corrected := slam.NewScan(scan.Mount.Point, points)
	corrected.Partial = fieldOfView(scan) < slam.AllRound
	for _, hidden := range scan.Hidden {
		corrected.Hidden = append(corrected.Hidden, slam.Sector{Angle: scan.Mount.Theta + hidden.Angle, Width: hidden.Width})
	}
	corrected.Turn = history.At(middle + scan.Duration/2).Pose.RelativeTo(history.At(middle - scan.Duration/2).Pose).Theta
	return corrected
}

// fieldOfView returns the angle in which a scan shows the room. In the rest it has no echoes, so it neither marks nor clears the map there.
func fieldOfView(scan topics.LaserScan) float64 {
	angle := math.Abs(scan.Increment) * float64(scan.Beams())
	for _, hidden := range scan.Hidden {
		angle -= hidden.Width
	}
	return angle
}
