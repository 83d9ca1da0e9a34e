// Package folderlock keeps a restore away from data that a running service
// uses. A lock works between containers that share a volume, and ends with its
// process. Where a folder is missing, or cannot be locked, nothing is held.
package folderlock

import (
	"errors"
	"os"

	"github.com/gofrs/flock"
)

// ErrHeld means that a lock of the other kind is held on the folder.
var ErrHeld = errors.New("the folder is locked")

// Use marks a folder as in use. Any number of processes may do so at once.
func Use(folder string) (release func(), err error) {
	return hold(flock.New(folder, flock.SetFlag(os.O_RDONLY)), (*flock.Flock).TryRLock)
}

// Reserve keeps everybody else out of a folder.
func Reserve(folder string) (release func(), err error) {
	return hold(flock.New(folder, flock.SetFlag(os.O_RDONLY)), (*flock.Flock).TryLock)
}

func hold(lock *flock.Flock, try func(*flock.Flock) (bool, error)) (release func(), err error) {
	if taken, err := try(lock); err == nil && !taken { // whoever needs the folder reports what else is wrong with it
		return nil, ErrHeld
	}
	return func() { _ = lock.Unlock() }, nil
}
