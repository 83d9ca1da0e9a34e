// Package bus runs an actor on an MQTT broker. It is the only code that holds a
// connection.
//
// Everything is published at QoS 0 on a client that is made anew for each
// connection, so nothing is ever replayed after an outage. Actors get their
// reliability from refs, replies and retained state.
package bus

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rs/zerolog"

	"github.com/spazzino/spazzino/internal/platform/accounts"
	"github.com/spazzino/spazzino/internal/platform/secrets"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// The defaults of a Config.
const (
	DefaultBroker = "tcp://127.0.0.1:1883"
	DefaultRobot  = "robot1"
)

// DefaultData is the usual data folder. It follows the XDG rules, so that the program finds its data from any folder.
func DefaultData() string {
	if base := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(base) {
		return filepath.Join(base, "spazzino")
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".local", "share", "spazzino")
	}
	return "spazzino-data"
}

// Config says how a service reaches its broker. The zero value reaches the
// default robot on this machine, without credentials or logs.
type Config struct {
	// Broker is a URL with the scheme tcp, mqtt, ssl, tls, mqtts, ws or wss, or only a host and a port.
	Broker string
	Robot  string
	// Username and Password are one account for every service. Without them, a
	// service uses its own account if Data holds a password for it.
	Username, Password string
	// Data is the data folder.
	Data string
	// TLS replaces the default settings of an encrypted connection.
	TLS *tls.Config
	Log zerolog.Logger
	// OnConnection, if set, is told when a service gains or loses the broker.
	OnConnection func(service string, online bool)
}

// Complete returns the Config with its defaults filled in, or what is wrong with it.
func (c Config) Complete() (Config, error) {
	c.Robot = cmp.Or(c.Robot, DefaultRobot)
	if err := topics.CheckName(c.Robot); err != nil {
		return c, fmt.Errorf("the robot's name: %w", err)
	}
	address, err := parseBroker(cmp.Or(c.Broker, DefaultBroker), c.TLS != nil)
	if err != nil {
		return c, err
	}
	if address.User != nil {
		password, _ := address.User.Password()
		c.Username, c.Password = address.User.Username(), cmp.Or(password, c.Password)
		address.User = nil
	}
	c.Broker = address.String()
	switch {
	case c.TLS != nil && !c.encrypted():
		return c, fmt.Errorf("certificates were given, but %s is not encrypted: give a --broker that begins with ssl:// or wss://", c.Broker)
	case c.Password != "" && c.Username == "":
		return c, errors.New("a password for the broker needs a --username")
	}
	return c, nil
}

func (c Config) encrypted() bool {
	scheme, _, _ := strings.Cut(c.Broker, ":")
	return scheme != "tcp" && scheme != "mqtt" && scheme != "ws"
}

// credentials are read for each connection, since the broker that makes the
// passwords may start after the service.
// A robot's own account comes before the one for all robots, unless the whole fleet is to be served.
func (c Config) credentials(service string, fleet bool) (username, password string, err error) {
	if c.Username != "" || c.Data == "" {
		return c.Username, c.Password, nil
	}
	names := []string{accounts.Account{Service: service, Robot: c.Robot}.Name(), service}
	if fleet {
		slices.Reverse(names)
	}
	for _, name := range names {
		if password, err = secrets.Read(c.Data, name); !errors.Is(err, fs.ErrNotExist) {
			return name, password, err
		}
	}
	return "", "", nil
}
