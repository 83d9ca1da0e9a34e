package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/spazzino/spazzino/pkg/geom"
	lidaradapter "github.com/spazzino/spazzino/services/lidar-adapter"
)

type lidarFlags struct {
	Lidar      string    `help:"The robot's LD06 or LD19 lidar: a serial device, or a bridge's HOST:PORT." placeholder:"ADDRESS"`
	LidarMount mountFlag `help:"Where the lidar sits: metres ahead of the robot's centre, metres to its left, and degrees turned to the left (0,0,0)." placeholder:"X,Y,DEGREES"`
}

// mountFlag is a pose written X,Y,DEGREES. With spaces or semicolons between them, the numbers may have decimal commas.
type mountFlag struct{ geom.Pose }

var mountSeparator = regexp.MustCompile(`\s*;\s*|,?\s+`)

func (f *mountFlag) UnmarshalText(text []byte) error {
	given := strings.TrimSpace(string(text))
	if given == "" {
		return nil
	}
	parts := mountSeparator.Split(given, -1)
	if len(parts) != 3 {
		parts = strings.Split(given, ",")
	}
	var numbers []float64
	for _, part := range parts {
		if number, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(part), ",", ".", 1), 64); err == nil {
			numbers = append(numbers, number)
		}
	}
	if len(numbers) != 3 || len(parts) != 3 {
		return fmt.Errorf("%.40q is not three numbers such as 0.05,0,180", given)
	}
	f.Pose = geom.Pose{Point: geom.Point{X: numbers[0], Y: numbers[1]}, Theta: numbers[2] * math.Pi / 180}
	return nil
}

func (f lidarFlags) lidarService(speed float64) (service, error) {
	cfg := lidaradapter.Config{Address: f.Lidar, Speed: speed, Mount: f.LidarMount.Pose}
	return configured(lidaradapter.Run, cfg), badInput(cfg.Check())
}

func (f driverFlags) lidarAdapter() (service, error) { return f.lidarService(f.DriverSpeed) }

type lidarAdapterCmd struct {
	connectionFlags
	lidarFlags
	DriverSpeed float64 `help:"How many times faster than real time a simulated lidar runs." placeholder:"N"`
}

func (c *lidarAdapterCmd) Run(env *environment) error {
	if c.Lidar == "" {
		return badInput(errors.New("lidar-adapter needs --lidar: a serial device, or a bridge's HOST:PORT"))
	}
	run, err := c.lidarService(c.DriverSpeed)
	if err != nil {
		return err
	}
	return c.serve(env, run)
}
