package main

import (
	"cmp"
	"math"
	"time"

	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// stepMs is the time of a step, and of a quarter turn.
const stepMs = 100

// motors are those of a robot that begins in the top-left cell, facing down, and is as wide as a cell.
type motors struct {
	x, y    float64
	heading grid.Heading
}

// move returns when the robot is at rest again.
func (m *motors) move(motion topics.Motion, ms float64, halt <-chan topics.Code) topics.Moved {
	if motion.Turns() {
		time.Sleep(stepMs * time.Millisecond) // a turn is always completed
		m.heading = grid.Pose{Heading: m.heading}.After(motion[0]).Heading
	}
	if !motion.Drives() {
		return topics.Moved{Outcome: topics.OutcomeDone}
	}
	way := m.heading.Delta()
	if motion == topics.MoveBack {
		way = m.heading.Opposite().Delta()
	}
	dx, dy := float64(way.X), float64(way.Y)
	moved := topics.Moved{Outcome: topics.OutcomeDone, Ms: cmp.Or(ms, stepMs)}
	const lastX, lastY = 2, 1
	toWall := math.Abs(dx*(max(0, dx)*lastX-m.x)+dy*(max(0, dy)*lastY-m.y)) * stepMs
	if toWall < moved.Ms-1 {
		moved.Outcome, moved.Ms = topics.OutcomeObstacle, toWall
	}
	began := time.Now()
	select {
	case <-time.After(time.Duration(moved.Ms * float64(time.Millisecond))):
	case moved.Cause = <-halt:
		moved.Outcome, moved.Ms = topics.OutcomeHalted, min(moved.Ms, time.Since(began).Seconds()*1000)
	}
	m.x, m.y = m.x+dx*moved.Ms/stepMs, m.y+dy*moved.Ms/stepMs
	return moved
}
