package lifecycle_test

import (
	"context"
	"errors"
	"testing"

	"github.com/spazzino/spazzino/internal/platform/lifecycle"
)

func TestAFailureStopsTheStagesFromLastToFirst(t *testing.T) {
	order := ""
	stage := func(name string) []lifecycle.Part {
		return []lifecycle.Part{func(ctx context.Context) error {
			<-ctx.Done()
			order += name
			return nil
		}}
	}
	failure := errors.New("broken")
	err := lifecycle.Run(t.Context(), stage("a"), append(stage("b"), func(context.Context) error { return failure }), stage("c"))
	if !errors.Is(err, failure) || order != "cba" {
		t.Errorf("%v, in the order %s", err, order)
	}
}
