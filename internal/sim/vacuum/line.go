package vacuum

import (
	"math/rand/v2"
	"time"
)

// line carries bytes one way and in order. Each piece takes from half the delay to half as much again.
type line struct {
	delay  time.Duration
	random *rand.Rand

	bytes  []byte
	pieces []piece
	// taken is how many of the bytes the last take returned.
	taken int
}

type piece struct {
	due    time.Duration
	length int
}

func (l *line) put(now time.Duration, data []byte) {
	if l.delay > 0 {
		now += l.delay/2 + time.Duration(l.random.Int64N(int64(l.delay)))
	}
	l.bytes, l.pieces = append(l.bytes, data...), append(l.pieces, piece{now, len(data)})
}

// take returns the bytes that have arrived. They hold until the next take.
func (l *line) take(now time.Duration) []byte {
	l.bytes, l.taken = append(l.bytes[:0], l.bytes[l.taken:]...), 0
	arrived := 0
	for ; arrived < len(l.pieces) && l.pieces[arrived].due <= now; arrived++ {
		l.taken += l.pieces[arrived].length
	}
	l.pieces = append(l.pieces[:0], l.pieces[arrived:]...)
	return l.bytes[:l.taken:l.taken]
}
