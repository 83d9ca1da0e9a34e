package lidar

import (
	"encoding/binary"
	"math"

	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	// maxBeams is twice what the densest lidar of the family makes of a turn. Only a motor that stands still gives more.
	maxBeams = 8192
	// maxTurnMs is longer than the slowest turn.
	maxTurnMs = 300
	// A scan with less than this share of its packets is dropped.
	leastShare = 0.25

	radiansPerUnit = 2 * math.Pi / fullTurn
)

// assembler gathers packets into turns, from the lidar's front round to its front.
type assembler struct {
	packets []packet

	started bool
	clock   int   // of the last packet
	elapsed int64 // the same, without wrapping
	began   int64 // the same, of the turn's first packet
}

// skip moves the clock on over a time in which no packets came, since the lidar's own wraps, or starts again.
func (a *assembler) skip(ms int64) {
	a.packets, a.started, a.elapsed = a.packets[:0], false, a.elapsed+max(0, ms)
}

// add takes a packet, and calls done for a turn that it ends.
func (a *assembler) add(p *packet, done func(topics.LaserScan)) {
	var passed int64
	if a.started {
		passed = int64((p.clock - a.clock + clockWrap) % clockWrap)
	}
	if n := len(a.packets); n > 0 && (p.start < a.packets[n-1].start || a.elapsed+passed-a.began > maxTurnMs || n*packetPoints >= maxBeams) {
		a.finish(done) // its last packet was lost
	}
	a.started, a.clock, a.elapsed = true, p.clock, a.elapsed+passed
	if len(a.packets) == 0 {
		a.began = a.elapsed
	}
	a.packets = append(a.packets, *p)
	if p.start+p.span()*packetPoints/(packetPoints-1) >= fullTurn {
		a.finish(done)
	}
}

// finish spaces the beams evenly, leaving those of lost packets without an echo.
func (a *assembler) finish(done func(topics.LaserScan)) {
	packets := a.packets
	a.packets = a.packets[:0]
	var covered, speed float64
	for i := range packets {
		covered += float64(packets[i].span()) * packetPoints / (packetPoints - 1)
		speed += float64(packets[i].degreesPerSecond) / float64(len(packets))
	}
	first, last := &packets[0], &packets[len(packets)-1]
	span := float64(last.start + last.span() - first.start)
	if covered < leastShare*fullTurn || span < leastShare*fullTurn || speed == 0 {
		return
	}
	gaps := min(math.Round(span/covered*float64(len(packets)*packetPoints)), maxBeams)
	step := span / gaps
	millimetres := make([]byte, 2*(int(gaps)+1))
	for i := range packets {
		p := &packets[i]
		for j, distance := range p.millimetres {
			angle := float64(p.start-first.start) + float64(j*p.span())/(packetPoints-1)
			binary.LittleEndian.PutUint16(millimetres[2*int(min(angle/step+0.5, gaps)):], distance)
		}
	}
	done(topics.LaserScan{
		Stamp: topics.Stamp{Time: float64(a.elapsed) / 1000}, Duration: span / 100 / speed,
		Angle: -float64(first.start) * radiansPerUnit, Increment: -step * radiansPerUnit, Millimetres: millimetres,
	})
}
