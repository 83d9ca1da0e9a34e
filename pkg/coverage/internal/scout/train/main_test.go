package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/spazzino/spazzino/pkg/coverage/internal/neural"
	"github.com/spazzino/spazzino/pkg/coverage/internal/scout"
)

func TestTrainingChangesTheWeightsAndWritesThem(t *testing.T) {
	c := settings{sonar: true, out: filepath.Join(t.TempDir(), "weights"), decisions: 3 * batch, seed: 1, exams: 1}
	if err := c.run(); err != nil {
		t.Fatal(err)
	}
	weights, err := os.ReadFile(c.out)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := neural.Decode(weights, scout.Features); err != nil {
		t.Error(err)
	}
	if bytes.Equal(weights, c.newTrainer().actor.Encode()) {
		t.Error("the weights are still the random ones")
	}
}
