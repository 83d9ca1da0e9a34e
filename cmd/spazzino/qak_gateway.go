package main

import (
	"strings"

	topics "github.com/spazzino/spazzino/proto-topics"
	qakgateway "github.com/spazzino/spazzino/services/qak-gateway"
)

type qakCommands struct {
	QAKGateway qakGatewayCmd `cmd:"" group:"Services" name:"qak-gateway" help:"Lets the QAK programs of the Bologna courses use the robot."`
}

type qakFlags struct {
	QAK []string `name:"qak" help:"Answer QAK programs here, such as 127.0.0.1:8020, and on the broker's unibo/ topics. QAK has no login, so it is off unless set." placeholder:"HOST:PORT"`
}

func (f qakFlags) addQAK(s *suite) error {
	if len(f.QAK) == 0 || s.leavesOut(topics.QAKGateway) {
		return nil
	}
	gateway, err := qakgateway.New(qakgateway.Config{Listen: f.QAK})
	if err != nil {
		return err
	}
	s.banner = append(s.banner, "QAK:      "+strings.Join(gateway.Addresses(), " "))
	s.services = append(s.services, gateway.Run)
	return nil
}

type qakGatewayCmd struct {
	connectionFlags
	QAK []string `name:"qak" help:"Where to answer over TCP, such as 127.0.0.1:8020. Unless set, it serves only the broker's unibo/ topics." placeholder:"HOST:PORT"`
}

func (c *qakGatewayCmd) Run(env *environment) error {
	gateway, err := qakgateway.New(qakgateway.Config{Listen: c.QAK})
	if err != nil {
		return err
	}
	for _, address := range gateway.Addresses() {
		env.log.Info().Str("address", address).Msg("answering QAK programs")
	}
	return c.serve(env, gateway.Run)
}
