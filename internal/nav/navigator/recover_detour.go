package navigator

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/pursuit"
	"github.com/spazzino/spazzino/pkg/geom"
)

var (
	// errBlocked ends a drive that needs another plan.
	errBlocked = errors.New("the path is blocked")
	// errNewBarrier is errBlocked when the reason is now on the map, so that the next plan will differ.
	errNewBarrier = fmt.Errorf("%w by a barrier", errBlocked)
)

// detour leads the follower round an obstacle and back to its path. If there is no short way, it fails with errBlocked.
type detour struct{}

func (detour) applies(_ *recoverer, t *trouble) bool { return t.blocked }

func (d detour) run(r *recoverer, t *trouble) error {
	if err := r.countSetback(); err != nil {
		return err
	}
	ahead, pose := r.follower.Ahead, r.motion.pose
	// Detours that keep failing mean an obstacle that neither the map nor the scan shows, unless a new drop explains them.
	if r.setbacks%unseenBlocks == 0 && r.obstacles.plannedRoundDrops {
		bearing := geom.Pose{Point: ahead[0].Point}.RelativeTo(pose).Angle()
		r.obstacles.markObstacle(bearing-unseenWidth, bearing+unseenWidth)
	}
	r.obstacles.notePassersBy()
	r.obstacles.plannedRoundDrops = true // by the detour, or else by a new plan
	way, rejoined := d.find(r, ahead)
	if way == nil {
		t.skipped = ahead[:min(len(ahead), blockedPoints)]
		return errBlocked
	}
	t.skipped = ahead[:rejoined+1]
	r.follower.Follow(slices.Concat(way, ahead[rejoined+1:]))
	return nil
}

// find returns a way from the robot to a point of a path, and that point's index. The way is nil if there is none.
func (detour) find(r *recoverer, path pursuit.Path) (way pursuit.Path, rejoined int) {
	robot := r.motion.pose.Point
	m := r.obstacles.copyWithin(raster.Around(detourRange, robot)).costmap()
	field := m.Spread(robot)
	// The cost of leaving a tight place does not count against the detour, since every way has it.
	limit := detourCost
	if out, found := m.Nearest(robot, samePlace); found && field.Reaches(raster.Centre(out)) {
		limit += field.Cost(raster.Centre(out))
	}
	last := min(len(path), int(2*detourRange/pursuit.Spacing))
	for i := min(rejoinStep*r.setbacks, len(path)-1); i < last; i++ {
		px, found := m.Nearest(path[i].Point, rejoinMargin)
		if rejoin := raster.Centre(px); found && field.Cost(rejoin) < limit {
			return pursuit.Through(field.Path(robot, rejoin)), i
		}
	}
	return nil, 0
}
