package actor

import "time"

// Throttle spaces out the publishing of something that changes often. The last
// change is always published.
type Throttle struct {
	Every   time.Duration
	next    time.Time
	changed bool
}

// Changed notes that there is something new to publish.
func (t *Throttle) Changed() { t.changed = true }

// Now notes a change that must not wait.
func (t *Throttle) Now() { t.changed, t.next = true, time.Time{} }

// Take reports whether to publish now, and if so starts the next interval.
func (t *Throttle) Take(now time.Time) bool {
	if !t.changed || now.Before(t.next) {
		return false
	}
	t.changed, t.next = false, now.Add(t.Every)
	return true
}

// Deadline is when a waiting change is due.
func (t *Throttle) Deadline() time.Time {
	if !t.changed {
		return time.Time{}
	}
	return t.next
}
