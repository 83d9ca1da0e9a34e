// Package mbot drives a Makeblock mBot that runs the course's uniboControl
// sketch, over a serial line.
//
// The board times its turns but not its drives: after w or s it goes on until
// the next byte. So nothing here may block between those and the halt, and every
// way out of Serve writes one.
package mbot

import (
	"bufio"
	"context"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"

	"go.bug.st/serial"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/robot/driver"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	// DefaultPort is where Linux usually puts the board.
	DefaultPort = "/dev/ttyUSB0"
	// TurnTime is the board's own, until it is told another.
	TurnTime = 580 * time.Millisecond
	// StopDistance is where the board ends a forward drive without a word, in centimetres.
	StopDistance = 5.0
	// NoEcho is what it reads when nothing is in reach.
	NoEcho = 400.0

	// booting allows for the reset that opening the port causes.
	booting = 5 * time.Second
	// silence is the longest gap between two readings of a working board.
	silence = 1500 * time.Millisecond
	// shareEvery spaces out the readings that nobody asked for.
	shareEvery = 500 * time.Millisecond
	// pingGap is how far apart two lines must come to be of different pings. The sonar library
	// repeats one for 23 ms, while the sketch prints hundreds of lines a second.
	pingGap = 40 * time.Millisecond
	halt    = "h"
)

// Driver implements driver.Driver.
type Driver struct {
	Port string
	Body topics.Body
	Open func(port string) (io.ReadWriteCloser, error)
}

// OpenSerial opens a serial port as the sketch expects it.
func OpenSerial(name string) (io.ReadWriteCloser, error) {
	return serial.Open(name, &serial.Mode{BaudRate: 115200})
}

// link is one connection.
type link struct {
	*Driver
	session *driver.Session
	port    io.Writer
	heard   <-chan driver.Heard[float64]

	last      driver.Heard[float64] // the latest distance
	pings     []topics.Reading      // the latest of different pings, up to votes of them
	pinged    time.Time             // when the last of those came
	quietFrom time.Time             // since when the board owes us one
	shared    time.Time
	turnTimes map[topics.Motion]time.Duration // as the board has them
}

// Serve implements driver.Driver.
func (d *Driver) Serve(ctx context.Context, s *driver.Session) error {
	port, err := d.Open(d.Port)
	if err != nil {
		return driver.Fault("The mBot's port %s cannot be opened (%v). %s", d.Port, err, remedy(err))
	}
	defer port.Close()
	lines := &lines{Reader: bufio.NewReader(port), skip: true}
	heard, stop := driver.Listen(lines.distance)
	defer stop()
	l := &link{
		Driver: d, session: s, port: port, heard: heard,
		turnTimes: map[topics.Motion]time.Duration{topics.MoveLeft: TurnTime, topics.MoveRight: TurnTime},
	}
	defer l.send(halt) //nolint:errcheck // the port may be gone, and then nothing more can be done
	if err := l.greet(ctx); err != nil {
		return err
	}
	s.Ready()
	for err == nil {
		select {
		case h := <-heard:
			err = l.note(h)
		case <-time.After(time.Until(l.quietFrom.Add(silence))):
			_, err = l.hear(time.Now(), nil)
		case order := <-s.Orders():
			err = s.Carry(order, l.move)
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	return err
}

func remedy(err error) string {
	if failure, ok := errors.AsType[*serial.PortError](err); ok {
		switch failure.Code() {
		case serial.PermissionDenied:
			return "Add this user to the port's group, which is usually dialout."
		case serial.PortBusy:
			return "Stop the program that has it."
		}
	}
	return "Plug the robot in, or correct --driver-address."
}

// greet halts a robot that was left driving, and waits for its first reading.
// It halts again then, since a board that is booting hears nothing.
func (l *link) greet(ctx context.Context) error {
	if err := l.send(halt); err != nil {
		return err
	}
	l.quietFrom = time.Now().Add(booting - silence)
	if _, err := l.hear(time.Now().Add(booting), ctx.Done()); err != nil || ctx.Err() != nil {
		return errors.Join(err, ctx.Err())
	}
	return l.send(halt)
}

// send writes no line end, which the board would take for a halt.
func (l *link) send(command string) error {
	_, err := io.WriteString(l.port, command)
	return l.lost(err)
}

func (l *link) lost(err error) error {
	if err == nil {
		return nil
	}
	return driver.Fault("The connection to the mBot on %s was lost (%v). If it still drives, switch it off. Check its cable.", l.Port, err)
}

// hear takes in the next reading, and reports false if the deadline or a halt came first.
func (l *link) hear(deadline time.Time, halt <-chan struct{}) (bool, error) {
	limit := l.quietFrom.Add(silence)
	h, heard := driver.Await(l.heard, actor.Earliest(deadline, limit), halt)
	if heard {
		return true, l.note(h)
	}
	if time.Now().Before(limit) {
		return false, nil
	}
	return false, driver.Fault("The mBot on %s sends no distances. Switch it on, and check that it runs the uniboControl sketch.", l.Port)
}

func (l *link) note(h driver.Heard[float64]) error {
	if h.Err != nil {
		return l.lost(h.Err)
	}
	l.last, l.quietFrom = h, h.At
	if h.At.Sub(l.pinged) >= pingGap {
		l.pinged, l.pings = h.At, append(l.pings[max(0, len(l.pings)+1-votes):], l.reading())
	}
	if h.At.Sub(l.shared) >= shareEvery {
		l.shared = h.At
		l.session.Sensed(l.reading())
	}
	return nil
}

func (l *link) reading() topics.Reading {
	return topics.Reading{Sonar: topics.FrontSonar, Distance: l.last.Said}
}

// lines reads what the board prints.
type lines struct {
	*bufio.Reader
	// skip drops the next line. The first may have lost its first digits.
	skip bool
}

var distanceLine = regexp.MustCompile(`^\d{1,4}\.\d\d$`)

// distance returns the next one. Setting a turn time makes the board print 0 or
// 1, and then a time that looks like a distance.
func (r *lines) distance() (float64, error) {
	for {
		line, err := r.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return 0, err
		}
		text, skip := strings.TrimSpace(string(line)), r.skip
		if r.skip = err != nil || text == "0" || text == "1"; !skip && distanceLine.MatchString(text) {
			return strconv.ParseFloat(text, 64)
		}
	}
}
