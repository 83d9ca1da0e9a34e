package main

import (
	"errors"
	"fmt"
	"net"

	"github.com/spazzino/spazzino/internal/platform/health"
	"github.com/spazzino/spazzino/internal/platform/listen"
)

type monitorFlags struct {
	Monitor string `help:"Serve /healthz and Prometheus /metrics here, such as 127.0.0.1:9090. Off unless set." placeholder:"HOST:PORT"`
}

// monitor reports on whatever runs in env.ctx from now on.
func (f monitorFlags) monitor(env *environment) (stop func(), err error) {
	if f.Monitor == "" {
		return func() {}, nil
	}
	listener, err := listen.TCP(f.Monitor, "the monitor", "--monitor")
	if err != nil {
		return nil, err
	}
	env.log.Info().Str("url", "http://"+listen.Local(listener)).Msg("serving /healthz and /metrics")
	m := &health.Monitor{}
	env.ctx = m.Over(env.ctx)
	return m.Serve(listener), nil
}

type healthCmd struct {
	Monitor string `help:"The address that the service was given as --monitor." placeholder:"HOST:PORT"`
}

func (c *healthCmd) Run(env *environment) error {
	host, port, err := net.SplitHostPort(c.Monitor)
	if err != nil {
		return badInput(errors.New("give the --monitor HOST:PORT that the service was started with"))
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	report, err := health.Ask(env.ctx, net.JoinHostPort(host, port))
	if err == nil {
		_, err = fmt.Fprint(env.stdout, report)
	}
	return err
}
