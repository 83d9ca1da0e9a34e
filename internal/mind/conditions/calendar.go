package conditions

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"
	_ "time/tzdata" // the container has no zone files

	"github.com/spazzino/spazzino/internal/files/typed"
)

var dayRanges = map[string]string{"weekday": "mon-fri", "weekend": "sat-sun", "daily": "mon-sun", "every day": "mon-sun"}

// ParseDays reads a day such as tues, a range such as mon-fri, weekdays,
// weekend or daily, or several of these with commas between.
func ParseDays(text string) ([]time.Weekday, error) {
	var days []time.Weekday
	for item := range strings.SplitSeq(typed.Plain(text), ",") {
		item = cmp.Or(dayRanges[strings.TrimSuffix(strings.TrimSpace(item), "s")], item)
		first, last, isRange := strings.Cut(item, "-")
		if !isRange {
			last = first
		}
		from, isDay := parseDay(first)
		to, isOtherDay := parseDay(last)
		if !isDay || !isOtherDay {
			return nil, fmt.Errorf("%.20q is not a day such as mon", text)
		}
		for day := from; day != to; day = (day + 1) % 7 {
			days = append(days, day)
		}
		days = append(days, to)
	}
	return days, nil
}

// parseDay reads two or more letters of a day's name, perhaps in the plural.
func parseDay(text string) (time.Weekday, bool) {
	text = strings.TrimSuffix(strings.Trim(text, " ."), "s")
	for day := range time.Weekday(7) {
		if len(text) >= 2 && strings.HasPrefix(strings.ToLower(day.String()), text) {
			return day, true
		}
	}
	return 0, false
}

var zoneWord = regexp.MustCompile(`[a-z]+`)

// zoneSpellings are the words in the zone database that are not simply capitalised.
const zoneSpellings = `au es of ACT CDT CET CHAT CST EDT EET EST GB GMT HST IN LHI MDT MET MST NSW NZ PDT PRC PST ROC ROK SU UCT US UTC WET
	BajaNorte BajaSur ComodRivadavia DeNoronha DumontDUrville EasterIsland McMurdo`

// ParseZone reads the name of a time zone, in any letter case and with spaces
// for underscores. No name means the machine's zone.
func ParseZone(text string) (*time.Location, error) {
	spelt := zoneWord.ReplaceAllStringFunc(strings.ReplaceAll(typed.Plain(text), " ", "_"), func(word string) string {
		for spelling := range strings.FieldsSeq(zoneSpellings) {
			if strings.EqualFold(word, spelling) {
				return spelling
			}
		}
		return strings.ToUpper(word[:1]) + word[1:]
	})
	for _, name := range []string{cmp.Or(spelt, "Local"), text} {
		if zone, err := time.LoadLocation(name); err == nil {
			return zone, nil
		}
	}
	return nil, fmt.Errorf("%.60q is not a time zone: write its name as in Europe/Rome", text)
}
