// Package lifecycle runs the parts of a process together and stops them in order.
package lifecycle

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"
)

// Part runs until its context ends or it fails.
type Part func(context.Context) error

// Run starts all parts. When ctx ends or any part returns, it stops the stages
// from the last to the first, each after the one before it has ended: what a
// part needs in order to stop well belongs in an earlier stage.
func Run(ctx context.Context, stages ...[]Part) error {
	ctx, end := context.WithCancel(ctx)
	defer end()
	var stops []func() error
	for _, parts := range stages {
		stage, cancel := context.WithCancel(context.WithoutCancel(ctx))
		var group errgroup.Group
		for _, part := range parts {
			group.Go(func() error {
				defer end()
				return part(stage)
			})
		}
		stops = append(stops, func() error {
			cancel()
			return group.Wait()
		})
	}
	<-ctx.Done()
	var err error
	for _, stop := range slices.Backward(stops) {
		err = errors.Join(err, stop())
	}
	return err
}
