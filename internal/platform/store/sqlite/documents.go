package sqlite

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/spazzino/spazzino/internal/platform/store"
)

// Documents is the Format of a File.
var Documents = Format{{
	Upgrade:    `CREATE TABLE documents (key TEXT PRIMARY KEY, value TEXT NOT NULL, crc INTEGER NOT NULL) STRICT`,
	Mismatches: `SELECT key FROM documents WHERE crc IS NOT spazzino_crc(value)`,
}}

// File is store.Documents in a database.
type File struct {
	path string
	db   *sql.DB
}

// OpenFile opens or creates a file of documents.
func OpenFile(path string) (*File, error) {
	db, err := Open(path, Documents)
	if err != nil {
		return nil, err
	}
	return &File{path, db}, nil
}

// Close closes the file.
func (f *File) Close() error { return f.db.Close() }

// Get implements store.Documents.
func (f *File) Get(key string, target any) (bool, error) {
	var value []byte
	var crc int64
	err := f.db.QueryRow("SELECT value, crc FROM documents WHERE key = ?", key).Scan(&value, &crc)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return false, nil
	case err != nil:
	case crc != int64(crc32.ChecksumIEEE(value)):
		err = fmt.Errorf("%w: the checksum of %q is wrong", store.ErrDamaged, key)
	default:
		if err = json.Unmarshal(value, target); err != nil {
			err = fmt.Errorf("%w: %q: %w", store.ErrDamaged, key, err)
		}
	}
	return err == nil, Explain(f.path, err)
}

// Put implements store.Documents.
func (f *File) Put(values map[string]any) error {
	return Explain(f.path, Transact(f.db, func(tx *sql.Tx) error {
		for key, value := range values {
			if err := put(tx, key, value); err != nil {
				return err
			}
		}
		return nil
	}))
}

func put(tx *sql.Tx, key string, value any) error {
	if value == nil {
		_, err := tx.Exec("DELETE FROM documents WHERE key = ?", key)
		return err
	}
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	_, err = tx.Exec("REPLACE INTO documents VALUES (?, ?, ?)", key, string(text), int64(crc32.ChecksumIEEE(text)))
	return err
}

// Keys implements store.Documents.
func (f *File) Keys(prefix string) ([]string, error) {
	rows, err := f.db.Query("SELECT key FROM documents WHERE substr(key, 1, length(?1)) = ?1 ORDER BY key", prefix)
	if err != nil {
		return nil, Explain(f.path, err)
	}
	defer rows.Close()
	var keys []string
	for rows.Next() {
		var key string
		if err := rows.Scan(&key); err != nil {
			return nil, Explain(f.path, err)
		}
		keys = append(keys, key)
	}
	return keys, Explain(f.path, rows.Err())
}
