package mbot

import (
	"context"
	"time"

	"github.com/spazzino/spazzino/internal/robot/driver"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	// gridPWM is the sketch's power, so that both firmwares need about the same step and turn times.
	gridPWM = 150
	// probeAfter is longer than a board takes to greet. One behind a bridge is not reset, and must be asked.
	probeAfter = 2 * time.Second
	// turnOverrun is how late the end of a turn may be written before the heading is lost.
	turnOverrun = 50 * time.Millisecond
)

var factoryMoves = map[topics.Motion][]byte{
	topics.MoveForward: motorRequest(gridPWM, gridPWM),
	topics.MoveBack:    motorRequest(-gridPWM, -gridPWM),
	topics.MoveLeft:    motorRequest(-gridPWM, gridPWM),
	topics.MoveRight:   motorRequest(gridPWM, -gridPWM),
	topics.MoveHalt:    resetRequest,
}

// start begins a drive or halts, under either firmware.
func (l *link) start(motion topics.Motion) error {
	if l.factory {
		return l.send(string(factoryMoves[motion]))
	}
	return l.send(string(motion))
}

// timeTurn makes a turn for the factory firmware, which times nothing.
func (l *link) timeTurn(o driver.Order) error {
	if err := l.start(o.Move); err != nil {
		return err
	}
	began := time.Now()
	time.Sleep(o.Time)
	err := l.start(topics.MoveHalt)
	if err == nil && time.Since(began) > o.Time+turnOverrun {
		return errOverrun
	}
	return err
}

// poll asks the factory firmware for the distances that the sketch prints unasked.
func (l *link) poll(ctx context.Context) {
	ticker := time.NewTicker(pingGap)
	defer ticker.Stop()
	for l.send(string(sonarRequest)) == nil {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}
