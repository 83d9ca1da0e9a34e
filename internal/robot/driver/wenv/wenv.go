// Package wenv drives the W-Env simulator of 2018 over TCP.
//
// W-Env acknowledges nothing, so a move is over when its time has passed with
// no collision. Its server dies of half a frame or an unknown command, so each
// command is one of five, written in one piece.
package wenv

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/spazzino/spazzino/internal/robot/driver"
	"github.com/spazzino/spazzino/internal/robot/driver/unibo"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	// DefaultPort is W-Env's by convention.
	DefaultPort = "8999"
	// MinTurnTime keeps well clear of 50 ms, below which the robot spins for ever.
	MinTurnTime = 100 * time.Millisecond

	// driveMargin is the wait for a collision in a drive's last frames.
	driveMargin = 100 * time.Millisecond
	// turnMargin is longer, since a slow page drops a turn that follows another too soon.
	turnMargin = 200 * time.Millisecond
	// leastMargin is what remains of either when the page's clock runs fast.
	leastMargin = 20 * time.Millisecond
	// greeting is how soon a server that has a page says so.
	greeting = time.Second
	maxFrame = 4096
)

var errReloaded = driver.Fault("The W-Env page was opened anew, which puts the robot back on its start-point.")

// Driver implements driver.Driver.
type Driver struct {
	// Address is a host and port.
	Address string
	Body    topics.Body
	Dial    driver.Dial
	Delay   driver.CollisionDelay

	hasMoved bool
}

// event is a frame from W-Env.
type event struct {
	Type string      `json:"type"`
	Arg  unibo.Sonar `json:"arg"`
}

// link is one connection.
type link struct {
	*Driver
	conn  net.Conn
	heard <-chan driver.Heard[event]
	page  *driver.Page
}

// Serve implements driver.Driver.
func (d *Driver) Serve(ctx context.Context, s *driver.Session) error {
	conn, err := d.Dial(ctx, "tcp", d.Address)
	if err != nil {
		return driver.Fault("W-Env does not answer at %s (%v). Start it, or correct --driver-address.", d.Address, err)
	}
	defer conn.Close()
	frames := bufio.NewReaderSize(conn, maxFrame)
	heard, stop := driver.Listen(func() (event, error) { return d.read(frames) })
	defer stop()
	l := &link{Driver: d, conn: conn, heard: heard}
	if err := l.awaitPage(ctx, s); err != nil {
		return err
	}
	l.page = driver.NewPage(d.Body, s)
	s.Ready()
	for {
		select {
		case h := <-heard:
			err = l.note(h)
		case order := <-s.Orders():
			err = s.Carry(order, l.move)
		case <-ctx.Done():
			return ctx.Err()
		}
		if errors.Is(err, errReloaded) {
			s.Displaced(err.Error())
		} else if err != nil {
			return err
		}
	}
}

// read returns the next frame, and skips whatever is not one.
func (d *Driver) read(frames *bufio.Reader) (event, error) {
	for {
		text, err := frames.ReadSlice(';')
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if err != nil {
			return event{}, d.lost(err)
		}
		var e event
		if json.Unmarshal(text[:len(text)-1], &e) == nil {
			return e, nil
		}
	}
}

func (d *Driver) lost(err error) error {
	return driver.Fault("The connection to W-Env at %s was lost (%v). Check that it still runs.", d.Address, err)
}

// awaitPage waits until a page is open: with none, commands are lost without a word.
func (l *link) awaitPage(ctx context.Context, s *driver.Session) error {
	late := false
	for overdue := time.After(greeting); ; {
		select {
		case h := <-l.heard:
			if h.Err != nil {
				return h.Err
			}
			if h.Said.Type != "webpage-ready" {
				continue
			}
			if late && l.hasMoved {
				s.Displaced(errReloaded.Error())
			}
			return nil
		case <-overdue:
			late = true
			s.Problem(fmt.Sprintf("W-Env at %s has no page open. Open its page in a browser.", l.Address))
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// note takes in whatever is not about a drive.
func (l *link) note(h driver.Heard[event]) error {
	switch h.Said.Type {
	case "webpage-ready":
		return errReloaded
	case "sonar-activated":
		l.page.Hear(h.Said.Arg, h.At)
	}
	return h.Err
}

func (l *link) send(move topics.Motion, d time.Duration) error {
	frame := fmt.Sprintf(`;{"type":%q,"arg":%d};`, unibo.Names[move], d.Round(time.Millisecond).Milliseconds())
	_ = l.conn.SetWriteDeadline(time.Now().Add(driver.Patience)) // if this fails, so does the write
	if _, err := l.conn.Write([]byte(frame)); err != nil {
		return l.lost(err)
	}
	return nil
}

func (l *link) move(o driver.Order) (moved topics.Moved, err error) {
	moved = o.Done()
	switch {
	case o.Move.Drives():
		l.hasMoved = true
		moved, err = l.Delay.Drive(l.page, o, l.drive)
	case o.Move.Turns():
		l.hasMoved = true
		err = l.turn(o)
	}
	if err != nil {
		return moved, err
	}
	moved.Readings, err = l.page.Look(o, func(deadline time.Time) error {
		h, _ := driver.Await(l.heard, deadline, o.Halt)
		return l.note(h)
	})
	return moved, err
}

func (l *link) margin(d time.Duration) time.Duration { return max(l.page.WallTime(d), leastMargin) }

func (l *link) turn(o driver.Order) error {
	if err := l.send(o.Move, o.Time); err != nil {
		return err
	}
	for end := time.Now().Add(l.page.WallTime(o.Time) + l.margin(turnMargin)); ; {
		h, heard := driver.Await(l.heard, end, nil)
		if err := l.note(h); err != nil || !heard {
			return err
		}
	}
}

func (l *link) drive(o driver.Order) (topics.Moved, error) {
	began := time.Now()
	if err := l.send(o.Move, o.Time); err != nil {
		return topics.Moved{}, err
	}
	moved, halt := o.Done(), o.Halt
	for end := began.Add(l.page.WallTime(o.Time)); ; {
		h, heard := driver.Await(l.heard, end.Add(l.margin(driveMargin)), halt)
		switch now := time.Now(); {
		case heard && h.Said.Type == "collision" && !h.At.Before(began):
			return l.page.Collision(began, h.At), nil
		case heard:
			if err := l.note(h); err != nil {
				return moved, err
			}
		case halt == nil || !driver.Closed(halt):
			return moved, nil
		case now.Before(end):
			moved, end, halt = o.Moved(topics.OutcomeHalted, l.page.PageTime(now.Sub(began))), now, nil
			if err := l.send(topics.MoveHalt, 0); err != nil {
				return moved, err
			}
		default:
			halt = nil
		}
	}
}
