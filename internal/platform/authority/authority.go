// Package authority is a private certificate authority, so that the embedded
// broker can speak TLS in a home that has none.
package authority

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/spazzino/spazzino/internal/files/textfile"
)

// A robot's computer may have no clock that survives a power cut, so certificates hold from long ago.
var (
	validFrom  = time.Unix(0, 0)
	validUntil = time.Date(2099, time.December, 31, 0, 0, 0, 0, time.UTC)
)

// Path returns the file with the authority's certificate, which clients are to trust.
func Path(data string) string { return filepath.Join(data, "tls", "ca.pem") }

// Issue returns a new certificate for this machine's names and addresses, and for
// further ones. It makes the authority if the data folder has none.
func Issue(data string, names []string) (tls.Certificate, error) {
	ca, err := ensure(data)
	if err != nil {
		return tls.Certificate{}, err
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "Spazzino broker"}, KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	for _, name := range append(ownNames(), names...) {
		if ip := net.ParseIP(name); ip != nil {
			template.IPAddresses = append(template.IPAddresses, ip)
		} else {
			template.DNSNames = append(template.DNSNames, name)
		}
	}
	return sign(template, &ca)
}

func ownNames() []string {
	names := []string{"localhost", "127.0.0.1", "::1"}
	if host, err := os.Hostname(); err == nil {
		names = append(names, host, host+".local")
	}
	addresses, _ := net.InterfaceAddrs() // without them, clients use a name
	for _, address := range addresses {
		if network, ok := address.(*net.IPNet); ok {
			names = append(names, network.IP.String())
		}
	}
	return names
}

// ensure keeps the key and the certificate in one file, so that neither can be lost alone, and a copy of the certificate at Path.
func ensure(data string) (tls.Certificate, error) {
	private := filepath.Join(filepath.Dir(Path(data)), "ca-private.pem")
	ca, err := tls.LoadX509KeyPair(private, private)
	if errors.Is(err, fs.ErrNotExist) {
		ca, err = create(private)
	}
	if err != nil {
		return ca, fmt.Errorf("the broker's certificate authority in %s: %w; delete the file to make a new one", private, err)
	}
	return ca, textfile.Write(Path(data), encode(ca))
}

func create(path string) (tls.Certificate, error) {
	ca, err := sign(&x509.Certificate{
		Subject: pkix.Name{CommonName: "Spazzino authority " + rand.Text()[:8]}, KeyUsage: x509.KeyUsageCertSign, IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true,
	}, nil)
	if err != nil {
		return ca, err
	}
	key, err := x509.MarshalPKCS8PrivateKey(ca.PrivateKey)
	if err = errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o700)); err != nil {
		return ca, err
	}
	return ca, os.WriteFile(path, append(encode(ca), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...), 0o600)
}

func encode(c tls.Certificate) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Certificate[0]})
}

// sign gives a template a new key. Without an issuer, the certificate signs itself.
func sign(template *x509.Certificate, issuer *tls.Certificate) (tls.Certificate, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return tls.Certificate{}, err
	}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: template, PrivateKey: key}
	}
	template.NotBefore, template.NotAfter = validFrom, validUntil
	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Leaf, key.Public(), issuer.PrivateKey)
	if err != nil {
		return tls.Certificate{}, err
	}
	leaf, err := x509.ParseCertificate(der)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}, err
}
