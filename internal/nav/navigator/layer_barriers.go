package navigator

import (
	"image"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// barrierLayer is the solid barriers of one kind. The shape of low furniture is a guess, which
// can grow over the robot. That then leaves by the way that it came, and does not steer by the shape.
type barrierLayer struct{ kind topics.MissedCause }

func (l barrierLayer) cause() topics.MissedCause { return l.kind }

func (l barrierLayer) block(t *terrain, g *ground) {
	for _, s := range t.barriers {
		if s.cause == l.kind {
			g.blockPoints(s.points)
			visitInside(s.inside, g.block)
		}
	}
	for _, s := range t.barriers {
		if s.cause == l.kind && s.engulfs(t.robot, t.radius) {
			raster.Disc(t.robot, wayOutRange, func(px image.Point) {
				if t.marks.Get(px)&driven != 0 && px.In(g.Bounds.Inset(1)) {
					g.access.Set(px, costmap.Open)
				}
			})
		}
	}
}

func (l barrierLayer) near(t *terrain, robot geom.Point, visit func(geom.Point)) {
	for _, s := range t.barriers {
		if s.cause != l.kind || s.engulfs(robot, t.radius) {
			continue
		}
		for _, point := range s.points {
			if point.Distance(robot) < t.radius+steeringRange {
				visit(point)
			}
		}
	}
}

// gapLayer is the gaps that the robot has not got through. They count only while the map shows them tight, since a pet may have made one.
type gapLayer struct{}

func (gapLayer) cause() topics.MissedCause { return topics.MissedNarrowGap }

func (gapLayer) block(t *terrain, g *ground) {
	fail := func(px image.Point) {
		if g.access.Get(px) == 0 {
			g.access.Set(px, costmap.Failed)
		}
	}
	for _, s := range t.barriers {
		if s.cause != topics.MissedNarrowGap {
			continue
		}
		for _, place := range s.points {
			raster.Disc(place, gapRadius, fail)
		}
	}
}

func (gapLayer) near(*terrain, geom.Point, func(geom.Point)) {}
