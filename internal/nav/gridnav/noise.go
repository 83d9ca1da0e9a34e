package gridnav

import (
	"cmp"
	"math"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// What is assumed of a body that does not say.
const (
	defaultStepNoise = 0.03
	defaultWidth     = 0.6
)

// noise is how far a robot's moves stray, and the allowances that are made for that. Lengths are in cells.
type noise struct {
	// step is the standard deviation of a step.
	step float64
	// deadBand is the shortest drive that is worth starting the motors for.
	deadBand float64
	// turning is how far off the centre the robot may turn into a new lane, and lane how far off the middle of one it may go on.
	turning, lane float64
	// arrival is how far short of the centre of known floor a robot that is stopped has arrived.
	arrival float64
	// behind is how far ahead of the centre it may stay if something, which may well be a wall, keeps it from backing up.
	behind float64
	// depth is how far from the border of its cell an obstacle that is on it may seem.
	depth float64
	// contradictions is how many show that it is lost. Three cats in a room of 48 cells
	// come to at most 11, and a robot that has taken one cell for the next to 60 or more.
	contradictions int
}

// rounding is what the shortest step covers in the microsecond that times are rounded to.
const rounding = 1e-4

func noiseOf(body topics.Body) noise {
	if body.Exact {
		return noise{deadBand: rounding, turning: rounding, lane: rounding, depth: 10 * rounding, contradictions: math.MaxInt}
	}
	return noise{
		step: cmp.Or(body.StepNoise, defaultStepNoise), depth: 0.08,
		deadBand: 0.03, turning: 0.08, lane: 0.22, arrival: 0.25, behind: 0.5, contradictions: 16,
	}
}
