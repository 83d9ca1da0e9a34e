package broker

import (
	"bytes"
	"crypto/subtle"
	"errors"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"

	mochi "github.com/mochi-mqtt/server/v2"
	"github.com/mochi-mqtt/server/v2/packets"
	"github.com/rs/zerolog"
	"golang.org/x/time/rate"

	"github.com/spazzino/spazzino/internal/platform/secrets"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const warningsPerSecond = 10

type account struct {
	password []byte
	grants   []string
}

// guard is the hook that applies the access rules. What it does not allow is denied.
type guard struct {
	mochi.HookBase
	accounts map[string]account
	enclosed bool
	log      zerolog.Logger
	warnings *rate.Limiter
	refusals atomic.Int64
}

func newGuard(cfg Config, log zerolog.Logger) (*guard, error) {
	g := &guard{accounts: map[string]account{}, enclosed: cfg.Enclosed, log: log, warnings: rate.NewLimiter(warningsPerSecond, warningsPerSecond)}
	for _, name := range topics.Accounts() {
		password, err := secrets.Ensure(cfg.Data, name)
		if err != nil {
			return nil, err
		}
		g.accounts[name] = account{[]byte(password), topics.Grants(name)}
	}
	if cfg.QAK {
		g.accounts[""] = account{grants: []string{qakTopics}}
	}
	return g, nil
}

func (g *guard) ID() string { return "spazzino-guard" }

func (g *guard) Provides(event byte) bool {
	return slices.Contains([]byte{mochi.OnConnectAuthenticate, mochi.OnACLCheck, mochi.OnPublish, mochi.OnPublishDropped, mochi.OnDisconnect}, event)
}

func (g *guard) warn(cl *mochi.Client) *zerolog.Event {
	if !g.warnings.Allow() {
		return nil
	}
	return g.log.Warn().Str("account", clip(string(cl.Properties.Username))).Str("from", cl.Net.Remote)
}

func clip(text string) string { return text[:min(len(text), 200)] }

func (g *guard) OnConnectAuthenticate(cl *mochi.Client, pk packets.Packet) bool {
	err := g.admit(string(pk.Connect.Username), pk.Connect.Password, cl.Net.Remote, cl.ID)
	if will := pk.Connect.WillTopic; err == nil && pk.Connect.WillFlag {
		// mochi sends a will without asking the rules, or passing it through OnPublish.
		if !g.mayPublish(string(pk.Connect.Username), will) || pk.Connect.WillRetain && isCommand(will) {
			err = errors.New("it may not publish its will")
		}
	}
	if err != nil {
		g.refusals.Add(1)
		g.warn(cl).Err(err).Msg("refused a client")
	}
	return err == nil
}

func (g *guard) admit(username string, password []byte, remote, clientID string) error {
	if username == "" {
		if address, err := netip.ParseAddrPort(remote); !g.enclosed && (err != nil || !address.Addr().IsLoopback()) {
			return errors.New("a client on another machine needs credentials: see `spazzino credentials`")
		}
	} else if known, ok := g.accounts[username]; !ok || subtle.ConstantTimeCompare(known.password, password) != 1 {
		return errors.New("wrong account or password: see `spazzino credentials`")
	}
	// Connecting with a service's client id would throw the service out.
	if _, rest, ours := topics.Split(clientID); ours {
		if service, _, _ := strings.Cut(rest, "/"); service != username || username == "" {
			return errors.New("its client id belongs to a service")
		}
	}
	return nil
}

func (g *guard) mayPublish(username, topic string) bool {
	if username == topics.Operator && !strings.HasPrefix(topic, topics.Root+"/") {
		return true // the broker may serve the rest of a home
	}
	return slices.ContainsFunc(g.accounts[username].grants, func(filter string) bool { return topics.Match(filter, topic) })
}

func (g *guard) OnACLCheck(cl *mochi.Client, topic string, write bool) bool {
	if !write || g.mayPublish(string(cl.Properties.Username), topic) {
		return true
	}
	g.refusals.Add(1)
	g.warn(cl).Str("topic", clip(topic)).Msg("refused a publish: the account may not write there; see `spazzino credentials`")
	return false
}

// textCommands is where Home Assistant sends its commands, which are bare words.
const textCommands = "spazzino-ha/+/command"

func isCommand(whole string) bool {
	_, topic, ours := topics.Split(whole)
	return ours && topics.Receiver(topic) != "" || topics.Match(textCommands, whole)
}

// OnPublish keeps no command. It marks one that was to be retained, for its receiver to refuse.
func (g *guard) OnPublish(_ *mochi.Client, pk packets.Packet) (packets.Packet, error) {
	if pk.FixedHeader.Retain && isCommand(pk.TopicName) {
		pk.FixedHeader.Retain, pk.Payload = false, marked(pk.TopicName, pk.Payload)
	}
	return pk, nil
}

func marked(topic string, payload []byte) []byte {
	if topics.Match(textCommands, topic) {
		if len(payload) == 0 {
			return nil // it clears the topic, and commands nothing
		}
		return append([]byte(topics.RetainedMark), payload...)
	}
	keys, isObject := bytes.CutPrefix(bytes.TrimSpace(payload), []byte("{"))
	if keys = bytes.TrimSpace(keys); isObject && bytes.HasPrefix(keys, []byte(`"`)) {
		return append([]byte(topics.RetainedMark+","), keys...)
	}
	return []byte(topics.RetainedMark + "}")
}

func (g *guard) OnPublishDropped(cl *mochi.Client, pk packets.Packet) {
	g.warn(cl).Str("topic", clip(pk.TopicName)).Msg("dropped a message for a client that does not keep up")
}

func (g *guard) OnDisconnect(cl *mochi.Client, err error, _ bool) {
	if errors.Is(err, packets.ErrPacketTooLarge) {
		g.warn(cl).Int("limit", maxPacket).Msg("refused an oversized message")
	}
}
