package bus

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"syscall"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

// explain adds the remedy to a failure to connect.
func explain(err error, cfg Config, username string) error {
	const credentials = "give the broker's --data folder, or --username and --password"
	var remedy string
	switch refused := errors.Is(err, packets.ErrorRefusedNotAuthorised) || errors.Is(err, packets.ErrorRefusedBadUsernameOrPassword); {
	case refused && username == "":
		return errors.New("it asks for credentials: " + credentials)
	case refused:
		return fmt.Errorf("it refused the account %q: %s; Mosquitto learns of a new account from `spazzino mosquitto`", username, credentials)
	case errors.Is(err, packets.ErrorRefusedIDRejected):
		remedy = "let it admit client ids that begin with spazzino: and are longer than 23 characters"
	case is[x509.UnknownAuthorityError](err):
		remedy = "give the certificate of its authority with --broker-ca"
	case is[x509.HostnameError](err):
		remedy = "in --broker, use a name or address that its certificate lists as a subject alternative name"
	case is[x509.CertificateInvalidError](err):
		remedy = "check this machine's clock, and renew the broker's certificate"
	case is[*net.DNSError](err):
		remedy = "check the host in --broker"
	case errors.Is(err, syscall.ECONNREFUSED):
		remedy = "start the broker, or check --broker"
	case !is[tls.RecordHeaderError](err) && !is[*net.OpError](err) && !errors.Is(err, io.EOF) && !errors.Is(err, packets.ErrorNetworkError):
		return err
	case cfg.encrypted():
		remedy = "check that the port speaks TLS, and whether it asks for --broker-cert"
	default:
		remedy = "check that --broker names the MQTT port, usually 1883, and not a web page's; it begins with ssl:// for a port that speaks TLS, and ws:// for WebSocket"
	}
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		err = failure.Err // without our own port, which would make every failure a new one to log
	}
	return fmt.Errorf("%w: %s", err, remedy)
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}
