package main

import (
	topics "github.com/spazzino/spazzino/proto-topics"
	homeassistant "github.com/spazzino/spazzino/services/home-assistant"
)

type homeAssistantCommands struct {
	HomeAssistant homeAssistantCmd `cmd:"" group:"Services" help:"Shows the robot in Home Assistant."`
}

type discoveryFlags struct {
	DiscoveryPrefix string `help:"Home Assistant's discovery prefix, if it is not homeassistant." placeholder:"TOPIC"`
}

func (f discoveryFlags) homeAssistant() (service, error) {
	cfg := homeassistant.Config{Prefix: f.DiscoveryPrefix}
	return configured(homeassistant.Run, cfg), badInput(cfg.Check())
}

type homeAssistantFlags struct {
	HomeAssistant bool `help:"Show the robot in a Home Assistant that uses the same broker."`
	discoveryFlags
}

func (f homeAssistantFlags) addHomeAssistant(s *suite) error {
	if !f.HomeAssistant {
		return nil
	}
	return s.add(topics.HomeAssistant)(f.homeAssistant())
}

type homeAssistantCmd struct {
	connectionFlags
	discoveryFlags
}

func (c *homeAssistantCmd) Run(env *environment) error {
	run, err := c.homeAssistant()
	if err != nil {
		return err
	}
	return c.serve(env, run)
}
