// Package hue drives one lamp of a Philips Hue bridge: the bridge's two APIs,
// the pairing, and the hue-adapter service.
package hue

import (
	"bytes"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

const (
	requestTime = 4 * time.Second
	maxAnswer   = 4 << 20
)

// The failures that a caller can do something about.
var (
	errCertificate = errors.New("its certificate is not the one seen at pairing; if it was replaced or updated, run `spazzino hue pair` again")
	errKey         = errors.New("it no longer accepts our key; run `spazzino hue pair` again")
	errNotFound    = errors.New("it does not have that lamp; run `spazzino hue pair` to choose another")
	errButton      = errors.New("its button was not pressed")
	errBusy        = errors.New("it is too busy to take the request")
	errNotHue      = errors.New("its answer is not that of a Hue bridge")
)

// Bridge is all that it takes to use a bridge.
type Bridge struct {
	ID string `json:"id"`
	// Address is a host and port.
	Address string `json:"address"`
	// Fingerprint is the SHA-256 of the one certificate that is accepted.
	Fingerprint string `json:"fingerprint"`
	Key         string `json:"key"`
	// V1 chooses the older API over CLIP v2.
	V1 bool `json:"v1,omitempty"`
}

// client makes one request at a time.
type client struct {
	Bridge
	http *http.Client
}

// newClient returns a client. Without a Fingerprint, it pins the first certificate that it sees.
func newClient(b Bridge) *client {
	c := &client{Bridge: b}
	c.http = &http.Client{
		Timeout:       requestTime,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{ // with no proxy
			DialContext:         (&net.Dialer{Timeout: requestTime}).DialContext,
			TLSHandshakeTimeout: requestTime,
			IdleConnTimeout:     30 * time.Second,
			// A bridge's certificate has no public root and names no host, so the pin replaces the usual checks.
			TLSClientConfig: &tls.Config{InsecureSkipVerify: true, VerifyConnection: c.checkPin},
		},
	}
	return c
}

func (c *client) checkPin(state tls.ConnectionState) error {
	seen := fmt.Sprintf("%x", sha256.Sum256(state.PeerCertificates[0].Raw))
	if c.Fingerprint == "" {
		c.Fingerprint = seen
	}
	if seen != c.Fingerprint {
		return errCertificate
	}
	return nil
}

func (c *client) close() { c.http.CloseIdleConnections() }

// exchange returns the body of an answer whose status is 2xx.
func (c *client) exchange(ctx context.Context, method, path string, body any) ([]byte, error) {
	var payload []byte
	if body != nil {
		payload, _ = json.Marshal(body) // maps of plain values
	}
	request, err := http.NewRequestWithContext(ctx, method, "https://"+c.Address+path, bytes.NewReader(payload))
	if err != nil {
		return nil, errors.Unwrap(err) // without the URL
	}
	request.Header.Set("Content-Type", "application/json")
	if strings.HasPrefix(path, clipLights) {
		request.Header.Set("hue-application-key", c.Key)
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, unreachable(err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(io.LimitReader(response.Body, maxAnswer+1))
	switch status := response.StatusCode; {
	case err != nil:
		return nil, unreachable(err)
	case len(answer) > maxAnswer:
		return nil, fmt.Errorf("its answer is larger than %d MiB", maxAnswer>>20)
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		return nil, errKey
	case status == http.StatusNotFound:
		return nil, errNotFound
	case status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable:
		return nil, errBusy
	case status >= http.StatusMultipleChoices:
		return nil, fmt.Errorf("it answers with HTTP status %d%s", status, description(answer))
	}
	return answer, nil
}

// description returns what the body of a failure says in the form of either API, after a colon, or "".
func description(answer []byte) string {
	var clip struct {
		Errors []struct{ Description string }
	}
	var v1 []v1Result
	switch {
	case json.Unmarshal(answer, &clip) == nil && len(clip.Errors) > 0:
		return fmt.Sprintf(": %q", clip.Errors[0].Description)
	case json.Unmarshal(answer, &v1) == nil && len(v1) > 0 && v1[0].Error != nil:
		return fmt.Sprintf(": %q", v1[0].Error.Description)
	}
	return ""
}

// unreachable drops the URL, which holds the v1 key, and the local port, which differs every time.
func unreachable(err error) error {
	if errors.Is(err, errCertificate) {
		return errCertificate
	}
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		err = failure.Err
	} else if failure, ok := errors.AsType[*url.Error](err); ok {
		err = failure.Err
	}
	return fmt.Errorf("it does not answer over HTTPS (%w); check its cable and its address", err)
}

// explain names the bridge in an error, and takes out the key, which a bridge may echo.
func (c *client) explain(err error) error {
	if err == nil {
		return nil
	}
	text := err.Error()
	if c.Key != "" {
		text = strings.ReplaceAll(text, c.Key, "<key>")
	}
	return fmt.Errorf("the Hue bridge at %s: %.300s", c.Address, text)
}
