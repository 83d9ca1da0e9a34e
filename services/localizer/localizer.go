// Package localizer is the service that maps a vacuum's home and knows where it
// is. Its logic is in internal/nav/localizer.
package localizer

import (
	"context"

	"github.com/spazzino/spazzino/internal/nav/localizer"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/bus/stored"
	"github.com/spazzino/spazzino/internal/platform/store"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Run serves until ctx ends. The maps are in the folder conn.Data.
func Run(ctx context.Context, conn services.Connection) error {
	return stored.Run(ctx, conn, topics.Localizer, func(docs store.Documents) (actor.Actor, error) { return localizer.New(docs) })
}
