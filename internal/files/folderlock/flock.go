//go:build unix

package folderlock

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// heldByOther takes the lock if it can.
func heldByOther(folder *os.File, alone bool) bool {
	kind := unix.LOCK_SH
	if alone {
		kind = unix.LOCK_EX
	}
	return errors.Is(unix.Flock(int(folder.Fd()), kind|unix.LOCK_NB), unix.EWOULDBLOCK)
}
