// Package unibo holds the facts of the Bologna course simulators, W-Env and
// VirtualRobot, on which our drivers, our scene reader and our own server agree.
package unibo

import (
	"strings"
	"time"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// The physics, in the units of a scene.
const (
	// Frame is how often the page moves the robot and looks for a collision.
	Frame = time.Second / 60
	// Speed is the robot's in every stock scene, in units a frame.
	Speed = 0.2
	// RobotSize is the side of the square that the robot acts as.
	RobotSize = 4.0
	// BeamWidth is that of a wall sonar, which reports at most once in SonarPeriod.
	BeamWidth   = 3.0
	SonarPeriod = 800 * time.Millisecond
)

// The names of the moves.
const (
	Forward  = "moveForward"
	Backward = "moveBackward"
	Left     = "turnLeft"
	Right    = "turnRight"
	Alarm    = "alarm"
)

// Names gives each move its name.
var Names = map[topics.Motion]string{
	topics.MoveForward: Forward, topics.MoveBack: Backward, topics.MoveLeft: Left, topics.MoveRight: Right, topics.MoveHalt: Alarm,
}

// Motion returns the move of a name, or "" if there is none.
func Motion(name string) topics.Motion {
	for motion, n := range Names {
		if n == name {
			return motion
		}
	}
	return ""
}

// Units returns how far a robot of some speed drives in a time.
func Units(speed float64, d time.Duration) float64 { return speed * 60 * d.Seconds() }

// Sonar is the report of a wall sonar. Distance is the sonar's coordinate less
// the robot's, in whole units.
type Sonar struct {
	Name     string  `json:"sonarName"`
	Distance float64 `json:"distance"`
	Axis     string  `json:"axis"`
}

var separators = strings.NewReplacer("-", "", "_", "", " ", "")

// SonarName returns our name for a scene's sonar: "sonar-1" is sonar1.
func SonarName(name string) string { return separators.Replace(strings.ToLower(name)) }
