package users

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/bcrypt"
	"golang.org/x/text/unicode/norm"

	"github.com/spazzino/spazzino/internal/files/typed"
)

// The limits of a password, in characters.
const (
	MinPassword = 8
	MaxPassword = 256
)

// decoy is compared for a name that nobody has, so that the answer takes as long as for a real one.
const decoy = "$2a$10$Spazzino.has.no.such.userAndThisIsTheHashOfNoPassword"

// A name has no colon, which HTTP Basic authentication could not carry.
// Its length is checked apart, since a counted repeat of \pL compiles to megabytes.
var namePattern = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.@-]*$`)

// composed returns a name that was typed with combining marks as it is stored.
func composed(name string) string {
	if namePattern.MatchString(name) {
		return name
	}
	return typed.Name(name)
}

func checkName(name string) error {
	if !namePattern.MatchString(name) || utf8.RuneCountInString(name) > 64 {
		return refuse("%.80q is not a usable name: use 1 to 64 letters, digits and _ . - @, starting with a letter or digit", name)
	}
	return nil
}

// CheckPassword refuses a password that is too short or too long, or that no browser could send.
func CheckPassword(password string) error {
	if !utf8.ValidString(password) {
		return refuse("the password is not UTF-8 text")
	}
	if length := utf8.RuneCountInString(password); length < MinPassword || length > MaxPassword {
		return refuse("the password has %d characters: use %d to %d", length, MinPassword, MaxPassword)
	}
	return nil
}

// NewPassword returns 80 random bits in a form that is easy to type on a phone.
func NewPassword() string {
	text := strings.ToLower(rand.Text())
	return text[:4] + "-" + text[4:8] + "-" + text[8:12] + "-" + text[12:16]
}

// hashPassword uses bcrypt, which needs 4 KB where Argon2 would need most of a container's memory.
func hashPassword(password string) string {
	hash, err := bcrypt.GenerateFromPassword(condense(password), bcrypt.DefaultCost)
	if err != nil {
		panic(err) // only for a bad cost, or more bytes than condense returns
	}
	return string(hash)
}

// condense fits any password into the 72 bytes that bcrypt reads, however a keyboard composed its accents.
func condense(password string) []byte { return []byte(digest(norm.NFC.String(password))) }

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}
