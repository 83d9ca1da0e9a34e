// Package port carries a device's bytes to and from an actor: over a serial
// line, a TCP bridge, or a simulated wire.
package port

import "time"

// Port is the actor's end of a line. What comes the other way reaches the actor as the events below.
type Port interface {
	// Write sends bytes as one piece, or loses them while the line is closed. It never blocks.
	Write(data []byte)
}

// The events of a line.
type (
	// Opened says that the line is open, for the first time or again.
	Opened struct{}
	// Data is bytes from the device, cut anywhere, and when they arrived.
	Data struct {
		Bytes []byte
		At    time.Time
	}
	// Closed says why the line is not open. It is tried again.
	Closed struct{ Err error }
)

// Modem is a Port that may have the control lines of a serial device.
type Modem interface {
	// SetRTS asserts or releases RTS. Asserted, the pin of a TTL adapter is low.
	SetRTS(asserted bool)
}
