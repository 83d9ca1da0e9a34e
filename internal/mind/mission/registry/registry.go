// Package registry is the one list of what the robot can be asked to do.
package registry

import (
	"slices"

	"github.com/spazzino/spazzino/internal/mind/mission"
	"github.com/spazzino/spazzino/internal/mind/mission/cargo"
	"github.com/spazzino/spazzino/internal/mind/mission/clean"
	"github.com/spazzino/spazzino/internal/mind/mission/errand"
	"github.com/spazzino/spazzino/internal/mind/mission/explore"
	"github.com/spazzino/spazzino/internal/mind/mission/outside"
	"github.com/spazzino/spazzino/internal/mind/mission/qakmove"
	"github.com/spazzino/spazzino/internal/mind/mission/routine"
)

// All lists the kinds of mission.
func All() []mission.Kind {
	return slices.Concat(clean.Kinds, errand.Kinds, explore.Kinds, cargo.Kinds, qakmove.Kinds, routine.Kinds, outside.Kinds)
}
