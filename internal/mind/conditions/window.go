package conditions

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// TimeOfDay is what a wall clock shows, as the time since midnight.
type TimeOfDay time.Duration

const endOfDay = TimeOfDay(24 * time.Hour)

var timeOfDayPattern = regexp.MustCompile(`^(\d{1,2})[:.]([0-5]\d)$`)

// ParseTimeOfDay reads a time from 00:00 to 24:00.
func ParseTimeOfDay(text string) (TimeOfDay, error) {
	if parts := timeOfDayPattern.FindStringSubmatch(strings.TrimSpace(text)); parts != nil {
		hours, _ := strconv.Atoi(parts[1])
		minutes, _ := strconv.Atoi(parts[2])
		if t := TimeOfDay(time.Duration(hours*60+minutes) * time.Minute); t <= endOfDay {
			return t, nil
		}
	}
	return 0, fmt.Errorf("%.20q is not a time of day such as 07:00", text)
}

func (t TimeOfDay) String() string {
	minutes := int(time.Duration(t).Minutes())
	return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
}

// Window is the part of each day in which work is allowed. It goes by the wall
// clock, so it holds over daylight-saving changes. The zero value is always open.
type Window struct{ opens, closes TimeOfDay }

// ParseWindow reads "07:00-10:00", "22:00-06:00" across midnight, or "" for always.
func ParseWindow(text string) (Window, error) {
	if strings.TrimSpace(text) == "" {
		return Window{}, nil
	}
	first, second, found := strings.Cut(strings.ReplaceAll(text, "–", "-"), "-")
	if !found {
		return Window{}, fmt.Errorf("the window %.40q is not two times such as 07:00-10:00", text)
	}
	opens, err := ParseTimeOfDay(first)
	if err != nil {
		return Window{}, fmt.Errorf("the window's start: %w", err)
	}
	closes, err := ParseTimeOfDay(second)
	if err != nil {
		return Window{}, fmt.Errorf("the window's end: %w", err)
	}
	if opens == closes || opens == endOfDay && closes == 0 {
		return Window{}, fmt.Errorf("the window %s opens and closes at once: for all day, leave it empty or write 00:00-24:00", text)
	}
	return Window{opens, closes}, nil
}

// Open reports whether the window is open at t, read in t's own zone. It
// includes the minute that it opens, and not the one that it closes.
func (w Window) Open(t time.Time) bool {
	now := TimeOfDay(time.Duration(t.Hour()*60+t.Minute()) * time.Minute)
	if w.opens < w.closes {
		return w.opens <= now && now < w.closes
	}
	return now >= w.opens || now < w.closes
}

func (w Window) String() string {
	if w == (Window{}) {
		return ""
	}
	return w.opens.String() + "-" + w.closes.String()
}
