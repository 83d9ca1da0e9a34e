// Package sqlite keeps a service's data in an SQLite file with a format version.
// A file that is damaged, or newer than this program, is reported and left as it is.
package sqlite

import (
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"

	driver "modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/spazzino/spazzino/internal/platform/store"
)

// Open opens or creates a database. Its format version is the number of
// migrations that it has had; those that it lacks are applied in one
// transaction. Once released, a migration is never changed: append another.
//
// Other processes may use the file at the same time.
func Open(path string, migrations ...string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, fmt.Errorf("cannot use the data folder: %w", err)
	}
	settings := url.Values{"_pragma": {"busy_timeout(5000)", "synchronous(FULL)", "journal_mode(TRUNCATE)", "cache_size(-512)"}, "_txlock": {"immediate"}}
	db, err := sql.Open("sqlite", (&url.URL{Scheme: "file", Path: filepath.ToSlash(path), RawQuery: settings.Encode()}).String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	if err := prepare(db, migrations); err != nil {
		return nil, errors.Join(Explain(path, err), db.Close())
	}
	return db, nil
}

// Explain adds the file's name to an error, and the remedy if it is damaged.
func Explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if failure, ok := errors.AsType[*driver.Error](err); ok {
		if code := failure.Code() & 0xff; code == sqlite3.SQLITE_CORRUPT || code == sqlite3.SQLITE_NOTADB {
			err = fmt.Errorf("%w: %w", store.ErrDamaged, err)
		}
	}
	if errors.Is(err, store.ErrDamaged) {
		return fmt.Errorf("%s is %w. It was left as it is: restore a backup, or move it away to start afresh", path, err)
	}
	return fmt.Errorf("%s: %w", path, err)
}

func prepare(db *sql.DB, migrations []string) error {
	var verdict string
	if err := db.QueryRow("PRAGMA quick_check(1)").Scan(&verdict); err != nil {
		return err
	}
	if verdict != "ok" {
		return fmt.Errorf("%w: %s", store.ErrDamaged, verdict)
	}
	return Transact(db, func(tx *sql.Tx) error {
		var version int
		if err := tx.QueryRow("PRAGMA user_version").Scan(&version); err != nil {
			return err
		}
		if version < 0 || version > len(migrations) {
			return fmt.Errorf("it has format version %d, and this program knows only up to %d: use a newer spazzino", version, len(migrations))
		}
		for ; version < len(migrations); version++ {
			if _, err := tx.Exec(fmt.Sprintf("%s; PRAGMA user_version = %d", migrations[version], version+1)); err != nil {
				return fmt.Errorf("upgrading to format version %d: %w", version+1, err)
			}
		}
		return nil
	})
}

// Transact runs change in a transaction, which is committed only if it returns nil.
func Transact(db *sql.DB, change func(*sql.Tx) error) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := change(tx); err != nil {
		_ = tx.Rollback() // SQLite may have rolled back already
		return err
	}
	return tx.Commit()
}
