package main

import (
	"errors"
	"fmt"

	"github.com/spazzino/spazzino/internal/robot/calibrate"
	"github.com/spazzino/spazzino/internal/robot/driver/registry"
)

type calibrateCmd struct {
	driverFlags
	bodyFlags
	Cells uint16 `help:"For wenv and virtualrobot: how many steps are to fit before the wall ahead. The number nearest to --step-time, unless set." placeholder:"N"`
	Yes   bool   `help:"Move the robot without asking first."`
}

func (c *calibrateCmd) Run(env *environment) error {
	if c.simulated() {
		return badInput(errors.New("the simulator's robot takes whatever --step-time says: give --driver wenv, virtualrobot or mbot"))
	}
	if registry.IsBase(c.robotSettings(c.bodyFlags)) {
		return badInput(errors.New("a vacuum makes no timed moves, and needs no calibration: spazzino lidar-mount measures where its lidar sits"))
	}
	robot, err := registry.New(c.robotSettings(c.bodyFlags))
	if err != nil {
		return badInput(err)
	}
	times, err := calibrate.Run(env.ctx, robot, calibrate.Options{In: env.stdin, Out: env.stdout, Yes: c.Yes, Cells: int(c.Cells)})
	if err != nil {
		return err
	}
	flags := fmt.Sprintf("--step-time %dms", times.Step.Milliseconds())
	if times.Turn > 0 {
		flags += fmt.Sprintf(" --turn-time %dms", times.Turn.Milliseconds())
	}
	fmt.Fprintf(env.stdout, "\nPut the robot on its start-point, and run it with:\n  %s\n", flags)
	return nil
}
