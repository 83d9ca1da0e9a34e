// Package qakgateway is the service that lets the QAK programs of the Bologna
// courses use the robot, over TCP and over MQTT. QAK has no login: whoever
// reaches the gateway may drive.
package qakgateway

import (
	"context"
	"fmt"
	"net"
	"strconv"

	"github.com/spazzino/spazzino/internal/platform/bus"
	"github.com/spazzino/spazzino/internal/platform/lifecycle"
	"github.com/spazzino/spazzino/internal/platform/listen"
	"github.com/spazzino/spazzino/internal/qak/gateway"
	"github.com/spazzino/spazzino/internal/qak/productproxy"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Config is how the service is set up.
type Config struct {
	// Listen holds hosts and ports, on each of which every actor answers. With none, it serves MQTT only.
	Listen []string
}

// Gateway is a service whose ports are open.
type Gateway struct{ listeners []net.Listener }

// New opens the ports. Run closes them.
func New(cfg Config) (*Gateway, error) {
	g := &Gateway{}
	for _, address := range cfg.Listen {
		listener, err := listen.TCP(address, topics.QAKGateway, "--qak")
		if err != nil {
			for _, open := range g.listeners {
				open.Close()
			}
			return nil, err
		}
		g.listeners = append(g.listeners, listener)
	}
	return g, nil
}

// Addresses returns where this machine reaches the ports.
func (g *Gateway) Addresses() []string {
	var all []string
	for _, listener := range g.listeners {
		all = append(all, listen.Local(listener))
	}
	return all
}

// Run serves until ctx ends.
func (g *Gateway) Run(ctx context.Context, conn services.Connection) error {
	inbox := make(chan any)
	return lifecycle.Run(ctx, []lifecycle.Part{func(ctx context.Context) error {
		gateway.Serve(ctx, g.listeners, inbox)
		return nil
	}}, []lifecycle.Part{func(ctx context.Context) error {
		return bus.Run(ctx, conn, bus.Service{Name: topics.QAKGateway, Actor: gateway.New(inbox)})
	}})
}

// ProductService is the host and port of a course's productservice.
type ProductService string

// Check reports what is wrong with the address.
func (p ProductService) Check() error {
	_, port, err := net.SplitHostPort(string(p))
	if n, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil || n == 0 {
		return fmt.Errorf("the productservice's address %q is not a host and port such as 127.0.0.1:8111", p)
	}
	return nil
}

// Run stands in for the products service until ctx ends, and passes its commands on.
func (p ProductService) Run(ctx context.Context, conn services.Connection) error {
	if err := p.Check(); err != nil {
		return err
	}
	return bus.Run(ctx, conn, bus.Service{Name: topics.Products, Actor: productproxy.New(string(p))})
}
