package navigator

import (
	"image"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/internal/nav/costmap"
	"github.com/spazzino/spazzino/pkg/geom"
)

// gate is where the map shuts the robot off from a place, and is most likely to be out of date: a door, or where a pet lay.
type gate struct {
	// before is where the robot can stand and look at it.
	before geom.Point
	// ajar says that the lidar has seen past it. A shut door is not ajar.
	ajar bool
	// newlyBlocked says that something stands in it, on floor that the robot has had a way to.
	newlyBlocked bool
	// mayBePet says that something of a pet's size stands in it, clear of the walls.
	mayBePet bool
	// onlyLegs says that all that stands in it is thinner than a pet, so that waiting will not open it.
	onlyLegs bool
}

// gateTo returns the gate between the pixels that the robot can reach and a place. It is nil if anything but the localizer's map is in the way.
func (t *terrain) gateTo(m *costmap.Map, reachable raster.Grid[bool], place geom.Point) *gate {
	way := cheapestWay(reachable, raster.PixelAt(place), func(px image.Point) float32 { return t.breachCost(m, px) })
	if way == nil {
		return nil
	}
	g := &gate{before: raster.Centre(way[0]), onlyLegs: true}
	g.ajar = cheapestWay(reachable, raster.PixelAt(place), func(px image.Point) float32 {
		if m.Get(px) == costmap.Free {
			return 1
		}
		return 0
	}) != nil
	measured := map[image.Point]bool{}
	for _, px := range way {
		if m.Passable(px) {
			continue
		}
		raster.Disc(raster.Centre(px), m.Fit+raster.Resolution/2, func(px image.Point) {
			if t.walls.Get(px) == costmap.Blocked {
				size := t.obstacleSize(px, measured)
				g.newlyBlocked = g.newlyBlocked || t.facts.Get(px)&known != 0
				g.mayBePet = g.mayBePet || smallestPet <= size && size <= largestPet
				g.onlyLegs = g.onlyLegs && size < smallestPet
			}
		})
	}
	return g
}

// obstacleSize returns how far the walls extend that are joined to a pixel, and adds them to those measured. Those count as nothing.
func (t *terrain) obstacleSize(seed image.Point, measured map[image.Point]bool) float64 {
	var extent image.Rectangle
	raster.Flood(seed, func(px image.Point) bool {
		if t.walls.Get(px) != costmap.Blocked || measured[px] {
			return false
		}
		measured[px], extent = true, extent.Union(image.Rectangle{Min: px, Max: px.Add(image.Pt(1, 1))})
		return true
	})
	return float64(max(extent.Dx(), extent.Dy())) * raster.Resolution
}

// breachCost says how unlikely it is that the robot can cross a pixel in spite of the map. 0 is impossible.
func (t *terrain) breachCost(m *costmap.Map, px image.Point) float32 {
	const tight, unseen = 40, 400
	ground := m.Get(px)
	switch {
	case ground == costmap.Blocked && t.walls.Get(px) != costmap.Blocked: // another layer
		return 0
	case m.Passable(px):
		return 1
	case t.facts.Get(px)&known != 0:
		return 2 + float32(max(0, 1-m.Clearance(raster.Centre(px))/m.Fit))*tight/4
	case ground == costmap.Free:
		return 2 + float32(max(0, 1-m.Clearance(raster.Centre(px))/m.Fit))*tight
	}
	return unseen
}

// cheapestWay returns the pixels from the nearest of some goals to a source, or nil. A pixel that costs 0 is not entered.
func cheapestWay(goals raster.Grid[bool], source image.Point, cost func(image.Point) float32) (way []image.Point) {
	if !source.In(goals.Bounds) {
		return nil
	}
	cameFrom := raster.NewGrid[image.Point](goals.Bounds)
	reached := raster.NewGrid[bool](goals.Bounds)
	reached.Set(source, true)
	var queue costmap.Queue
	for queue.Push(goals.Index(source), 0); len(queue) > 0; {
		i, sum := queue.Pop()
		px := goals.Pixel(i)
		if goals.Values[i] {
			for ; px != source; px = cameFrom.Get(px) {
				way = append(way, px)
			}
			return append(way, source)
		}
		// A pixel costs the same from every side, so the first way to it is the cheapest.
		for _, step := range raster.Steps[:4] {
			if next := px.Add(step); next.In(goals.Bounds) && !reached.Get(next) {
				reached.Set(next, true)
				cameFrom.Set(next, px)
				if more := cost(next); more > 0 {
					queue.Push(goals.Index(next), sum+more)
				}
			}
		}
	}
	return nil
}
