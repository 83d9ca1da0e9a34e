package localize

import (
	"encoding/json"
	"math"
)

const (
	// A belief has bins this wide, in cells, and this many on either side of its middle.
	bin  = 0.0125
	half = 64
	// slip is the chance, for each cell driven, that the wheels did something wild.
	// It lets a belief that has gone wrong be put right.
	slip = 2e-5
)

// belief is how likely each position on one axis is, counted from the centre of the robot's cell.
//
// It is a histogram because most evidence is not Gaussian: a gap that was passed
// cuts off the tails, a caught corner leaves only them, and a face may be no wall at all.
type belief struct {
	middle float64
	mass   [2*half + 1]float64
	owed   float64 // variance that is too small yet to spread over the bins
}

func around(mean, variance float64) belief {
	b := belief{middle: mean}
	for i := range b.mass {
		b.mass[i] = bell(b.at(i)-mean, max(variance, bin*bin/4))
	}
	b.normalise()
	return b
}

// bell is the density of a normal distribution with mean 0.
func bell(x, variance float64) float64 {
	if x*x > 60*variance {
		return 0
	}
	return math.Exp(-x*x/(2*variance)) / math.Sqrt(2*math.Pi*variance)
}

func (b *belief) at(i int) float64 { return b.middle + float64(i-half)*bin }

// mean returns the expectation of f.
func (b *belief) mean(f func(x float64) float64) (sum float64) {
	for i, mass := range b.mass {
		sum += mass * f(b.at(i))
	}
	return sum
}

// median is the best single guess: of two rival peaks it takes the greater, where the mean takes neither.
func (b *belief) median() float64 {
	below := 0.0
	for i, mass := range b.mass {
		if below+mass >= 0.5 {
			return b.at(i) + ((0.5-below)/mass-0.5)*bin
		}
		below += mass
	}
	return b.middle
}

// variance is the mean square error of the median.
func (b *belief) variance() float64 {
	m := b.median()
	return b.owed + b.mean(func(x float64) float64 { return (x - m) * (x - m) })
}

// move shifts the belief by a distance that is known to within a variance.
func (b *belief) move(distance, variance float64) {
	b.middle += distance
	if b.owed += variance; b.owed < bin*bin/2 {
		return
	}
	var blurred [len(b.mass)]float64
	reach := min(half, int(4.5*math.Sqrt(b.owed)/bin)+1)
	for shift := -reach; shift <= reach; shift++ {
		share := bell(float64(shift)*bin, b.owed) * bin
		for i := max(0, -shift); i < min(len(blurred), len(blurred)-shift); i++ {
			blurred[i+shift] += share * b.mass[i]
		}
	}
	for i := range blurred {
		b.mass[i] = blurred[i] + slip*math.Abs(distance)/float64(len(blurred))
	}
	b.owed = 0
	b.normalise()
}

// weigh takes in evidence, given as its likelihood at each position. Evidence that fits no position is dropped.
func (b *belief) weigh(likelihood func(x float64) float64) {
	weighed := *b
	for i := range b.mass {
		weighed.mass[i] *= likelihood(b.at(i))
	}
	if !weighed.normalise() {
		return
	}
	shift := int(math.Round((weighed.median() - b.middle) / bin))
	b.middle += float64(shift) * bin
	clear(b.mass[:])
	copy(b.mass[max(0, -shift):], weighed.mass[max(0, shift):])
	b.normalise()
}

// normalise makes the masses add up to 1, and reports whether there were any.
func (b *belief) normalise() bool {
	total := b.mean(func(float64) float64 { return 1 })
	if total < 1e-100 {
		return false
	}
	for i := range b.mass {
		b.mass[i] /= total
	}
	return true
}

// summary is what is stored of a distribution.
type summary struct {
	Mean     float64 `json:"mean"`
	Variance float64 `json:"variance"`
}

func (b belief) MarshalJSON() ([]byte, error) {
	return json.Marshal(summary{b.median(), b.variance()})
}

func (b *belief) UnmarshalJSON(data []byte) error {
	var s summary
	err := json.Unmarshal(data, &s)
	*b = around(s.Mean, s.Variance)
	return err
}
