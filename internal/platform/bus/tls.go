package bus

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"strings"

	"github.com/spazzino/spazzino/internal/files/textfile"
)

const maxPEM = 1 << 20

// TLSFiles are the files of an encrypted connection. Any of them may be "".
type TLSFiles struct {
	// CA holds the only authorities that may sign the broker's certificate, as PEM or DER.
	CA string
	// Certificate and Key identify our end, as PEM. Certificate may hold both.
	Certificate, Key string
	// Flags begins the names of their flags, if that is not --broker.
	Flags string
}

// Load reads the files. It returns nil if there are none.
func (f TLSFiles) Load() (*tls.Config, error) {
	if f == (TLSFiles{}) {
		return nil, nil
	}
	var cfg tls.Config
	var badCA, badIdentity error
	if f.CA != "" {
		cfg.RootCAs, badCA = readAuthorities(f.CA)
	}
	if f.Certificate != "" || f.Key != "" {
		cfg.Certificates, badIdentity = f.readIdentity()
	}
	return &cfg, errors.Join(badCA, badIdentity)
}

func readAuthorities(path string) (*x509.CertPool, error) {
	data, err := textfile.Read(path, maxPEM)
	if err != nil {
		return nil, err
	}
	pool := x509.NewCertPool()
	if certificate, err := x509.ParseCertificate(data); err == nil {
		pool.AddCert(certificate)
	} else if text, err := textfile.Decode(data); err != nil || !pool.AppendCertsFromPEM(unindent(text)) {
		return nil, fmt.Errorf("%s holds no certificate: give the file with BEGIN CERTIFICATE of the authority that signed the broker's", path)
	}
	return pool, nil
}

func (f TLSFiles) readIdentity() ([]tls.Certificate, error) {
	flag := cmp.Or(f.Flags, "--broker")
	if f.Certificate == "" {
		return nil, fmt.Errorf("%s-key needs %[1]s-cert", flag)
	}
	certificate, err := textfile.ReadText(f.Certificate, maxPEM)
	key := certificate
	if err == nil && f.Key != "" {
		key, err = textfile.ReadText(f.Key, maxPEM)
	}
	if err != nil {
		return nil, err
	}
	if strings.Contains(key, "ENCRYPTED") {
		return nil, errors.New("the key has a passphrase: remove it with `openssl pkey -in OLD -out NEW`")
	}
	pair, err := tls.X509KeyPair(unindent(certificate), unindent(key))
	if err != nil {
		return nil, fmt.Errorf("%s: %w; give the certificate as %s-cert and its key as %[3]s-key, both as PEM", f.Certificate, err, flag)
	}
	return []tls.Certificate{pair}, nil
}

// unindent mends PEM that was pasted from a page or a YAML file.
func unindent(text string) []byte {
	var mended []byte
	for line := range strings.Lines(text) {
		mended = append(append(mended, strings.TrimSpace(line)...), '\n')
	}
	return mended
}
