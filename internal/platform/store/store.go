// Package store says what a service stores through, and where. Package sqlite
// keeps documents on the disk, so only those who open a file link SQLite.
package store

import (
	"errors"
	"path/filepath"
)

// ErrDamaged marks a file that cannot be read as what it should be.
var ErrDamaged = errors.New("damaged")

// Path returns where a service keeps a file in the data folder.
func Path(data, service, name string) string { return filepath.Join(data, service, name+".db") }

// Documents is a set of JSON values under keys. Actors store through it, so
// that they run as well on Memory as on a file.
type Documents interface {
	// Get reads a value into target, and reports whether there is one.
	Get(key string, target any) (bool, error)
	// Put writes all the values or none. A nil value deletes its key.
	Put(values map[string]any) error
	// Keys lists the keys that have a prefix, in order.
	Keys(prefix string) ([]string, error)
}
