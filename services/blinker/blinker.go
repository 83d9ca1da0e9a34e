// Package blinker is the service that alternates the lamp while the robot works, and leaves it off.
package blinker

import (
	"context"

	"github.com/spazzino/spazzino/internal/home/lamp"
	"github.com/spazzino/spazzino/internal/platform/bus"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Run serves until ctx ends.
func Run(ctx context.Context, conn services.Connection) error {
	return bus.Run(ctx, conn, bus.Service{Name: topics.Blinker, Actor: &lamp.Blinker{}})
}
