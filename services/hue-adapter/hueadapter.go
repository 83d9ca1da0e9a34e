// Package hueadapter is the service that blinks a lamp of a Philips Hue bridge.
package hueadapter

import (
	"context"
	"errors"

	"github.com/spazzino/spazzino/internal/home/lamp/hue"
	"github.com/spazzino/spazzino/internal/platform/bus"
	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/store/sqlite"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Run serves until ctx ends. The pairing is in the folder conn.Data, and may be made meanwhile.
func Run(ctx context.Context, conn services.Connection) error {
	conn, err := conn.Complete()
	if err != nil {
		return err
	}
	if conn.Data == "" {
		return errors.New("hue-adapter needs a data folder")
	}
	docs, err := sqlite.OpenFile(store.Path(conn.Data, topics.HueAdapter, conn.Robot))
	if err != nil {
		return err
	}
	defer docs.Close()
	adapter, err := hue.NewAdapter(docs)
	if err != nil {
		return err
	}
	defer adapter.Close()
	return bus.Run(ctx, conn, bus.Service{Name: topics.HueAdapter, Actor: adapter})
}
