package routine

import (
	"slices"
	"strconv"
	"time"

	"github.com/spazzino/spazzino/internal/mind/mission"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	maxUnread = 32
	// sendSeconds is how long sending takes, which bounds the rate of messages.
	sendSeconds = 0.2
	// sendAgain is the pause, on the wall clock, before a message that the partner has not taken is repeated.
	sendAgain = time.Second
)

// mail is the routine's messages. It is stored as JSON.
type mail struct {
	Unread []string `json:"unread,omitempty"`
	Said   string   `json:"said,omitempty"`
	// Heard names the partner's last message, so that a repeat is not delivered again.
	Heard string `json:"heard,omitempty"`
}

func (m *mail) deliver(text string) error {
	if len(m.Unread) >= maxUnread {
		return topics.Refuse(topics.CodeBusy, "The routine has %d messages that it has not received. Let it take them, or start it anew.", maxUnread)
	}
	m.Unread = append(m.Unread, text)
	return nil
}

// find returns the index of the oldest message that has the text, if one is given, or -1.
func (m *mail) find(text []string) int {
	return slices.IndexFunc(m.Unread, func(unread string) bool { return len(text) == 0 || unread == text[0] })
}

func (m *mail) take(text []string) {
	i := m.find(text)
	m.Unread = slices.Delete(m.Unread, i, i+1)
}

// send publishes a message. In a flag game it also tells the partner, and lasts until the partner has it.
func (j *job) send(r *mission.Robot, text string) mission.Action {
	if j.Doing.Sent == "" {
		j.Doing.Sent, j.Mail.Said = strconv.FormatInt(r.Now.UnixNano(), 36), text
		r.Send(topics.RoutineMessage{Text: text})
	}
	if j.Player != nil && !j.Doing.Taken {
		r.Publish(j.Player.Briefing.Partner, topics.PartnerMessage{ID: j.Doing.Sent, Text: text})
		return waitOnWall(r, sendAgain)
	}
	return j.rest(sendSeconds)
}

func (j *job) hearPartner(r *mission.Robot, m topics.PartnerMessage) bool {
	if m.Ack {
		taken := m.ID != "" && m.ID == j.Doing.Sent
		j.Doing.Taken = j.Doing.Taken || taken
		return taken
	}
	isNew := m.ID != j.Mail.Heard
	if isNew && j.Mail.deliver(m.Text) != nil {
		return false // the partner will say it again
	}
	j.Mail.Heard = m.ID
	r.Publish(j.Player.Briefing.Partner, topics.PartnerMessage{ID: m.ID, Ack: true})
	return isNew
}
