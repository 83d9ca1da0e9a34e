package schedule

import (
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/mind/conditions"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// InHours reports whether a checked schedule's time lies within the working hours.
func InHours(s topics.Schedule, hours conditions.Window) bool {
	at, _ := conditions.ParseTimeOfDay(s.At)
	return hours.Open(time.Time{}.Add(time.Duration(at)))
}

// Next returns the first time after now of a checked schedule that is on and has no Problem, or nil.
func Next(schedules []topics.Schedule, now time.Time) (next *time.Time) {
	for _, s := range schedules {
		at, _ := conditions.ParseTimeOfDay(s.At)
		for ahead := 0; ahead <= 7 && !s.Off && s.Problem == ""; ahead++ {
			t := time.Date(now.Year(), now.Month(), now.Day()+ahead, 0, int(time.Duration(at).Minutes()), 0, 0, now.Location())
			if t.After(now) && slices.Contains(s.Days, short(t.Weekday())) && (next == nil || t.Before(*next)) {
				next = &t
			}
		}
	}
	return next
}
