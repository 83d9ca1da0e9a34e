// Package secrets keeps the passwords of the broker's accounts. Each is a file
// in a folder of its own, so that a container can be given just one.
package secrets

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spazzino/spazzino/internal/files/textfile"
)

const maxFile = 4096

// Path returns the file that holds an account's password.
func Path(data, account string) string { return filepath.Join(data, "secrets", account, "password") }

// Read returns an account's password. The error is fs.ErrNotExist if it has none.
func Read(data, account string) (string, error) {
	path := Path(data, account)
	if _, err := os.Stat(path); err != nil {
		return "", err
	}
	return ReadFile(path)
}

// ReadFile returns the password in a file, without the space around it.
func ReadFile(path string) (string, error) {
	text, err := textfile.ReadText(path, maxFile)
	if err != nil {
		return "", err
	}
	password := strings.TrimSpace(text)
	if password == "" {
		return "", fmt.Errorf("%s is empty: write a password into it, or delete it", path)
	}
	return password, nil
}

// Ensure returns an account's password, after making one if there is none.
// Processes that call it together get the same one.
func Ensure(data, account string) (string, error) {
	if password, err := Read(data, account); !errors.Is(err, fs.ErrNotExist) {
		return password, err
	}
	if err := create(Path(data, account)); err != nil && !errors.Is(err, fs.ErrExist) {
		return "", fmt.Errorf("making a password for %s: %w", account, err)
	}
	return Read(data, account)
}

// Copy gives another data folder an account's password.
func Copy(from, to, account string) error {
	password, err := Read(from, account)
	if err != nil {
		return err
	}
	path := Path(to, account)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(password+"\n"), 0o600)
}

// create links a finished file into place, so that no reader sees half of it.
func create(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".draft")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.WriteString(rand.Text() + "\n")
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Link(draft.Name(), path)
}
