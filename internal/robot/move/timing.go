package move

import (
	"time"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// The limits of a step's and a turn's time, and the time of either on a robot that gives none.
const (
	MinTime     = 10 * time.Millisecond
	MaxTime     = topics.MaxMoveMs * time.Millisecond
	DefaultTime = 300 * time.Millisecond
)

const (
	// RetryMs is the wait before a blocked step is tried again, in the robot's time.
	RetryMs = 500
	// FarShare is the share of a step after which an obstacle is a far one.
	FarShare = 0.9
)
