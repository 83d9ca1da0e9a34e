// Package folderlock keeps a restore away from data that a running service
// uses. A lock works between containers that share a volume, and ends with its
// process. Where a folder is missing, or cannot be locked, nothing is held.
package folderlock

import (
	"errors"
	"os"
)

// ErrHeld means that a lock of the other kind is held on the folder.
var ErrHeld = errors.New("the folder is locked")

// Use marks a folder as in use. Any number of processes may do so at once.
func Use(folder string) (release func(), err error) { return hold(folder, false) }

// Reserve keeps everybody else out of a folder.
func Reserve(folder string) (release func(), err error) { return hold(folder, true) }

func hold(folder string, alone bool) (release func(), err error) {
	file, err := os.Open(folder)
	if err != nil {
		return func() {}, nil //nolint:nilerr // whoever needs the folder reports it
	}
	if heldByOther(file, alone) {
		return nil, errors.Join(ErrHeld, file.Close())
	}
	return func() { _ = file.Close() }, nil
}
