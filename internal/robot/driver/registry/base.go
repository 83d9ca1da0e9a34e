package registry

import (
	"cmp"
	"fmt"

	"github.com/spazzino/spazzino/internal/robot/base"
	"github.com/spazzino/spazzino/internal/robot/driver/roomba"
	"github.com/spazzino/spazzino/internal/robot/port"
)

// Roomba is the name of the driver for iRobot's Open Interface.
const Roomba = "roomba"

// defaultDevice is where Linux puts the first USB serial adapter.
const defaultDevice = "/dev/ttyUSB0"

// Base is a robot that is driven by velocities, and has not been connected to yet.
type Base struct {
	base.Config
	Device port.Device
}

// IsBase reports whether the robot is driven by velocities. If so NewBase returns it, and if not New does.
func IsBase(s Settings) bool { return s.Driver == Roomba }

// NewBase returns the base that the settings describe, or what is wrong with them.
func NewBase(s Settings) (Base, error) {
	b := Base{Config: base.Config{
		Name: s.Driver, Speed: cmp.Or(s.Speed, 1), Site: s.Site, MaxWheelSpeed: cmp.Or(s.MaxWheelSpeed, base.DefaultMaxWheelSpeed),
	}}
	address, err := port.ParseAddress(cmp.Or(s.Address, defaultDevice))
	if err != nil {
		return b, fmt.Errorf("the driver's address %w", err)
	}
	b.Driver, b.Device = roomba.New(), port.Device{Address: address, Baud: roomba.Baud}
	return b, cmp.Or(
		within("driver's speed", b.Speed, 0.1, 1000),
		within("wheels' top speed in metres a second", b.MaxWheelSpeed, 0.05, 0.5),
	)
}
