package broker

import (
	"cmp"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha512"
	"encoding/base64"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/spazzino/spazzino/internal/files/textfile"
	"github.com/spazzino/spazzino/internal/platform/listen"
	"github.com/spazzino/spazzino/internal/platform/secrets"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// ErrFilter marks a filter that WriteMosquitto cannot give to the operator.
var ErrFilter = errors.New("not a filter beyond " + topics.Root + "/, such as zigbee2mqtt/#")

// WriteMosquitto writes a configuration with which Mosquitto 2 applies the
// embedded broker's access rules, and returns the path of its main file. The
// files are in the folder mosquitto of cfg.Data, for their owner alone.
//
// Mosquitto's rules cannot say "anywhere but spazzino/". Beyond it the operator
// may publish under the services' own roots, and to the filters in outside.
func WriteMosquitto(cfg Config, outside []string) (string, error) {
	doors, err := cfg.doors()
	if err != nil {
		return "", err
	}
	return writeMosquitto(cfg, doors, outside)
}

// door is one of Mosquitto's listeners. Mosquitto cannot tell clients by their
// address, so it lets in anonymous ones at a door that only this machine reaches.
type door struct {
	address netip.AddrPort
	local   bool
}

func (c Config) doors() ([]door, error) {
	const loopback = "127.0.0.1"
	text := strings.TrimPrefix(cmp.Or(c.Listen, DefaultListen), "localhost")
	if strings.HasPrefix(text, ":") {
		text = loopback + text
	}
	address, err := netip.ParseAddrPort(text)
	if err != nil || address.Port() == 0 {
		return nil, fmt.Errorf("--listen %q is %w", c.Listen, listen.ErrAddress)
	}
	doors := []door{{address, address.Addr().IsLoopback() || c.Enclosed}}
	if !doors[0].local && !address.Addr().IsUnspecified() {
		doors = append(doors, door{netip.AddrPortFrom(netip.MustParseAddr(loopback), address.Port()), true})
	}
	return doors, nil
}

func writeMosquitto(cfg Config, doors []door, outside []string) (string, error) {
	folder, err := filepath.Abs(filepath.Join(cfg.Data, "mosquitto"))
	if err != nil {
		return "", err
	}
	rules, err := accessRules(outside, cfg.QAK)
	if err != nil {
		return "", err
	}
	passwords, err := passwordFile(cfg.Data)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", err
	}
	for name, text := range map[string]string{"acl": rules, "passwords": passwords, "mosquitto.conf": settings(folder, doors)} {
		path := filepath.Join(folder, name)
		if err := cmp.Or(textfile.Write(path, []byte(text)), os.Chmod(path, 0o600)); err != nil {
			return "", err
		}
	}
	return filepath.Join(folder, "mosquitto.conf"), nil
}

const generated = "# Written by `spazzino mosquitto`, which overwrites any change.\n"

func settings(folder string, doors []door) string {
	text := generated + fmt.Sprintf("per_listener_settings true\nset_tcp_nodelay true\nmax_packet_size %d\nmax_queued_messages %d\n", maxPacket, queued)
	if os.Geteuid() == 0 {
		text += "user root\n" // the user that Mosquitto would change to cannot read these files
	}
	for _, d := range doors {
		text += fmt.Sprintf("\nlistener %d %s\nallow_anonymous %t\npassword_file %s\nacl_file %s\n",
			d.address.Port(), d.address.Addr(), d.local, filepath.Join(folder, "passwords"), filepath.Join(folder, "acl"))
	}
	return text
}

func accessRules(outside []string, qak bool) (string, error) {
	for _, filter := range outside {
		if !isOutside(filter) {
			return "", fmt.Errorf("%.80q is %w", filter, ErrFilter)
		}
	}
	grants := map[string][]string{topics.Operator: slices.Clone(outside)}
	for _, account := range topics.Accounts() {
		for _, filter := range topics.Grants(account) {
			if grants[account] = append(grants[account], filter); isOutside(filter) {
				grants[topics.Operator] = append(grants[topics.Operator], filter)
			}
		}
	}
	const readAll = "topic read #\ntopic read $SYS/#\n"
	text := generated + readAll // before any user, so for anonymous clients
	if qak {
		text += "topic write " + qakTopics + "\n"
	}
	for _, account := range topics.Accounts() {
		text += "\nuser " + account + "\n" + readAll
		for _, filter := range grants[account] {
			text += "topic write " + filter + "\n"
		}
	}
	return text, nil
}

// isOutside reports whether a filter is well formed (MQTT 3.1.1, 4.7.1) and covers none of our topics.
func isOutside(filter string) bool {
	levels := strings.Split(strings.TrimSuffix(filter, "/#"), "/")
	return !slices.Contains([]string{"", "+", topics.Root}, levels[0]) &&
		filter == strings.TrimSpace(filter) && !strings.ContainsFunc(filter, unicode.IsControl) &&
		!slices.ContainsFunc(levels, func(level string) bool { return level != "+" && strings.ContainsAny(level, "+#") })
}

// passwordFile has the form that mosquitto_passwd writes.
func passwordFile(data string) (string, error) {
	const rounds, saltBytes = 101, 12 // its own; the passwords are random, and too long to guess
	encode, text := base64.StdEncoding.EncodeToString, ""
	for _, account := range topics.Accounts() {
		password, err := secrets.Ensure(data, account)
		if err != nil {
			return "", err
		}
		salt := []byte(rand.Text()[:saltBytes])
		hash, err := pbkdf2.Key(sha512.New, password, salt, rounds, sha512.Size)
		if err != nil {
			return "", err
		}
		text += fmt.Sprintf("%s:$7$%d$%s$%s\n", account, rounds, encode(salt), encode(hash))
	}
	return text, nil
}
