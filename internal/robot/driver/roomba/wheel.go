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
	steady          float64 // frames for which about the same speed has been wanted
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
	w.rate, w.steady = counts/frames, w.steady+frames
	w.debt = max(-maxDebt, min(w.debt+(w.wanted-w.ordered)*frames*framePeriod, maxDebt))
}

// choose orders one of the two speeds around the one that is wanted, so that
// their mean comes out right (error diffusion). It returns millimetres a second, no more than top allows.
func (w *wheel) choose(wanted, bias, top float64) int {
	if wanted == 0 || wanted*w.rate < 0 && math.Abs(w.rate) > restCounts {
		w.stop()
		return 0
	}
	sign := math.Copysign(1, wanted)
	aim := sign * wanted
	if aim > slowest { // the bias comes in between the first two steps
		aim = min(aim-bias*min(1, (aim-slowest)/(2*speedStep+bias-slowest)), top)
	}
	speed, above := stepsAround(aim)
	if aim > speed+1e-6 && aim+sign*w.debt/ditherPeriod > (speed+above)/2 {
		speed = above
	}
	if math.Abs(sign*aim-w.wanted) > speedStep/4 {
		w.steady = 0
	}
	w.wanted, w.ordered = sign*aim, sign*speed
	return int(sign * math.Ceil(speed*1000-1e-6))
}

func (w *wheel) stop() { w.wanted, w.ordered, w.debt, w.steady = 0, 0, 0, 0 }

// stepBias learns how much faster than a multiple of speedStep the wheels really
// run. The specification implies 0, and one owner has measured 10 mm/s.
type stepBias struct{ mean, frames float64 }

const (
	// steadyFrames at one speed come before a wheel shows the bias.
	steadyFrames = 20
	// The mean is over no fewer and no more frames than these. It counts from leastBias on, in metres a second.
	leastBiasFrames, mostBiasFrames = 100, 4000
	leastBias                       = 0.003
)

func (b *stepBias) learn(w *wheel) {
	excess := math.Abs(w.rate)*countLength/framePeriod - math.Abs(w.ordered)
	if w.steady >= steadyFrames && math.Abs(w.wanted) >= 2*speedStep && math.Abs(excess) < 3*speedStep {
		b.frames = min(b.frames+1, mostBiasFrames)
		b.mean += (excess - b.mean) / b.frames
	}
}

func (b *stepBias) value() float64 {
	if b.frames < leastBiasFrames || math.Abs(b.mean) < leastBias {
		return 0
	}
	return max(-speedStep/2, min(b.mean, speedStep/2))
}
