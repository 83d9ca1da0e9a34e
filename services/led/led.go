// Package led is the service that blinks an LED on a GPIO line.
package led

import (
	"cmp"
	"context"

	"github.com/spazzino/spazzino/internal/home/lamp/led"
	"github.com/spazzino/spazzino/internal/platform/bus"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Config says where the LED is wired.
type Config struct {
	// Chip is the name of a GPIO chip in /dev. Empty means gpiochip0.
	Chip string
	// Line is the offset on that chip: on a Raspberry Pi, the BCM number.
	Line int
	// ActiveLow is for an LED that lights when the line is low.
	ActiveLow bool
}

// Run serves until ctx ends, and leaves the LED dark. It fails at once if it cannot have the line.
func Run(ctx context.Context, conn services.Connection, cfg Config) error {
	line, err := led.Open(cmp.Or(cfg.Chip, "gpiochip0"), cfg.Line, cfg.ActiveLow)
	if err != nil {
		return err
	}
	defer line.Close()
	return bus.Run(ctx, conn, bus.Service{Name: topics.LED, Actor: &led.LED{Line: line}})
}
