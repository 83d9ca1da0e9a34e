// Package stored runs a service that keeps documents. It is apart from bus, so that other services do not link SQLite.
package stored

import (
	"context"
	"fmt"

	"github.com/spazzino/spazzino/internal/files/folderlock"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/bus"
	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/store/sqlite"
)

// Run runs a service whose actor keeps documents in the data folder, in a file for each robot.
func Run(ctx context.Context, cfg bus.Config, name string, open func(store.Documents) (actor.Actor, error)) error {
	cfg, err := cfg.Complete()
	if err != nil {
		return err
	}
	if cfg.Data == "" {
		return fmt.Errorf("%s needs a data folder", name)
	}
	release, err := Own(cfg, name)
	if err != nil {
		bus.Knock(ctx, cfg, name)
		return err
	}
	defer release()
	docs, err := sqlite.OpenFile(store.Path(cfg.Data, name, cfg.Robot))
	if err != nil {
		return err
	}
	defer docs.Close()
	a, err := open(docs)
	if err != nil {
		return err
	}
	return bus.Run(ctx, cfg, bus.Service{Name: name, Actor: a})
}

// Own keeps a second copy of a service away from its file, whatever broker that copy uses.
// Each would hold the documents in memory, and overwrite what the other had stored.
func Own(cfg bus.Config, name string) (release func(), err error) {
	if release, err = folderlock.Own(store.Path(cfg.Data, name, cfg.Robot)); err != nil {
		return nil, fmt.Errorf("%s for %s: %w on the data folder %s, and the two would overwrite each other's data; "+
			"stop that one, or give this one another --robot or --data", name, cfg.Robot, bus.ErrDuplicate, cfg.Data)
	}
	return release, nil
}
