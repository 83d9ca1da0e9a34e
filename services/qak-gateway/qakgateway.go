// Package qakgateway is the service that lets the QAK programs of the Bologna
// courses use the robot over TCP and over MQTT, and observe it over CoAP. QAK has
// no login: whoever reaches the gateway may drive. Its logic is in internal/qak.
package qakgateway

import (
	"context"
	"fmt"
	"net"
	"strconv"

	"github.com/spazzino/spazzino/internal/platform/accounts"
	"github.com/spazzino/spazzino/internal/platform/bus"
	"github.com/spazzino/spazzino/internal/platform/lifecycle"
	"github.com/spazzino/spazzino/internal/platform/listen"
	"github.com/spazzino/spazzino/internal/qak/gateway"
	"github.com/spazzino/spazzino/internal/qak/observe"
	"github.com/spazzino/spazzino/internal/qak/productproxy"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/services"
)

// Config is how the service is set up.
type Config struct {
	// Listen holds hosts and ports, on each of which every actor answers. With none, it serves MQTT only.
	Listen []string
	// CoAP holds hosts and UDP ports, on each of which the actors can be observed.
	CoAP []string
	// Events is the MQTT topic of the programs' events, if it is not unibo/qak/events.
	// The broker must let the service publish there: see broker.Config.QAKEvents.
	Events string
}

// Gateway is a service whose ports are open.
type Gateway struct {
	events    string
	listeners []net.Listener
	coap      []*net.UDPConn
}

// New opens the ports. Run closes them.
func New(cfg Config) (*Gateway, error) {
	if err := accounts.CheckEventTopic(cfg.Events); err != nil {
		return nil, err
	}
	g := &Gateway{events: cfg.Events}
	if err := g.open(cfg); err != nil {
		for _, listener := range g.listeners {
			listener.Close()
		}
		for _, port := range g.coap {
			port.Close()
		}
		return nil, err
	}
	return g, nil
}

func (g *Gateway) open(cfg Config) error {
	for _, address := range cfg.Listen {
		listener, err := listen.TCP(address, topics.QAKGateway, "--qak")
		if err != nil {
			return err
		}
		g.listeners = append(g.listeners, listener)
	}
	for _, address := range cfg.CoAP {
		port, err := listen.UDP(address, topics.QAKGateway, "--qak-coap")
		if err != nil {
			return err
		}
		g.coap = append(g.coap, port)
	}
	return nil
}

// Addresses returns where this machine reaches the ports.
func (g *Gateway) Addresses() []string {
	var all []string
	for _, listener := range g.listeners {
		all = append(all, listen.Local(listener))
	}
	return all
}

// CoAPAddresses is Addresses for the CoAP ports.
func (g *Gateway) CoAPAddresses() []string {
	var all []string
	for _, port := range g.coap {
		all = append(all, listen.LocalUDP(port))
	}
	return all
}

// Run serves until ctx ends.
func (g *Gateway) Run(ctx context.Context, conn services.Connection) error {
	inbox, cfg := make(chan any), gateway.Config{Events: g.events}
	servers := []lifecycle.Part{func(ctx context.Context) error {
		gateway.Serve(ctx, g.listeners, inbox)
		return nil
	}}
	board := observe.New(gateway.Resources())
	for _, port := range g.coap {
		cfg.Update = board.Set
		servers = append(servers, func(ctx context.Context) error { return board.Serve(ctx, port) })
	}
	return lifecycle.Run(ctx, servers, []lifecycle.Part{func(ctx context.Context) error {
		return bus.Run(ctx, conn, bus.Service{Name: topics.QAKGateway, Actor: gateway.New(cfg, inbox)})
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
