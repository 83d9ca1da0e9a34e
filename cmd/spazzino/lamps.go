package main

import (
	"errors"
	"time"

	"github.com/spazzino/spazzino/internal/home/lamp/hue"
	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/store/sqlite"
	topics "github.com/spazzino/spazzino/proto-topics"
	hueadapter "github.com/spazzino/spazzino/services/hue-adapter"
	"github.com/spazzino/spazzino/services/led"
)

type deviceCommands struct {
	Hue        hueCmd        `cmd:"" group:"Tools" help:"Pair with a Philips Hue bridge."`
	HueAdapter hueAdapterCmd `cmd:"" group:"Services" help:"Blinks a Philips Hue lamp."`
	LED        ledCmd        `cmd:"" group:"Services" name:"led" help:"Blinks an LED on a GPIO line."`
}

type lampFlags struct {
	Hue bool `help:"Also blink the Hue lamp that was chosen with: spazzino hue pair."`
	ledFlags
}

func (f lampFlags) addLamps(s *suite) error {
	if f.Hue {
		s.include(topics.HueAdapter, hueadapter.Run)
	}
	if f.LEDLine == nil {
		return nil
	}
	return s.add(topics.LED)(f.led())
}

type hueCmd struct {
	Pair huePairCmd `cmd:"" help:"Find the bridge, wait for its button, and choose the lamp to blink."`
}

type huePairCmd struct {
	Address string        `arg:"" optional:"" help:"The bridge's address. Without it, the bridge is looked for by mDNS."`
	Lamp    string        `help:"The lamp's name, or its number in the list. Without it, you are asked." placeholder:"NAME"`
	V1      bool          `name:"hue-v1" env:"SPAZZINO_HUE_V1" help:"Use the older API even if the bridge has CLIP v2."`
	Wait    time.Duration `name:"button-wait" help:"How long to wait for the button." default:"2m"`
	robotFlags
	dataFlags
}

func (c *huePairCmd) Run(env *environment) error {
	if err := topics.CheckName(c.Robot); err != nil {
		return badInput(err)
	}
	docs, err := sqlite.OpenFile(store.Path(c.Data, topics.HueAdapter, c.Robot))
	if err != nil {
		return err
	}
	defer docs.Close()
	err = hue.Pairer{
		Address: c.Address, Find: hue.Discover, Lamp: c.Lamp, V1: c.V1, Robot: c.Robot,
		Wait: c.Wait, Poll: time.Second, In: env.stdin, Out: env.stdout,
	}.Pair(env.ctx, docs)
	if errors.Is(err, hue.ErrAddress) || errors.Is(err, hue.ErrChoice) {
		return badInput(err)
	}
	return err
}

type hueAdapterCmd struct{ connectionFlags }

func (c *hueAdapterCmd) Run(env *environment) error { return c.serve(env, hueadapter.Run) }

type ledFlags struct {
	LEDLine      *int   `name:"led-line" help:"Blink an LED on this GPIO line: on a Raspberry Pi, the BCM number." placeholder:"N"`
	LEDChip      string `name:"led-chip" help:"The chip that has that line (${default})." default:"gpiochip0" placeholder:"NAME"`
	LEDActiveLow bool   `name:"led-active-low" help:"The LED lights when the line is low."`
}

func (f ledFlags) led() (service, error) {
	if f.LEDLine == nil || *f.LEDLine < 0 {
		return nil, badInput(errors.New("give the LED's GPIO line, as in --led-line 17"))
	}
	return configured(led.Run, led.Config{Chip: f.LEDChip, Line: *f.LEDLine, ActiveLow: f.LEDActiveLow}), nil
}

type ledCmd struct {
	connectionFlags
	ledFlags
}

func (c *ledCmd) Run(env *environment) error {
	run, err := c.led()
	if err != nil {
		return err
	}
	return c.serve(env, run)
}
