// Package render draws maps and routes: as SVG, as PNG and in a terminal.
package render

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spazzino/spazzino/internal/files/textfile"
	"github.com/spazzino/spazzino/pkg/grid"
)

// Panel is one map and what happened on it. Every field may be left out.
type Panel struct {
	Map *grid.Map
	// Enclosed says that wall surrounds the bounds of Map, as it does a floorplan.Plan.
	Enclosed bool
	// Route is drawn with its start, its end and its bumps. One with no moves marks just a start.
	Route *grid.Route
	Robot *grid.Pose
	// Caption is plain text. Its first line is a title; up to two more are set smaller.
	Caption string
}

// Save draws the panels into a file, as SVG or PNG according to its name, and
// replaces it in one step.
func Save(path string, panels ...Panel) error {
	write, err := writerFor(path)
	if err != nil {
		return err
	}
	var file bytes.Buffer
	if err := write(&file, panels...); err != nil {
		return err
	}
	return textfile.Write(path, file.Bytes())
}

// CheckName returns the error that Save would give for the name of a file, so
// that a command can refuse it before long work.
func CheckName(path string) error {
	_, err := writerFor(path)
	return err
}

func writerFor(path string) (func(io.Writer, ...Panel) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return SVG, nil
	case ".png":
		return PNG, nil
	}
	return nil, fmt.Errorf("%s: end the name of a picture in .svg or .png", path)
}

// cells returns the rectangle that may hold something other than Unknown.
func (p Panel) cells() grid.Rect {
	switch {
	case p.Map == nil:
		return grid.Rect{}
	case p.Enclosed:
		return p.Map.Bounds().Grow(1)
	}
	return p.Map.Bounds()
}

// shown returns the state to draw for a cell. The inside of a thick wall is
// left blank, so that rooms stand out.
func (p Panel) shown(c grid.Cell) grid.State {
	if p.Map == nil {
		return grid.Unknown
	}
	state := p.Map.At(c)
	if state != grid.Blocked && (!p.Enclosed || p.Map.Bounds().Contains(c)) {
		return state
	}
	for near := range around(c).Grow(1).Cells() {
		if s := p.Map.At(near); s != grid.Blocked && s != grid.Unknown {
			return grid.Blocked
		}
	}
	return grid.Unknown
}

// bounds returns the rectangle around all that is drawn. It holds at least one cell.
func (p Panel) bounds() grid.Rect {
	all := p.cells()
	include := func(c grid.Cell) {
		if all.Width() == 0 {
			all = around(c)
		}
		all.Min = grid.Cell{X: min(all.Min.X, c.X), Y: min(all.Min.Y, c.Y)}
		all.Max = grid.Cell{X: max(all.Max.X, c.X+1), Y: max(all.Max.Y, c.Y+1)}
	}
	if p.Robot != nil {
		include(p.Robot.Cell)
	}
	if p.Route != nil {
		include(p.Route.From.Cell)
		for pose, move := range p.Route.Steps() {
			include(pose.After(move).Cell)
		}
	}
	include(all.Min)
	return all
}

func around(c grid.Cell) grid.Rect { return grid.Rect{Min: c, Max: c.Add(grid.Cell{X: 1, Y: 1})} }
