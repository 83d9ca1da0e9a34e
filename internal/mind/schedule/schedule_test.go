package schedule_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/mind/conditions"
	"github.com/spazzino/spazzino/internal/mind/schedule"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
)

var everyDay = strings.Fields("mon tue wed thu fri sat sun")

// fired reads the clock over three days from a midnight in Rome, and lists when a schedule was due.
func fired(s topics.Schedule, month time.Month, day int, every time.Duration) (when []string) {
	rome, _ := time.LoadLocation("Europe/Rome")
	table := schedule.Timetable{Schedules: []topics.Schedule{s}}
	first := time.Date(2027, month, day, 0, 0, 0, 0, rome)
	for now := first.Add(-every); now.Before(first.AddDate(0, 0, 3)); now = now.Add(every) {
		for range table.Due(now) {
			when = append(when, now.Format("Mon 15:04"))
		}
	}
	return when
}

func TestSchedulesHoldOverDaylightSaving(t *testing.T) {
	for _, c := range []struct {
		at    string
		month time.Month
		day   int
		want  []string
	}{
		{"10:00", time.March, 27, []string{"Sat 10:00", "Sun 10:00", "Mon 10:00"}},
		{"10:00", time.October, 30, []string{"Sat 10:00", "Sun 10:00", "Mon 10:00"}},
		{"02:30", time.March, 27, []string{"Sat 02:30", "Sun 03:00", "Mon 02:30"}},
		{"02:30", time.October, 30, []string{"Sat 02:30", "Sun 02:30", "Mon 02:30"}},
	} {
		if got := fired(topics.Schedule{Days: everyDay, At: c.at}, c.month, c.day, time.Minute); !slices.Equal(got, c.want) {
			t.Errorf("%s from %v %d: got %v, want %v", c.at, c.month, c.day, got, c.want)
		}
	}
}

func TestAScheduleIsDueOnceOnItsDayUnlessOffOrMissed(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		at := conditions.TimeOfDay(time.Duration(rapid.IntRange(0, 24*60-1).Draw(t, "minute")) * time.Minute)
		s := topics.Schedule{Days: []string{"sun"}, At: at.String(), Off: rapid.Bool().Draw(t, "off")}
		every := time.Duration(rapid.IntRange(100, 140).Draw(t, "seconds")) * time.Second
		got := fired(s, time.October, 30, every)
		if want := !s.Off && every <= 2*time.Minute; len(got) > 1 || (len(got) == 1) != want {
			t.Fatalf("due at %v", got)
		}
	})
}

func TestBadSchedulesNameTheCause(t *testing.T) {
	for cause, bad := range map[string]topics.Schedule{
		`"someday" is not a day`: {Days: []string{"someday"}, At: "08:00"},
		"at least one day":       {At: "08:00"},
		`"28" is not a time`:     {Days: everyDay, At: "28"},
	} {
		_, err := schedule.Check([]topics.Schedule{{Days: everyDay, At: "07:00"}, bad})
		if err == nil || !strings.Contains(err.Error(), cause) || !strings.HasPrefix(err.Error(), "schedule 2") {
			t.Errorf("got %v, want %s", err, cause)
		}
	}
}
