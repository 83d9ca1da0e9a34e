package render

import (
	"image/color"
	"math/bits"

	"github.com/spazzino/spazzino/pkg/grid"
)

const (
	// The line changes colour from start to end in this many bands.
	bands = 32
	// arrowEvery is the number of steps between arrowheads.
	arrowEvery = 7
)

// laneShifts says how far from the centre line, in cells, the passes over one
// stretch are drawn. Any more are left out, which bounds the picture.
var laneShifts = [...]float64{0, 0.22, -0.22, 0.38, -0.38}

var routeColours = []color.RGBA{rgb(0x0d9488), rgb(0x2563eb), rgb(0x9333ea), rgb(0xdb2777), rgb(0xf97316)}

// step is a drive from a cell to the next, toward Heading.
type step struct {
	grid.Pose
	shift  float64 // to the right of the centre line, in cells
	hidden bool
}

// stretch returns the same key for a step and for its way back.
func (s step) stretch() grid.Pose {
	if s.Heading == grid.Up || s.Heading == grid.Left {
		return grid.Pose{Cell: s.Ahead(), Heading: s.Heading.Opposite()}
	}
	return s.Pose
}

// lanes returns the steps of a route, with each straight run in the innermost
// lane that is free all along it.
func lanes(route grid.Route) []step {
	var steps []step
	for pose, move := range route.Steps() {
		switch move {
		case grid.Forward:
			steps = append(steps, step{Pose: pose})
		case grid.Back:
			steps = append(steps, step{Pose: grid.Pose{Cell: pose.Cell, Heading: pose.Heading.Opposite()}})
		}
	}
	taken := map[grid.Pose]uint8{} // a bit for each lane of a stretch
	for rest := steps; len(rest) > 0; {
		n, busy := 0, uint8(0)
		for ; n < len(rest) && rest[n].Heading == rest[0].Heading; n++ {
			busy |= taken[rest[n].stretch()]
		}
		lane := bits.TrailingZeros8(^busy) % len(laneShifts) // with none free, share the first
		for i, s := range rest[:n] {
			rest[i].shift, rest[i].hidden = laneShifts[lane], taken[s.stretch()]&(1<<lane) != 0
			if s.stretch() != s.Pose {
				rest[i].shift *= -1
			}
			taken[s.stretch()] |= 1 << lane
		}
		rest = rest[n:]
	}
	return steps
}

// onLane returns p, moved sideways into the lane of s.
func (f frame) onLane(p point, s step) point { return p.toward(s.Heading.TurnRight(), s.shift*f.cell) }

func (f frame) midway(s step) point { return f.onLane(f.centre(s.Cell).toward(s.Heading, f.cell/2), s) }

// bend returns the corners of the line in the cell where it passes from one step to the next.
func (f frame) bend(in, out step) []point {
	centre := f.centre(out.Cell)
	switch {
	case out.Heading == in.Heading.Opposite():
		return []point{f.onLane(centre, in), f.onLane(centre, out)}
	case out.Heading != in.Heading:
		return []point{f.onLane(f.onLane(centre, in), out)}
	}
	return nil
}

// trace returns the lines for steps[from:to]: from midway through the step
// before, where the last band ended, to midway through the last.
func (f frame) trace(steps []step, from, to int) (lines [][]point) {
	line := []point{f.centre(steps[0].Cell)}
	if from > 0 {
		line[0] = f.midway(steps[from-1])
	}
	for i := max(from, 1); i < to; i++ {
		in, out := steps[i-1], steps[i]
		if !in.hidden || !out.hidden {
			if line == nil {
				line = []point{f.midway(in)}
			}
			line = append(line, f.bend(in, out)...)
			continue
		}
		if line != nil {
			lines, line = append(lines, append(line, f.midway(in))), nil
		}
	}
	if line == nil {
		return lines
	}
	line = append(line, f.midway(steps[to-1]))
	if to == len(steps) {
		line = append(line, f.centre(steps[to-1].Ahead()))
	}
	return append(lines, line)
}

func (f frame) drawRoute(c canvas) {
	const leastWithArrows = 12
	steps := lanes(*f.Route)
	width := max(f.cell*0.11, min(1.2, f.cell/2))
	for band := range bands {
		from, to := len(steps)*band/bands, len(steps)*(band+1)/bands
		if from == to {
			continue
		}
		lines := f.trace(steps, from, to)
		for i := from; i < to && f.cell >= leastWithArrows; i++ {
			if s := steps[i]; i%arrowEvery == 2 && !s.hidden {
				lines = append(lines, arrowhead(f.midway(s), s.Heading, f.cell*0.15))
			}
		}
		c.lines(lines, width, blend(routeColours, float64(band)/bands))
	}
	c.lines(f.bumps(), f.cell*0.26, bumpColour)
}

// bumps returns a dot on each face that the robot ran into.
func (f frame) bumps() (dots [][]point) {
	seen := map[grid.Pose]bool{}
	for pose, move := range f.Route.Steps() {
		if move == grid.Bump && !seen[pose] {
			seen[pose] = true
			at := f.centre(pose.Cell).toward(pose.Heading, f.cell*0.56)
			dots = append(dots, []point{at, at})
		}
	}
	return dots
}

// blend returns the colour at t, from 0 up to but not including 1, along a ramp.
func blend(ramp []color.RGBA, t float64) color.RGBA {
	t *= float64(len(ramp) - 1)
	i := int(t)
	return mix(ramp[i], ramp[i+1], t-float64(i))
}

// mix returns a with the given share of b in it.
func mix(a, b color.RGBA, share float64) color.RGBA {
	channel := func(a, b uint8) uint8 { return uint8(float64(a) + share*(float64(b)-float64(a))) }
	return color.RGBA{channel(a.R, b.R), channel(a.G, b.G), channel(a.B, b.B), 0xff}
}
