package drivertest

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/spazzino/spazzino/internal/sim/scene"
	"github.com/spazzino/spazzino/internal/sim/world"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Board is an mBot's sketch, in a simulated room. Set its fields before it serves.
type Board struct {
	// Pass is the time of its loop, which looks at the sonar each time and prints every twelfth.
	Pass time.Duration
	// Booting is how long it is deaf and dumb after the port is opened.
	Booting time.Duration
	// Stepwise makes each drive one cell long whenever it is halted, for tests on the wall clock.
	Stepwise bool

	mutex     sync.Mutex
	world     *world.World
	robot     *world.Robot
	clock     time.Time
	received  []byte
	turnTimes map[byte]float64
	mute      bool
}

// NewBoard puts an mBot in a room. The room's robot gives its true step and turn times.
func NewBoard(room *scene.Loaded) *Board {
	w, build := world.New(room.Scene), room.Robot
	build.SonarRange = topics.MaxSonarRange
	return &Board{Pass: 10 * time.Millisecond, world: w, robot: w.AddRobot(room.Start, build), clock: time.Now()}
}

// Open is the opening of a port in memory.
func (b *Board) Open(string) (io.ReadWriteCloser, error) {
	near, far := net.Pipe()
	go b.Serve(far)
	return near, nil
}

// With calls a function while the board stands still, after time has caught up.
func (b *Board) With(f func(*world.World, *world.Robot)) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	now := time.Now()
	b.world.Advance(b.world.Now() + now.Sub(b.clock))
	b.clock = now
	f(b.world, b.robot)
}

// Received returns every byte that the sketch has read.
func (b *Board) Received() (text string) {
	b.With(func(*world.World, *world.Robot) { text = string(b.received) })
	return text
}

// Mute stops or resumes the printing of distances.
func (b *Board) Mute(mute bool) { b.With(func(*world.World, *world.Robot) { b.mute = mute }) }

// Serve runs the sketch until the port fails. The motors then go on as they were.
func (b *Board) Serve(port io.ReadWriter) {
	input, awake := make(chan byte, 64), time.Now().Add(b.Booting)
	go func() {
		defer close(input)
		for bytes := bufio.NewReader(port); ; {
			c, err := bytes.ReadByte()
			if err != nil {
				return
			}
			if !time.Now().Before(awake) {
				input <- c
			}
		}
	}()
	time.Sleep(b.Booting)
	b.With(func(*world.World, *world.Robot) { b.turnTimes = map[byte]float64{'l': 0.58, 'r': 0.58} })
	fmt.Fprint(port, "3.45\r\n") // the tail of a line
	pass := time.NewTicker(b.Pass)
	defer pass.Stop()
	for passes := 0; ; {
		select {
		case c, open := <-input:
			if !open {
				return
			}
			if c == 'c' {
				c = b.configure(input, port)
			}
			time.Sleep(b.obey(c))
		case <-pass.C:
			passes++
			if distance, audible := b.sense(); audible && passes%12 == 0 {
				fmt.Fprintf(port, "%.2f\r\n", distance)
			}
		}
	}
}

// configure reads a turn time, and returns the byte after it.
func (b *Board) configure(input <-chan byte, port io.Writer) byte {
	side, digits, c := <-input, "", <-input
	for ; strings.IndexByte("0123456789.", c) >= 0; c = <-input {
		digits += string(c)
	}
	left := 0.0
	b.With(func(*world.World, *world.Robot) {
		b.received = fmt.Appendf(b.received, "c%c%s", side, digits)
		b.turnTimes[side], _ = strconv.ParseFloat(digits, 64)
		left = b.turnTimes['l']
	})
	fmt.Fprintf(port, "%d\r\n%.2f\r\n", strings.Count(string(side), "l"), left)
	return c
}

// obey returns how long the sketch is busy with a byte.
func (b *Board) obey(c byte) (busy time.Duration) {
	b.With(func(w *world.World, r *world.Robot) {
		b.received = append(b.received, c)
		r.Halt()
		switch c {
		case 'w', 's':
			if b.Stepwise {
				r.Start(topics.Motion(c), r.Build().StepTime)
				w.Advance(w.Now() + r.Build().StepTime)
			} else {
				r.Start(topics.Motion(c), time.Minute)
			}
		case 'l', 'r':
			busy = time.Duration(b.turnTimes[c] * float64(time.Second)).Round(time.Millisecond)
			r.Rotate(map[byte]float64{'l': 1, 'r': -1}[c] * float64(busy) / float64(r.Build().TurnTime))
		}
	})
	return busy
}

// sense reads the sonar, and stops a forward drive without a word if something is near.
func (b *Board) sense() (distance float64, audible bool) {
	b.With(func(_ *world.World, r *world.Robot) {
		readings := r.Readings()
		distance, audible = min(400, readings[len(readings)-1].Distance), !b.mute
		if distance <= 5 && strings.HasSuffix(string(b.received[max(0, len(b.received)-1):]), "w") {
			r.Halt()
		}
	})
	return distance, audible
}
