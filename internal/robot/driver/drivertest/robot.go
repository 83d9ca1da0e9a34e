// Package drivertest holds what the tests of drivers share. Most of it is meant
// for a testing/synctest bubble, where time is exact however busy the machine is.
package drivertest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spazzino/spazzino/internal/robot/driver"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Body is a robot whose cells are 36 cm, which makes a scene's unit 10 cm.
var Body = topics.Body{StepMs: 300, TurnMs: 300, Speed: 1, CellSize: 0.36, Width: 0.6}

// Background runs something until the test ends, or until stop is called.
func Background(t testing.TB, run func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { run(ctx) })
	stop = func() {
		cancel()
		running.Wait()
	}
	t.Cleanup(stop)
	return stop
}

// Robot is a driver at work in a bubble.
type Robot struct {
	// Stop ends the driver, and waits for it.
	Stop func()

	t      *testing.T
	mutex  sync.Mutex
	events []any
	orders chan<- driver.Order
	halt   context.CancelFunc // nil unless a move is under way
}

// Start runs a driver until the test ends.
func Start(t *testing.T, d driver.Driver) *Robot {
	r, events := &Robot{t: t}, make(chan any, 64)
	r.Stop = Background(t, func(ctx context.Context) {
		go func() {
			for event := range events {
				r.note(event)
			}
		}()
		driver.Run(ctx, d, events)
		close(events)
	})
	synctest.Wait()
	return r
}

func (r *Robot) note(event any) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.events = append(r.events, event)
	switch e := event.(type) {
	case driver.Ready:
		r.orders = e.Orders
	case driver.Problem:
		r.orders, r.halt = nil, nil
	case driver.Ended:
		r.halt = nil
	}
}

// Events returns the events of one type so far.
func Events[T any](r *Robot) []T {
	synctest.Wait()
	r.mutex.Lock()
	defer r.mutex.Unlock()
	var found []T
	for _, event := range r.events {
		if e, ok := event.(T); ok {
			found = append(found, e)
		}
	}
	return found
}

// Idle reports whether the robot is ready, and has no move under way.
func (r *Robot) Idle() bool {
	synctest.Wait()
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.orders != nil && r.halt == nil
}

// AwaitIdle lets time pass until the robot is Idle.
func (r *Robot) AwaitIdle() {
	r.t.Helper()
	r.await("the robot to be ready", r.Idle)
}

func (r *Robot) await(what string, done func() bool) {
	r.t.Helper()
	for limit := time.Now().Add(20 * time.Second); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(limit) {
			r.t.Fatalf("gave up waiting for %s; problems: %v", what, Events[driver.Problem](r))
		}
	}
}

// Order begins a move as soon as the robot is Idle.
func (r *Robot) Order(move topics.Motion, ms float64) {
	r.t.Helper()
	r.AwaitIdle()
	r.mutex.Lock()
	defer r.mutex.Unlock()
	var ctx context.Context
	ctx, r.halt = context.WithCancel(r.t.Context())
	r.orders <- driver.Order{Move: move, Time: driver.Duration(ms), Halt: ctx.Done()}
}

// Halt halts the move under way, if any.
func (r *Robot) Halt() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.halt != nil {
		r.halt()
	}
}

// Do makes a move, and returns how it ended.
func (r *Robot) Do(move topics.Motion, ms float64) driver.Ended {
	r.t.Helper()
	before := len(Events[driver.Ended](r))
	r.Order(move, ms)
	r.await("the move to end", func() bool { return len(Events[driver.Ended](r)) > before })
	return Events[driver.Ended](r)[before]
}

// Story lets the move under way end, and tells all but the readings in brief,
// as in "ready done obstacle:120 uncertain problem".
func (r *Robot) Story() string {
	r.t.Helper()
	r.await("the move to end", func() bool { return r.Idle() || r.Problem() != "" })
	var words []string
	for _, event := range Events[any](r) {
		switch e := event.(type) {
		case driver.Ready:
			words = append(words, "ready")
		case driver.Problem:
			if len(words) == 0 || words[len(words)-1] != "problem" {
				words = append(words, "problem")
			}
		case driver.Displaced:
			words = append(words, "displaced")
		case driver.Ended:
			words = append(words, tell(e))
		}
	}
	return strings.Join(words, " ")
}

func tell(e driver.Ended) string {
	switch {
	case e.Err != nil:
		return string(e.Err.Code)
	case e.Outcome == topics.OutcomeDone:
		return string(e.Outcome)
	}
	return fmt.Sprintf("%s:%.0f", e.Outcome, e.Ms)
}

// Problem returns why the robot is not ready, or "".
func (r *Robot) Problem() string {
	for _, event := range slices.Backward(Events[any](r)) {
		switch e := event.(type) {
		case driver.Ready:
			return ""
		case driver.Problem:
			return e.Text
		}
	}
	return ""
}

// Want fails the test unless the Story is the one given.
func (r *Robot) Want(story string) {
	r.t.Helper()
	if got := r.Story(); got != story {
		r.t.Errorf("the story is %q, want %q", got, story)
	}
}

// WantProblem fails the test unless the robot is not ready, for a reason with these words in it.
func (r *Robot) WantProblem(words string) {
	r.t.Helper()
	if got := r.Problem(); !strings.Contains(got, words) {
		r.t.Errorf("the problem is %q, want one with %q", got, words)
	}
}
