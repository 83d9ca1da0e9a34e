package lanes

import (
	"cmp"
	"math"
	"slices"

	"github.com/spazzino/spazzino/internal/maps/raster"
	"github.com/spazzino/spazzino/pkg/geom"
)

const (
	// mostStrokes is how many of the nearest strokes one tour takes: those of about 150 m².
	mostStrokes = 600
	// alwaysWorth is the gain, in pixels, for which the robot drives any distance.
	alwaysWorth = 100
	// nearCount is how many of an end's nearest others the search tries to join it to.
	nearCount = 10
)

// A tour is a list of ends: the start, the first and last end of each stroke, and the destination.
// Link k is the drive from order[2k] to order[2k+1].
type tour struct {
	costs *costs
	order []int
	place []int // of each end in order
}

// tour returns the strokes that are worth the drive, in the order and direction to drive them.
func (p *planner) tour(strokes []stroke) []stroke {
	strokes = slices.DeleteFunc(strokes, func(s stroke) bool {
		return s.gain == 0 || !p.fromStart.Reaches(s.points[0]) || !p.fromStart.Reaches(s.points[len(s.points)-1])
	})
	if len(strokes) == 0 || p.ctx.Err() != nil {
		return nil
	}
	if len(strokes) > mostStrokes {
		slices.SortStableFunc(strokes, func(a, b stroke) int {
			return cmp.Compare(p.fromStart.Cost(a.points[0]), p.fromStart.Cost(b.points[0]))
		})
		strokes = strokes[:mostStrokes]
	}
	// Stroke i has the ends 2i and 2i+1. Each end faces out of its stroke.
	var ends []geom.Pose
	for _, s := range strokes {
		first, last := s.points[0], s.points[len(s.points)-1]
		ends = append(ends, geom.Pose{Point: first, Theta: first.Sub(s.points[1]).Angle()}, geom.Pose{Point: last, Theta: last.Sub(s.points[len(s.points)-2]).Angle()})
	}
	destination := p.Start
	if p.fromStart.Reaches(p.destination()) {
		destination.Point = p.destination()
	}
	t := nearestFirst(p.linkCosts(append(ends, p.Start, destination)))
	p.anneal(t)
	t.prune(strokes)

	var ordered []stroke
	for i := 1; i < len(t.order)-1; i += 2 {
		s := strokes[t.order[i]/2]
		if t.order[i]%2 == 1 {
			slices.Reverse(s.points)
		}
		ordered = append(ordered, s)
	}
	return ordered
}

func nearestFirst(c *costs) *tour {
	start := c.size - 2
	t := &tour{costs: c, order: []int{start}, place: make([]int, c.size)}
	for len(t.order) <= start {
		from, next := t.order[len(t.order)-1], -1
		for end := range start {
			if t.place[end] == 0 && (next < 0 || c.between(from, end) < c.between(from, next)) {
				next = end
			}
		}
		t.place[next], t.place[next^1] = len(t.order), len(t.order)+1
		t.order = append(t.order, next, next^1)
	}
	t.place[start+1] = len(t.order)
	t.order = append(t.order, start+1)
	return t
}

// anneal shortens a tour by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), with 2-opt and Or-opt moves between near ends.
func (p *planner) anneal(t *tour) {
	const stages, triesPerEnd = 40, 40
	const hot, cold = 0.25, 0.03 // metres
	near := t.costs.nearest(nearCount)
	links := len(t.order) / 2
	for stage := 0; stage < stages && p.ctx.Err() == nil; stage++ {
		temperature := hot * math.Pow(cold/hot, float64(stage)/(stages-1))
		for range triesPerEnd * len(t.order) {
			dice := p.random.Uint64()
			roll := func(sides int) int {
				face := int(dice & 0xfff * uint64(sides) >> 12)
				dice >>= 12
				return face
			}
			end := roll(len(t.order))
			i, j := t.place[end]/2, t.place[near[end][roll(len(near[end]))]]/2
			slack := float32(temperature * p.random.ExpFloat64())
			switch roll(3) {
			case 0:
				t.tryReverse(min(i, j), max(i, j), slack)
			case 1:
				if k := i + roll(7) - 3; k >= 0 && k < links {
					t.tryMove(min(i, k), max(i, k), j, slack)
				}
			default:
				others := near[t.order[t.place[end]^1]]
				k := t.place[others[roll(len(others))]] / 2
				t.tryMove(min(i, k), max(i, k), j, slack)
			}
		}
	}
}

// cost returns that of the drive between two places in the order.
func (t *tour) cost(a, b int) float32 { return t.costs.between(t.order[a], t.order[b]) }

func (t *tour) link(k int) float32 { return t.cost(2*k, 2*k+1) }

// reverse turns round the strokes between two links.
func (t *tour) reverse(i, j int) {
	slices.Reverse(t.order[2*i+1 : 2*j+1])
	for at := 2*i + 1; at <= 2*j; at++ {
		t.place[t.order[at]] = at
	}
}

// tryReverse calls reverse if that costs less than slack.
func (t *tour) tryReverse(i, j int, slack float32) {
	if i < j && t.cost(2*i, 2*j)+t.cost(2*i+1, 2*j+1)-t.link(i)-t.link(j) < slack {
		t.reverse(i, j)
	}
}

// tryMove puts the strokes between links i and j into another link, the better way round, if that costs less than slack.
func (t *tour) tryMove(i, j, into int, slack float32) {
	if i == j || i <= into && into <= j {
		return
	}
	forward, backward := t.cost(2*into, 2*i+1)+t.cost(2*j, 2*into+1), t.cost(2*into, 2*j)+t.cost(2*i+1, 2*into+1)
	if t.cost(2*i, 2*j+1)+min(forward, backward)-t.link(i)-t.link(j)-t.link(into) >= slack {
		return
	}
	if forward < backward {
		t.reverse(i, j)
	}
	if into > j {
		t.reverse(j, into)
		t.reverse(i, into)
	} else {
		t.reverse(into, i)
		t.reverse(into, j)
	}
}

// prune drops each run of strokes that cleans too little for the drive that it adds.
func (t *tour) prune(strokes []stroke) {
	for {
		var most float64
		var from, to int
		for i := range len(t.order) / 2 {
			drive, gain := float64(t.link(i)), 0
			for j := i + 1; j < len(t.order)/2; j++ {
				s := strokes[t.order[2*j]/2]
				gain += s.gain
				if gain >= alwaysWorth || s.needed {
					break
				}
				drive += raster.Length(s.points) + float64(t.link(j))
				if saved := drive - float64(t.cost(2*i, 2*j+1)) - float64(gain)*pixelWorth; saved > most {
					most, from, to = saved, i, j
				}
			}
		}
		if most == 0 {
			return
		}
		t.order = slices.Delete(t.order, 2*from+1, 2*to+1)
	}
}
