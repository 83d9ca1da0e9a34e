// Package users keeps the console's users and their sessions. The console and
// `spazzino user` may have the store open together, so nothing is cached.
package users

import (
	"database/sql"
	"errors"
	"fmt"
	"sync"

	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/store/sqlite"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Format is that of the store. A session holds the hash that it was opened
// with, and counts only while its user still has that hash.
var Format = sqlite.Format{{
	Upgrade: `
CREATE TABLE users (name TEXT PRIMARY KEY COLLATE NOCASE, hash TEXT NOT NULL) STRICT;
CREATE TABLE sessions (id TEXT PRIMARY KEY, name TEXT NOT NULL, hash TEXT NOT NULL, expires INTEGER NOT NULL) STRICT`,
}, {
	Upgrade: `
ALTER TABLE users RENAME TO old_users;
ALTER TABLE sessions RENAME TO old_sessions;
CREATE TABLE users (name TEXT PRIMARY KEY COLLATE NOCASE, hash TEXT NOT NULL, crc INTEGER NOT NULL) STRICT;
CREATE TABLE sessions (id TEXT PRIMARY KEY, name TEXT NOT NULL, hash TEXT NOT NULL, expires INTEGER NOT NULL, crc INTEGER NOT NULL) STRICT;
INSERT INTO users SELECT *, spazzino_crc(name, hash) FROM old_users;
INSERT INTO sessions SELECT *, spazzino_crc(id, name, hash, expires) FROM old_sessions ORDER BY rowid;
DROP TABLE old_users;
DROP TABLE old_sessions;
CREATE TABLE tokens (id TEXT PRIMARY KEY, name TEXT NOT NULL, hash TEXT NOT NULL, label TEXT NOT NULL, created INTEGER NOT NULL, crc INTEGER NOT NULL) STRICT`,
	Mismatches: `SELECT name FROM users WHERE crc IS NOT spazzino_crc(name, hash)
		UNION ALL SELECT 'a login of ' || name FROM sessions WHERE crc IS NOT spazzino_crc(id, name, hash, expires)
		UNION ALL SELECT 'a token of ' || name FROM tokens WHERE crc IS NOT spazzino_crc(id, name, hash, label, created)`,
}}

// Path returns where the store is in a data folder.
func Path(data string) string { return store.Path(data, topics.ConsoleGateway, "users") }

// Admin is the name of the first user.
const Admin = "admin"

// Store is the users of one data folder. A change that it refuses is a *topics.Refusal.
type Store struct {
	path string
	db   *sql.DB
	// ended has a key for each session that has ended, but that the disk still holds.
	ended sync.Map
}

// Open opens or creates the store in a data folder.
func Open(data string) (*Store, error) {
	path := Path(data)
	db, err := sqlite.Open(path, Format)
	if err != nil {
		return nil, err
	}
	return &Store{path: path, db: db}, nil
}

// Close closes the store.
func (s *Store) Close() error { return errors.Join(s.deleteEnded(), s.db.Close()) }

// Names lists the users in order.
func (s *Store) Names() ([]string, error) {
	rows, err := s.db.Query("SELECT name FROM users ORDER BY name")
	if err != nil {
		return nil, sqlite.Explain(s.path, err)
	}
	defer rows.Close()
	var names []string
	for rows.Next() {
		var name string
		if err := rows.Scan(&name); err != nil {
			return nil, sqlite.Explain(s.path, err)
		}
		names = append(names, name)
	}
	return names, sqlite.Explain(s.path, rows.Err())
}

// AddFirst adds Admin if there is no user yet, and reports whether it did.
func (s *Store) AddFirst(password string) (bool, error) {
	if names, err := s.Names(); err != nil || len(names) > 0 {
		return false, err
	}
	return s.change("INSERT INTO users SELECT ?1, ?2, spazzino_crc(?1, ?2) WHERE NOT EXISTS (SELECT 1 FROM users)", Admin, hashPassword(password))
}

// Add adds a user. Names that differ only in the case of A to Z are the same.
func (s *Store) Add(name, password string) error {
	name = composed(name)
	if err := errors.Join(checkName(name), CheckPassword(password)); err != nil {
		return err
	}
	added, err := s.change("INSERT OR IGNORE INTO users VALUES (?1, ?2, spazzino_crc(?1, ?2))", name, hashPassword(password))
	if err == nil && !added {
		return refuse("there is already a user %q: change the password with `spazzino user passwd`", name)
	}
	return err
}

// SetPassword changes a user's password, which ends their logins.
func (s *Store) SetPassword(name, password string) error {
	name = composed(name)
	if err := CheckPassword(password); err != nil {
		return err
	}
	changed, err := s.change("UPDATE users SET hash = ?1, crc = spazzino_crc(name, ?1) WHERE name = ?2", hashPassword(password), name)
	if err == nil && !changed {
		return s.unknown(name)
	}
	return err
}

// Remove removes a user, which ends their logins. The last user stays.
func (s *Store) Remove(name string) error {
	name = composed(name)
	removed, err := s.change("DELETE FROM users WHERE name = ? AND (SELECT count(*) FROM users) > 1", name)
	if err != nil || removed {
		return err
	}
	switch login, err := s.find("SELECT name, hash FROM users WHERE name = ?", name); {
	case errors.Is(err, ErrDenied):
		return s.unknown(name)
	case err != nil:
		return err
	default:
		return refuse("%s is the only user, and nobody could log in: add another one first", login.Name)
	}
}

// change runs a statement, and reports whether it touched a row.
func (s *Store) change(statement string, args ...any) (bool, error) {
	result, err := s.db.Exec(statement, args...)
	if err != nil {
		return false, sqlite.Explain(s.path, err)
	}
	rows, err := result.RowsAffected()
	return rows > 0, sqlite.Explain(s.path, err)
}

func (s *Store) unknown(name string) error {
	return refuse("there is no user %.64q in %s: see `spazzino user list`, and check --data", name, s.path)
}

func refuse(format string, args ...any) error {
	return &topics.Refusal{Code: topics.CodeInvalid, Text: fmt.Sprintf(format, args...)}
}
