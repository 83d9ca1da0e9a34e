package users

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/bcrypt"

	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/store/sqlite"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// withUsers returns a store whose users have the password "password", hashed cheaply.
func withUsers(t *testing.T, names ...string) *Store {
	t.Helper()
	s := must(Open(t.TempDir()))
	t.Cleanup(func() { s.Close() })
	for _, name := range names {
		must(s.change("INSERT INTO users VALUES (?1, ?2, spazzino_crc(?1, ?2))", name, string(must(bcrypt.GenerateFromPassword(condense("password"), bcrypt.MinCost)))))
	}
	return s
}

func TestOnlyTheFirstUserIsAddedAndNoSecretIsStored(t *testing.T) {
	s, password := withUsers(t), NewPassword()
	if !must(s.AddFirst(password)) || must(s.AddFirst("another password")) {
		t.Fatal("admin must be added once")
	}
	login := must(s.Begin(must(s.Verify("Admin", password))))
	file := must(os.ReadFile(s.path))
	if login.Name != Admin || bytes.Contains(file, []byte(password)) || bytes.Contains(file, []byte(login.Token)) {
		t.Errorf("%q logged in; or the file holds a secret", login.Name)
	}
}

func TestEveryCharacterOfAPasswordCounts(t *testing.T) {
	long := strings.Repeat("x", 100)
	if bytes.Equal(condense(long+"a"), condense(long+"b")) || len(condense(long)) > 72 {
		t.Error("bcrypt would not see the end of a long password")
	}
	if !bytes.Equal(condense("caff\u00e8"), condense("caffe\u0300")) {
		t.Error("two ways to type an accent differ")
	}
}

func TestAnUnknownNameCostsAsMuchAsAKnownOne(t *testing.T) {
	if cost := must(bcrypt.Cost([]byte(decoy))); cost != bcrypt.DefaultCost {
		t.Errorf("the decoy costs %d", cost)
	}
	if _, err := withUsers(t, "ada").Verify("' OR 1=1 --", "password"); !errors.Is(err, ErrDenied) {
		t.Error(err)
	}
}

func TestWhatEndsALogin(t *testing.T) {
	for name, c := range map[string]struct {
		act         func(*Store, Login)
		sessionOnly bool
	}{
		"a new password": {act: func(s *Store, _ Login) { check(s.SetPassword("ada", "password")) }},
		"removal":        {act: func(s *Store, _ Login) { check(s.Remove("ADA")) }},
		"logging out":    {func(s *Store, l Login) { check(s.End(l)) }, true},
		"age":            {func(s *Store, _ Login) { must(s.change("UPDATE sessions SET expires = 1 WHERE name = 'ada'")) }, true},
		"many later sessions": {func(s *Store, l Login) {
			for range maxSessions {
				must(s.Begin(l))
			}
		}, true},
	} {
		t.Run(name, func(t *testing.T) {
			s := withUsers(t, "ada", "bob")
			byPassword := must(s.Verify("ada", "password"))
			ada, bob := must(s.Begin(byPassword)), must(s.Begin(must(s.Verify("bob", "password"))))
			check(s.Recheck(ada))
			c.act(s, ada)
			if err := s.Recheck(ada); !errors.Is(err, ErrDenied) {
				t.Errorf("the session goes on: %v", err)
			}
			if err := s.Recheck(byPassword); (err == nil) != c.sessionOnly {
				t.Errorf("the login by password: %v", err)
			}
			check(s.Recheck(bob))
		})
	}
}

func TestRefusedChanges(t *testing.T) {
	s := withUsers(t, "ada")
	for want, err := range map[string]error{
		"already a user":    s.Add("Ada", "long enough"),
		"not a usable name": s.Add("a:b", "long enough"),
		"has 5 characters":  s.SetPassword("ada", "short"),
		"has 257":           s.SetPassword("ada", strings.Repeat("é", 257)),
		"not UTF-8":         s.Add("bob", "long \xff enough"),
		"no user":           s.Remove("bob"),
		"the only user":     s.Remove("ada"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if names := must(s.Names()); !slices.Equal(names, []string{"ada"}) {
		t.Errorf("the users are %q", names)
	}
	must(s.Verify("ada", "password"))
}

func TestADamagedHashIsReported(t *testing.T) {
	s := withUsers(t, "ada")
	must(s.change("UPDATE users SET hash = 'junk'"))
	if _, err := s.Verify("ada", "password"); !errors.Is(err, store.ErrDamaged) {
		t.Error(err)
	}
}

func TestANameMatchesHoweverItsAccentsWereTyped(t *testing.T) {
	s := withUsers(t, "zoë", "admin")
	if login, err := s.Verify("zoe\u0308", "password"); err != nil || login.Name != "zoë" {
		t.Errorf("got %v, %v", login, err)
	}
	check(s.Remove("zoe\u0308"))
}

func TestUsersAndLoginsSurviveTheUpgradeToChecksums(t *testing.T) {
	data, hash := t.TempDir(), string(must(bcrypt.GenerateFromPassword(condense("password"), bcrypt.MinCost)))
	old := must(sqlite.Open(Path(data), Format[:1]))
	must(old.Exec("INSERT INTO users VALUES ('Adà', ?)", hash))
	must(old.Exec("INSERT INTO sessions VALUES (?, 'Adà', ?, 1 << 40)", digest("token"), hash))
	check(old.Close())
	for range 2 { // the second time, the checksums are read
		s := must(Open(data))
		if must(s.Verify("adà", "password")).Name != "Adà" || must(s.Resume("token")).Name != "Adà" {
			t.Error("the name has changed")
		}
		check(s.Close())
	}
}

func TestEveryChangeKeepsTheChecksums(t *testing.T) {
	s := withUsers(t)
	must(s.AddFirst("password"))
	check(errors.Join(s.Add("123", "password"), s.SetPassword("ADMIN", "another password")))
	must(s.Begin(must(s.Verify("123", "password"))))
	if err := sqlite.Check(t.Context(), s.path, Format); err != nil {
		t.Error(err)
	}
}

func TestALogoutHoldsWhileNothingCanBeWritten(t *testing.T) {
	s := withUsers(t, "ada")
	login := must(s.Begin(must(s.Verify("ada", "password"))))
	must(s.db.Exec("PRAGMA query_only = ON"))
	if unsaved := s.End(login); unsaved == nil || !errors.Is(s.Recheck(login), ErrDenied) {
		t.Errorf("the session goes on, or its end was saved: %v", unsaved)
	}
	must(s.db.Exec("PRAGMA query_only = OFF"))
	check(s.Close())
	restarted := must(Open(filepath.Dir(filepath.Dir(s.path))))
	defer restarted.Close()
	if err := restarted.Recheck(login); !errors.Is(err, ErrDenied) {
		t.Errorf("after a restart: %v", err)
	}
}
