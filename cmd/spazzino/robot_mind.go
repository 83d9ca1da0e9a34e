package main

import (
	"time"

	topics "github.com/spazzino/spazzino/proto-topics"
	robotmind "github.com/spazzino/spazzino/services/robot-mind"
)

type planningFlags struct {
	Strategy string `help:"How to cover the floor: ${strategies} (${default})." default:"${strategy}" placeholder:"NAME"`
	Recheck  string `help:"Which obstacles are tried again, in case they move: movable (those that do not look like walls or furniture), all or none." enum:"movable,all,none" default:"movable"`
}

type mindFlags struct {
	MaxTemperature float64       `help:"The robot works up to this temperature, in °C, or as in 77F." type:"celsius" default:"${maxTemperature}"`
	Window         string        `help:"The hours in which it works, such as 07:00-10:00. Always, unless set." placeholder:"FROM-TO"`
	Timezone       string        `help:"The zone of those hours, such as Europe/Rome. The machine's, unless set." placeholder:"ZONE"`
	StaleAfter     time.Duration `help:"How long a reading of temperature or time counts." default:"${staleAfter}"`
	planningFlags
}

func (f mindFlags) mindConfig() (robotmind.Config, error) {
	cfg := robotmind.Config{
		Limits:     topics.Limits{MaxTemperature: f.MaxTemperature, Window: f.Window, Timezone: f.Timezone},
		StaleAfter: f.StaleAfter, NoRecheck: f.Recheck == "none", RecheckMovable: f.Recheck == "movable", Strategy: f.Strategy,
	}
	return cfg, badInput(cfg.Check())
}

type robotMindCmd struct {
	connectionFlags
	mindFlags
}

func (c *robotMindCmd) Run(env *environment) error {
	cfg, err := c.mindConfig()
	if err != nil {
		return err
	}
	return c.serve(env, configured(robotmind.Run, cfg))
}
