// Package services holds what the services have in common. Each is a package
// below this one with a Run function, which serves until its context ends.
package services

import "github.com/spazzino/spazzino/internal/platform/bus"

// Connection says how a service reaches its broker, for which robot, where it
// keeps its data and where it logs.
type Connection = bus.Config
