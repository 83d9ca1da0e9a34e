// Package huemock is the service that stands in for a lamp, and publishes what it would show.
package huemock

import (
	"context"

	"github.com/spazzino/spazzino/internal/home/lamp"
	"github.com/spazzino/spazzino/internal/platform/bus"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Run serves until ctx ends.
func Run(ctx context.Context, conn services.Connection) error {
	return bus.Run(ctx, conn, bus.Service{Name: topics.HueMock, Actor: &lamp.Mock{}})
}
