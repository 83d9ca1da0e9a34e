// Package typed reads values as people type them, wherever they do: in a flag,
// a variable, a file or a message.
package typed

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"
)

// lookalikes are what word processors and phones put for a hyphen and a degree sign.
var lookalikes = strings.NewReplacer("−", "-", "–", "-", "—", "-", "‐", "-", "‑", "-", "º", "°", "˚", "°", "\u200b", "", "\ufeff", "")

// Plain returns text in lower case, with the ordinary forms of its characters,
// and single spaces between its words only.
func Plain(text string) string {
	return strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(lookalikes.Replace(text))), " "))
}

var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

// Number reads a finite number with a decimal point or comma. It refuses one
// such as 1,500, whose comma may as well set off thousands.
func Number(text string) (float64, error) {
	plain := Plain(text)
	if thousands.MatchString(plain) {
		return 0, fmt.Errorf("%q is ambiguous: write %s or %s", plain, strings.Replace(plain, ",", "", 1), strings.Replace(plain, ",", ".", 1))
	}
	if n, ok := decimal(plain); ok {
		return n, nil
	}
	return 0, fmt.Errorf("%.40q is not a number", text)
}

func decimal(plain string) (float64, bool) {
	n, err := strconv.ParseFloat(strings.Replace(plain, ",", ".", 1), 64)
	return n, err == nil && !math.IsNaN(n) && !math.IsInf(n, 0)
}

var (
	timeUnit  = regexp.MustCompile(`[a-zμ]+`)
	timeUnits = map[string]string{
		"msec": "ms", "millisecond": "ms", "sec": "s", "second": "s", "min": "m", "minute": "m", "hr": "h", "hour": "h",
	}
)

// Duration reads a time with its unit, such as 300ms, 1,5 s or 90 minutes.
func Duration(text string) (time.Duration, error) {
	plain := strings.NewReplacer(" ", "", ",", ".").Replace(Plain(text))
	if number, _, _ := strings.Cut(timeUnit.ReplaceAllString(Plain(text), " "), " "); thousands.MatchString(number) {
		_, ambiguous := Number(number)
		return 0, ambiguous
	}
	d, err := time.ParseDuration(timeUnit.ReplaceAllStringFunc(plain, func(unit string) string {
		if short, long := timeUnits[strings.TrimSuffix(unit, "s")]; long {
			return short
		}
		return unit
	}))
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a time with its unit, such as 300ms, 20s or 4h", text)
	}
	return d, nil
}

// Bool reads true, yes, on or 1, and their opposites.
func Bool(text string) (bool, error) {
	switch Plain(text) {
	case "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return false, fmt.Errorf("%.40q is neither true nor false", text)
}

// Name returns a name in Unicode's composed form, in which ü is one character
// however it was typed.
func Name(text string) string { return norm.NFC.String(text) }

// SameName reports whether two names differ at most in letter case, in their
// spaces, and in how their characters are encoded.
func SameName(a, b string) bool { return strings.EqualFold(NameKey(a), NameKey(b)) }

// NameKey returns a text that names share if they differ only as SameName allows.
func NameKey(name string) string {
	return strings.ToLower(strings.Join(strings.Fields(Name(name)), " "))
}
