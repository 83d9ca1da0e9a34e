package lidar

import "encoding/binary"

// Baud is the speed of the lidar's port.
const Baud = 230400

// A packet, as the LD19 Development Manual 2.3 has it.
const (
	packetHeader = 0x54
	packetKind   = 0x2c
	packetPoints = 12
	packetSize   = 11 + 3*packetPoints
	fullTurn     = 36000 // hundredths of a degree
	clockWrap    = 30000 // milliseconds
)

// packet is twelve beams. Angles grow clockwise, in hundredths of a degree.
type packet struct {
	degreesPerSecond int
	start, end       int
	millimetres      [packetPoints]uint16
	clock            int
}

// span is the angle from the first beam to the last.
func (p *packet) span() int { return (p.end - p.start + fullTurn) % fullTurn }

// maxSpan is twice what the fastest motor makes of a packet.
const maxSpan = 2500

var crcTable = func() (table [256]byte) {
	for i := range table {
		crc := byte(i)
		for range 8 {
			crc = crc<<1 ^ crc>>7*0x4d
		}
		table[i] = crc
	}
	return table
}()

func checksum(data []byte) (crc byte) {
	for _, b := range data {
		crc = crcTable[crc^b]
	}
	return crc
}

// decode checks the values as well as the CRC, which alone would pass one cut packet in 256.
func (p *packet) decode(b []byte) bool {
	if b[0] != packetHeader || b[1] != packetKind || checksum(b[:packetSize-1]) != b[packetSize-1] {
		return false
	}
	word := func(at int) uint16 { return binary.LittleEndian.Uint16(b[at:]) }
	p.degreesPerSecond, p.start, p.end, p.clock = int(word(2)), int(word(4)), int(word(packetSize-5)), int(word(packetSize-3))
	for i := range p.millimetres {
		p.millimetres[i] = word(6 + 3*i)
	}
	return p.start <= fullTurn && p.end <= fullTurn && p.clock <= clockWrap && p.span() <= maxSpan
}

// parser finds packets in a stream that also holds noise and packets that were cut.
type parser struct {
	buffer []byte
	packet packet
}

// feed calls found for each packet that the data completes.
func (p *parser) feed(data []byte, found func(*packet)) {
	p.buffer = append(p.buffer, data...)
	rest := p.buffer
	for len(rest) >= packetSize {
		if p.packet.decode(rest) {
			found(&p.packet)
			rest = rest[packetSize:]
		} else {
			rest = rest[1:]
		}
	}
	p.buffer = p.buffer[:copy(p.buffer, rest)]
}
