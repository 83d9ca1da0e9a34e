package bus

import (
	"context"
	"fmt"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/store"
)

// RunStored runs a service whose actor keeps documents in the data folder, in a file for each robot.
func RunStored(ctx context.Context, cfg Config, name string, open func(store.Documents) (actor.Actor, error)) error {
	cfg, err := cfg.Complete()
	if err != nil {
		return err
	}
	if cfg.Data == "" {
		return fmt.Errorf("%s needs a data folder", name)
	}
	docs, err := store.OpenFile(store.Path(cfg.Data, name, cfg.Robot))
	if err != nil {
		return err
	}
	defer docs.Close()
	a, err := open(docs)
	if err != nil {
		return err
	}
	return Run(ctx, cfg, Service{Name: name, Actor: a})
}
