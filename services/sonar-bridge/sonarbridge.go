// Package sonarbridge is the service that turns raw sonar readings into meaning.
package sonarbridge

import (
	"context"
	"errors"
	"time"

	"github.com/spazzino/spazzino/internal/platform/bus"
	"github.com/spazzino/spazzino/internal/robot/sonarbridge"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Config is how the bridge is set up.
type Config struct {
	// Near is how close to sonar1 or sonar2, in cells, the robot is at its point. 0 means half a cell.
	Near float64
	// Sonars are the wall sonars that report over MQTT, each written NAME[=TOPIC][;key=PATH][;unit=mm|cm|m].
	Sonars []string
	// Reach is how far such a sonar sees the robot, in centimetres. 0 means 100.
	Reach float64
	// Silence is how long its reading counts. 0 means 10 s.
	Silence time.Duration
	// PortFree is the most that the IOPort's sonar reads when it is sound, in
	// centimetres. Below half of it, a container is there. 0 means 30.
	PortFree float64
	// PortSustain is how long the IOPort's distance must hold before it counts. 0 means 3 s.
	PortSustain time.Duration
}

// Check reports what is wrong with the Config.
func (c Config) Check() error {
	_, err := c.bridge()
	return err
}

func (c Config) bridge() (*sonarbridge.Bridge, error) {
	if !(c.Near >= 0 && c.Reach >= 0 && c.PortFree >= 0 && c.Silence >= 0 && c.PortSustain >= 0) {
		return nil, errors.New("a sonar's distances and times cannot be below 0")
	}
	feeds, err := sonarbridge.ParseFeeds(c.Sonars)
	return &sonarbridge.Bridge{Config: sonarbridge.Config{
		Near: c.Near, Feeds: feeds, Reach: c.Reach, Silence: c.Silence, Free: c.PortFree, Sustain: c.PortSustain,
	}}, err
}

// Run serves until ctx ends.
func Run(ctx context.Context, conn services.Connection, cfg Config) error {
	bridge, err := cfg.bridge()
	if err != nil {
		return err
	}
	return bus.Run(ctx, conn, bus.Service{Name: topics.SonarBridge, Actor: bridge})
}
