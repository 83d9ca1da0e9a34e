// Package onecellforward is the service that moves the robot one cell forward, or not at all.
package onecellforward

import (
	"context"

	"github.com/spazzino/spazzino/internal/platform/bus"
	"github.com/spazzino/spazzino/internal/robot/onecellforward"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Run serves until ctx ends.
func Run(ctx context.Context, conn services.Connection) error {
	return bus.Run(ctx, conn, bus.Service{Name: topics.OneCellForward, Actor: &onecellforward.Stepper{}})
}
