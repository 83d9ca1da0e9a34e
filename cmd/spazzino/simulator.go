package main

import (
	"github.com/spazzino/spazzino/internal/sim/scene"
	"github.com/spazzino/spazzino/services/simulator"
)

type simulatorFlags struct {
	roomFlags
	speedFlags
}

func (f simulatorFlags) newSimulator(room scene.Source) (*simulator.Simulator, error) {
	s, err := simulator.New(simulator.Config{Room: room, Speed: float64(f.Speed)})
	return s, badInput(err)
}

func (f simulatorFlags) simulator(room scene.Source) (service, error) {
	s, err := f.newSimulator(room)
	return s.Run, err
}

type simulatorCmd struct {
	connectionFlags
	simulatorFlags
	WEnv         string `name:"wenv" help:"Serve the W-Env protocol here, such as :8999, and use no broker." placeholder:"HOST:PORT"`
	VirtualRobot string `name:"virtualrobot" help:"Serve the VirtualRobot protocol here and on the next port, such as :8090, and use no broker." placeholder:"HOST:PORT"`
}

func (c *simulatorCmd) Run(env *environment) error {
	s, err := c.newSimulator(c.source())
	switch {
	case err != nil:
		return err
	case c.WEnv == "" && c.VirtualRobot == "":
		return c.serve(env, s.Run)
	}
	return s.ServeCourse(env.ctx, simulator.Course{WEnv: c.WEnv, VirtualRobot: c.VirtualRobot, Banner: env.stdout, Log: env.log})
}
