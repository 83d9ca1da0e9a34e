package loading

import (
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/cargo/products"
	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	maxLookups = 256
	askEvery   = time.Second
)

// lookup is a load request that waits to learn its product's weight. It is not
// stored: its sender has had no answer, and may ask again.
type lookup struct {
	order           topics.LoadProduct
	question        topics.Request
	askAt, giveUpAt time.Time
}

func (h *Hold) enqueue(c *actor.Context, order topics.LoadProduct) {
	arrived := newReceipt(order, c.Now)
	switch {
	case slices.ContainsFunc(h.lookups, func(l lookup) bool { return arrived.covers(l.order) }):
		return // a repeat: the one answer is still to come
	case order.Product <= 0:
		c.Reply(order.Answer(topics.Refuse(topics.CodeUnknownProduct, `A load request needs the id of a product, above 0, in "product".`)))
		return
	case len(h.lookups) >= maxLookups:
		c.Reply(order.Answer(topics.Refuse(topics.CodeBusy, "%d load requests are waiting for an answer. Try again in a moment.", maxLookups)))
		return
	case len(h.lookups) == 0 && len(h.books.Queue) == 0:
		h.robot.stopped, h.robot.engaged = nil, false // this is new work, and not the work that was stopped
	}
	h.lookups = append(h.lookups, lookup{order, h.newRequest(c), c.Now, c.Now.Add(patience)})
}

// lookUp asks about one request at a time, so that they are judged in order of arrival.
func (h *Hold) lookUp(c *actor.Context) {
	for len(h.lookups) > 0 && c.Due(h.lookups[0].giveUpAt) {
		c.Reply(h.lookups[0].order.Answer(topics.Refuse(topics.CodeFault, "products does not answer. Start it, and ask again.")))
		h.lookups = h.lookups[1:]
	}
	if len(h.lookups) > 0 && c.Due(h.lookups[0].askAt) {
		first := &h.lookups[0]
		first.askAt = c.Now.Add(askEvery)
		c.Send(topics.GetProduct{Request: first.question, ID: first.order.Product})
	}
}

// productFound judges the first request, if the reply concerns it.
func (h *Hold) productFound(c *actor.Context, reply topics.Reply) {
	if len(h.lookups) == 0 || reply.Ref != h.lookups[0].question.Ref {
		return
	}
	order := h.lookups[0].order
	h.lookups = h.lookups[1:]
	h.carryOut(c, order, func(b *books, done *receipt) error {
		if !reply.OK {
			return reply.Err()
		}
		var product topics.Product
		if reply.ResultInto(&product) != nil || product.ID != order.Product || products.Check(product) != nil {
			return topics.Refuse(topics.CodeFault, "products gave no usable name and weight for product %d. Create it anew.", order.Product)
		}
		load, err := b.reserve(product, h.cfg)
		done.Load = &load
		return err
	})
}
