package main

import (
	"strings"

	"github.com/spazzino/spazzino/internal/platform/accounts"
	topics "github.com/spazzino/spazzino/proto-topics"
	qakgateway "github.com/spazzino/spazzino/services/qak-gateway"
)

type qakCommands struct {
	QAKGateway qakGatewayCmd `cmd:"" group:"Services" name:"qak-gateway" help:"Lets the QAK programs of the Bologna courses use the robot."`
}

// qakEventFlags are for the gateway and for the broker, which must agree.
type qakEventFlags struct {
	QAKEvents eventTopic `name:"qak-events" help:"The QAK programs' event topic, if it is not unibo/qak/events. The broker and qak-gateway both need it." placeholder:"TOPIC"`
}

// eventTopic is checked as it is read.
type eventTopic string

// UnmarshalText implements encoding.TextUnmarshaler.
func (t *eventTopic) UnmarshalText(text []byte) error {
	*t = eventTopic(text)
	return accounts.CheckEventTopic(string(text))
}

type coapFlags struct {
	QAKCoAP []string `name:"qak-coap" help:"Let QAK programs observe the robot and the hold over CoAP here, such as :8020. With no host, only this machine can." placeholder:"HOST:PORT"`
}

type qakFlags struct {
	QAK []string `name:"qak" help:"Answer QAK programs here, such as 127.0.0.1:8020, and on the broker's unibo/ topics. QAK has no login, so it is off unless set." placeholder:"HOST:PORT"`
	coapFlags
}

func (c *upCmd) addQAK(s *suite) error {
	if len(c.QAK) == 0 {
		return given{"qak-coap": len(c.QAKCoAP) > 0, "qak-events": c.QAKEvents != "" && !c.QAKPeers}.refuse("it needs --qak too, such as --qak :8020")
	}
	if s.leavesOut(topics.QAKGateway) {
		return nil
	}
	gateway, err := qakgateway.New(qakgateway.Config{Listen: c.QAK, CoAP: c.QAKCoAP, Events: string(c.QAKEvents)})
	if err != nil {
		return err
	}
	s.banner = append(s.banner, "QAK:      "+strings.Join(gateway.Addresses(), " "))
	if len(c.QAKCoAP) > 0 {
		s.banner = append(s.banner, "CoAP:     "+strings.Join(gateway.CoAPAddresses(), " "))
	}
	s.services = append(s.services, gateway.Run)
	return nil
}

type qakGatewayCmd struct {
	connectionFlags
	QAK []string `name:"qak" help:"Where to answer over TCP, such as 127.0.0.1:8020. Unless set, it serves only the broker's unibo/ topics." placeholder:"HOST:PORT"`
	coapFlags
	qakEventFlags
}

func (c *qakGatewayCmd) Run(env *environment) error {
	gateway, err := qakgateway.New(qakgateway.Config{Listen: c.QAK, CoAP: c.QAKCoAP, Events: string(c.QAKEvents)})
	if err != nil {
		return err
	}
	for _, address := range gateway.Addresses() {
		env.log.Info().Str("address", address).Msg("answering QAK programs")
	}
	for _, address := range gateway.CoAPAddresses() {
		env.log.Info().Str("address", address).Msg("answering CoAP observers")
	}
	return c.serve(env, gateway.Run)
}
