package bus

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
)

var defaultPorts = map[string]string{"tcp": "1883", "mqtt": "1883", "ssl": "8883", "tls": "8883", "mqtts": "8883", "ws": "80", "wss": "443"}

// parseBroker reads a broker's address, and gives it a scheme and a port. Without
// a scheme it is encrypted if there are certificates, or if its port is MQTT's
// for TLS. The address may hold a password, so no error repeats it.
func parseBroker(text string, certificates bool) (*url.URL, error) {
	scheme, rest, hasScheme := strings.Cut(strings.TrimSpace(text), "://")
	if !hasScheme {
		scheme, rest = "tcp", scheme
		if certificates || strings.HasSuffix(rest, ":"+defaultPorts["ssl"]) {
			scheme = "ssl"
		}
	}
	scheme = strings.ToLower(scheme)
	if scheme == "http" || scheme == "https" {
		return nil, fmt.Errorf("the broker's address begins with %s://, as a web page's does: give its MQTT port, as in tcp://host:1883, or ws:// for WebSocket", scheme)
	}
	user, rest := cutUser(scheme, rest)
	address, err := url.Parse(scheme + "://" + rest)
	if err != nil || defaultPorts[scheme] == "" || address.Hostname() == "" {
		return nil, errors.New("the broker's address is not a URL such as tcp://127.0.0.1:1883 or ssl://host:8883")
	}
	if address.Port() == "" {
		address.Host = net.JoinHostPort(address.Hostname(), defaultPorts[scheme])
	}
	address.User = user
	return address, nil
}

// cutUser takes the account off the front of an address. People seldom escape
// the # / ? % and @ in a password, so all before the last @ belongs to it,
// unless that @ lies in the path or the query of a sound WebSocket URL.
func cutUser(scheme, address string) (user *url.Userinfo, rest string) {
	if sound, err := url.Parse("//" + address); err == nil && strings.HasPrefix(scheme, "ws") && sound.Fragment == "" {
		user, sound.User = sound.User, nil
		return user, strings.TrimPrefix(sound.String(), "//")
	}
	at := strings.LastIndex(address, "@")
	if at < 0 {
		return nil, address
	}
	unescape := func(text string) string {
		if plain, err := url.PathUnescape(text); err == nil {
			return plain
		}
		return text
	}
	name, password, _ := strings.Cut(address[:at], ":")
	return url.UserPassword(unescape(name), unescape(password)), address[at+1:]
}
