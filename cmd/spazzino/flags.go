package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/alecthomas/kong"
	"github.com/rs/zerolog"
	"golang.org/x/term"

	"github.com/spazzino/spazzino/broker"
	"github.com/spazzino/spazzino/internal/home/temperature"
	"github.com/spazzino/spazzino/internal/mind/conditions"
	"github.com/spazzino/spazzino/internal/platform/bus"
	"github.com/spazzino/spazzino/internal/sim/vacuum"
	"github.com/spazzino/spazzino/pkg/coverage"
	"github.com/spazzino/spazzino/pkg/grid"
)

// defaults are the values that flags take from the packages they set up.
func defaults() kong.Vars {
	return kong.Vars{
		"data":           bus.DefaultData(),
		"robot":          bus.DefaultRobot,
		"broker":         bus.DefaultBroker,
		"listen":         broker.DefaultListen,
		"maxTemperature": fmt.Sprint(conditions.DefaultMaxTemperature),
		"staleAfter":     conditions.DefaultStaleAfter.String(),
		"celsius":        fmt.Sprint(temperature.DefaultCelsius),
		"household":      vacuum.HouseholdWords,
		"strategy":       coverage.Default,
		"strategies":     strings.Join(coverage.Names(), ", "),
	}
}

type dataFlags struct {
	Data string `help:"The data folder." default:"${data}" placeholder:"DIR"`
}

type robotFlags struct {
	Robot string `help:"The robot's name (${default})." default:"${robot}" placeholder:"NAME"`
}

// cellFlag is a cell written X,Y, or nothing.
type cellFlag struct{ cell *grid.Cell }

func (f *cellFlag) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	cell, err := grid.ParseCell(string(text))
	f.cell = &cell
	return err
}

type logFlags struct {
	LogLevel  string `help:"The least that is logged: debug, info, warn or error." enum:"debug,info,warn,error" default:"info"`
	LogFormat string `help:"How logs are written: text or json." enum:"text,json" default:"text"`
}

func (f logFlags) logger(w, copyAsJSON io.Writer) zerolog.Logger {
	out := zerolog.SyncWriter(w)
	if f.LogFormat == "text" {
		out = zerolog.ConsoleWriter{Out: out, TimeFormat: time.TimeOnly, NoColor: terminalWidth(w) == 0 || os.Getenv("NO_COLOR") != ""}
	}
	level, _ := zerolog.ParseLevel(f.LogLevel) // kong has checked it
	return zerolog.New(io.MultiWriter(copyAsJSON, out)).Level(level).With().Timestamp().Logger()
}

// terminalWidth returns 0 for what is not a terminal.
func terminalWidth(w io.Writer) int {
	if file, ok := w.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil {
			return width
		}
	}
	return 0
}
