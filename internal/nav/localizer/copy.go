package localizer

import (
	"encoding/json"

	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// onCopy stores a map under a second id, as it is now.
func (l *Localizer) onCopy(c *actor.Context, order topics.CopyFloor) {
	if l.following != nil && l.following.id == order.Floor {
		l.save(c)
	}
	f := l.floors
	if f.saved[order.Floor] == nil || f.saved[order.To] != nil {
		c.Reply(order.Answer(topics.Refuse(topics.CodeInvalid, "There is no map %.64q, or already a map %.64q.", order.Floor, order.To)))
		return
	}
	copied := &entry{}
	f.saved[order.To] = copied
	f.enqueue(c, func() any {
		var document json.RawMessage
		_, err := f.docs.Get(keyPrefix+order.Floor, &document)
		if err == nil {
			err = f.docs.Put(map[string]any{keyPrefix + order.To: document})
		}
		return written{copied, err}
	})
	c.Reply(order.Answer(nil))
}
