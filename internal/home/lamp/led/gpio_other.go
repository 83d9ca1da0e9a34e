//go:build !linux

package led

import "errors"

// Open fails: only Linux has GPIO character devices.
func Open(string, int, bool) (Line, error) {
	return nil, errors.New("the LED needs the GPIO lines of Linux")
}
