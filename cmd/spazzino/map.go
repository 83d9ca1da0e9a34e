package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spazzino/spazzino/internal/maps/render"
	"github.com/spazzino/spazzino/internal/maps/savedmap"
	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/store/sqlite"
	"github.com/spazzino/spazzino/internal/sim/scene"
	"github.com/spazzino/spazzino/pkg/floorplan"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

type mapCmd struct {
	Import mapImportCmd `cmd:"" help:"Make a floor plan the robot's known map."`
	Export mapExportCmd `cmd:"" help:"Save the robot's known map as .txt, .map, .png, .pgm, or .yaml for ROS."`
	Show   mapShowCmd   `cmd:"" help:"Draw a floor plan, or else the robot's known map."`
	Replay mapReplayCmd `cmd:"" help:"Map a CARMEN laser log, as a vacuum maps a home."`
}

// planFlags say how a file becomes cells.
type planFlags struct {
	Start cellFlag `help:"The cell on which the robot stands, facing down the map." placeholder:"X,Y"`
	cellSizeFlags
	pixelSizeFlags
}

func (f planFlags) load(env *environment, file string) (*scene.Loaded, error) {
	return loadScene(env, scene.Source{File: file, Start: f.Start.cell, CellSize: f.CellSize, PixelSize: f.PixelSize})
}

// atlasFlags find a robot's maps.
type atlasFlags struct {
	Name string `help:"The name of the map." placeholder:"NAME"`
	robotFlags
	dataFlags
}

func (f atlasFlags) path() (string, error) {
	return store.Path(f.Data, topics.RobotMind, f.Robot), badInput(topics.CheckName(f.Robot))
}

// known returns the named map, or else the one in use.
func (f atlasFlags) known() (*savedmap.Map, error) {
	none := fmt.Errorf("%s has no saved map in %s: let a job finish, or import one", f.Robot, f.Data)
	path, err := f.path()
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, none
	}
	docs, err := sqlite.OpenFile(path)
	if err != nil {
		return nil, err
	}
	defer docs.Close()
	maps := savedmap.Store{Docs: docs}
	choice, err := maps.Choice()
	if err != nil {
		return nil, err
	}
	saved, found, err := maps.Load(cmp.Or(f.Name, choice.Name))
	switch {
	case err != nil:
		return nil, err
	case !found && f.Name != "":
		names, _ := maps.Names()
		return nil, badInput(fmt.Errorf("%s has no map %q: its maps are %q", f.Robot, f.Name, names))
	case saved.Floor == nil:
		return nil, none
	}
	return saved, nil
}

type mapImportCmd struct {
	File    string `arg:"" help:"A text grid, a MovingAI, ROS or Valetudo map, or a PNG or PGM image."`
	Replace bool   `help:"Overwrite a map of the same name."`
	planFlags
	atlasFlags
}

func (c *mapImportCmd) Run(env *environment) error {
	plan, err := c.load(env, c.File)
	if err != nil {
		return err
	}
	path, err := c.path()
	if err != nil {
		return err
	}
	docs, err := sqlite.OpenFile(path)
	if err != nil {
		return err
	}
	defer docs.Close()
	maps, name := savedmap.Store{Docs: docs}, c.Name
	if name == "" {
		if name = plan.Name; !c.Replace {
			name = maps.FreeName(name)
		}
	}
	err = maps.Import(savedmap.Map{Name: name, Floor: plan.Floor, CellSize: plan.CellSize, RuledOut: plan.NoGo}, plan.Start, c.Replace)
	if _, refused := errors.AsType[*topics.Refusal](err); refused {
		return badInput(err)
	} else if err != nil {
		return err
	}
	_, err = fmt.Fprintf(env.stdout, "%s now uses the map %q: %s. It starts on cell %v of the file, facing down.\n",
		c.Robot, name, describeFloor(plan.Floor, plan.Start, plan.CellSize), plan.Start)
	return err
}

func describeFloor(floor *grid.Map, start grid.Cell, cellSize float64) string {
	cells := len(floor.Reachable(start))
	return fmt.Sprintf("%d reachable cells of %g m, %.1f m²", cells, cellSize, float64(cells)*cellSize*cellSize)
}

type mapExportCmd struct {
	File string `arg:"" help:"Its ending gives the format."`
	atlasFlags
}

func (c *mapExportCmd) Run(env *environment) error {
	saved, err := c.known()
	if err != nil {
		return err
	}
	if err := floorplan.Save(c.File, &floorplan.Plan{Map: saved.Floor, CellSize: saved.CellSize}); err != nil {
		if _, unwritable := errors.AsType[*fs.PathError](err); unwritable {
			return err
		}
		return badInput(err)
	}
	_, err = fmt.Fprintf(env.stdout, "Saved the map %q as %s.\n", saved.Name, c.File)
	return err
}

type mapShowCmd struct {
	File string `arg:"" optional:"" help:"A floor plan or a scene."`
	planFlags
	atlasFlags
}

func (c *mapShowCmd) Run(env *environment) error {
	var panel render.Panel
	if c.File != "" {
		plan, err := c.load(env, c.File)
		if err != nil {
			return err
		}
		panel = render.Panel{
			Map: plan.Floor, Enclosed: true, Route: &grid.Route{From: grid.Pose{Cell: plan.Start}},
			Caption: plan.Name + ": " + describeFloor(plan.Floor, plan.Start, plan.CellSize),
		}
	} else {
		saved, err := c.known()
		if err != nil {
			return err
		}
		panel = render.Panel{Map: saved.Floor, Route: &grid.Route{}, Caption: saved.Name + ": " + describeFloor(saved.Floor, grid.Cell{}, saved.CellSize)}
	}
	_, err := fmt.Fprint(env.stdout, render.Text(panel, terminalWidth(env.stdout)))
	return err
}
