package roomba

import "math"

// A wheel has only these speeds, in metres a second: 0, slowest, and the multiples of speedStep above that.
const (
	speedStep = 0.0285
	slowest   = 0.039
	fastest   = 0.5
)

const (
	// restCounts is the most that a wheel counts in a frame when it is as good as still.
	restCounts = 1
	// ditherPeriod is the time between two choices of speed, in seconds.
	ditherPeriod = 3 * framePeriod
	// maxDebt bounds the distance that a wheel makes up for, in metres.
	maxDebt = 0.004
)

// stepsAround returns the speeds that a wheel has on either side of one that is not negative.
func stepsAround(speed float64) (below, above float64) {
	if speed < slowest {
		return 0, slowest
	}
	n := math.Floor(speed/speedStep + 1e-6)
	return max(slowest, n*speedStep), (n + 1) * speedStep
}

// wheel is one wheel's motor and encoder.
//
// The encoder cannot sense direction: it counts the way that the wheel is
// ordered, and upward for an order of 0 (pages 30 and 31). So a wheel is brought
// to rest before it reverses, and its counts until then go the way it was rolling.
type wheel struct {
	encoder uint16
	rate    float64 // counts in a frame, lately
	back    bool    // it last rolled backward

	wanted, ordered float64
	debt            float64 // metres that it has rolled less than was wanted
}

// count takes a reading of the encoder, and returns the counts since the last.
func (w *wheel) count(encoder uint16, selfDriven bool) float64 {
	counts := float64(int16(encoder - w.encoder))
	w.encoder = encoder
	switch {
	case counts < 0:
		w.back = true
	case selfDriven || w.ordered > 0 || counts == 0 && w.rate == 0 && w.ordered == 0:
		w.back = false
	case w.back:
		counts = -counts
	}
	return counts
}

// pass notes that some frames have gone by, with these counts.
func (w *wheel) pass(frames, counts float64) {
	w.rate = counts / frames
	w.debt = max(-maxDebt, min(w.debt+(w.wanted-w.ordered)*frames*framePeriod, maxDebt))
}

// choose orders one of the two speeds around the one that is wanted, so that
// their mean comes out right (error diffusion). It returns millimetres a second.
func (w *wheel) choose(wanted float64) int {
	if wanted == 0 || wanted*w.rate < 0 && math.Abs(w.rate) > restCounts {
		w.wanted, w.ordered, w.debt = 0, 0, 0
		return 0
	}
	sign := math.Copysign(1, wanted)
	speed, above := stepsAround(sign * wanted)
	if sign*wanted > speed+1e-6 && sign*(wanted+w.debt/ditherPeriod) > (speed+above)/2 {
		speed = above
	}
	w.wanted, w.ordered = wanted, sign*speed
	return int(sign * math.Ceil(speed*1000-1e-6))
}
