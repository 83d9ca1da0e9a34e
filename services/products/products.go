// Package products is the service that keeps the register of products.
package products

import (
	"context"

	"github.com/spazzino/spazzino/internal/cargo/products"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/bus/stored"
	"github.com/spazzino/spazzino/internal/platform/store"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Run serves until ctx ends. The register is in the folder conn.Data.
func Run(ctx context.Context, conn services.Connection) error {
	return stored.Run(ctx, conn, topics.Products, func(docs store.Documents) (actor.Actor, error) { return products.New(docs) })
}
