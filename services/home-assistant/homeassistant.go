// Package homeassistant is the service that shows the robot in Home Assistant.
package homeassistant

import (
	"context"

	"github.com/spazzino/spazzino/internal/home/homeassistant"
	"github.com/spazzino/spazzino/internal/platform/bus"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Config is how the service is set up.
type Config struct {
	// Prefix is Home Assistant's discovery prefix. Empty means homeassistant.
	Prefix string
}

// Check reports what is wrong with the Config.
func (c Config) Check() error {
	_, err := homeassistant.New(bus.DefaultRobot, c.Prefix)
	return err
}

// Run serves until ctx ends.
func Run(ctx context.Context, conn services.Connection, cfg Config) error {
	conn, err := conn.Complete()
	if err != nil {
		return err
	}
	bridge, err := homeassistant.New(conn.Robot, cfg.Prefix)
	if err != nil {
		return err
	}
	return bus.Run(ctx, conn, bus.Service{Name: topics.HomeAssistant, Actor: bridge})
}
