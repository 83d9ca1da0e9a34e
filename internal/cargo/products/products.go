// Package products implements the products service: a register of what containers may hold.
package products

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/store"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// The limits. They keep the whole list within one message.
const (
	maxProducts = 2000
	maxName     = 100 // characters
	maxWeight   = 1e9
)

const keyPrefix = "product/"

func key(id int) string { return keyPrefix + strconv.Itoa(id) }

// Register is the actor.
type Register struct {
	docs    store.Documents
	all     []topics.Product // by id
	replies actor.ReplyCache
}

// New returns a register of the products that are stored.
func New(docs store.Documents) (*Register, error) {
	keys, err := docs.Keys(keyPrefix)
	if err != nil {
		return nil, err
	}
	r := &Register{docs: docs, all: make([]topics.Product, len(keys))}
	for i, key := range keys {
		if _, err := docs.Get(key, &r.all[i]); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(r.all, func(a, b topics.Product) int { return cmp.Compare(a.ID, b.ID) })
	return r, nil
}

// Topics implements actor.Actor.
func (r *Register) Topics() []string { return nil }

// Deadline implements actor.Actor.
func (r *Register) Deadline() time.Time { return time.Time{} }

// Handle implements actor.Actor.
func (r *Register) Handle(c *actor.Context, event any) {
	switch e := event.(type) {
	case actor.Connected:
		c.Send(r.list())
	case topics.ListProducts:
		c.Reply(answer(e.Request, r.list(), nil))
	case topics.GetProduct:
		product, err := r.get(e.ID)
		c.Reply(answer(e.Request, product, err))
	case topics.CreateProduct:
		r.change(c, e, func() (topics.Product, error) { return r.create(e.Product) })
	case topics.DeleteProduct:
		r.change(c, e, func() (topics.Product, error) { return r.delete(e.ID) })
	}
}

func answer(request topics.Request, result any, err error) topics.Reply {
	reply := request.Answer(err)
	if err == nil {
		reply.Result = result
	}
	return reply
}

// change carries out a command, unless it is stale or a repeat.
func (r *Register) change(c *actor.Context, command topics.Command, do func() (topics.Product, error)) {
	request := command.Requester()
	if r.replies.Repeat(c, command.Topic(), request) {
		return
	}
	var product topics.Product
	err := c.CheckFresh(request)
	if err == nil {
		product, err = do()
	}
	if err != nil {
		c.Reply(request.Answer(err))
		return
	}
	c.Send(r.list())
	r.replies.Answer(c, command.Topic(), answer(request, product, nil))
}

func (r *Register) list() topics.ProductList {
	return topics.ProductList{Products: append([]topics.Product{}, r.all...)}
}

func (r *Register) find(id int) (int, bool) {
	return slices.BinarySearchFunc(r.all, id, func(p topics.Product, id int) int { return cmp.Compare(p.ID, id) })
}

func (r *Register) get(id int) (topics.Product, error) {
	i, found := r.find(id)
	if !found {
		return topics.Product{}, topics.Refuse(topics.CodeUnknownProduct, "There is no product %d. Create it first, or choose one from the list.", id)
	}
	return r.all[i], nil
}

func (r *Register) create(p topics.Product) (topics.Product, error) {
	p.Name = strings.TrimSpace(p.Name)
	if err := Check(p); err != nil {
		return p, err
	}
	i, found := r.find(p.ID)
	switch {
	case found:
		return p, topics.Refuse(topics.CodeProductExists, "Product %d is already %q. Delete it, or choose another id.", p.ID, r.all[i].Name)
	case len(r.all) >= maxProducts:
		return p, topics.Refuse(topics.CodeTooLarge, "There are %d products, which is the limit. Delete one first.", maxProducts)
	}
	err := r.put(p.ID, p)
	if err == nil {
		r.all = slices.Insert(r.all, i, p)
	}
	return p, err
}

func (r *Register) delete(id int) (topics.Product, error) {
	p, err := r.get(id)
	if err == nil {
		err = r.put(id, nil)
	}
	if err == nil {
		r.all = slices.DeleteFunc(r.all, func(other topics.Product) bool { return other.ID == id })
	}
	return p, err
}

func (r *Register) put(id int, value any) error {
	if err := r.docs.Put(map[string]any{key(id): value}); err != nil {
		return topics.Refuse(topics.CodeFault, "products cannot store its data (%v). Check the disk, and try again.", err)
	}
	return nil
}

// Check refuses what cannot be a product.
func Check(p topics.Product) error {
	switch {
	case p.ID <= 0 || p.ID > math.MaxInt32:
		return topics.Refuse(topics.CodeInvalid, `A product needs an "id" from 1 to %d.`, math.MaxInt32)
	case !(0 < p.Weight && p.Weight <= maxWeight):
		return topics.Refuse(topics.CodeInvalid, `A product needs a "weight" above 0 and up to %.0f.`, maxWeight)
	case p.Name == "" || utf8.RuneCountInString(p.Name) > maxName || strings.ContainsFunc(p.Name, unicode.IsControl):
		return topics.Refuse(topics.CodeInvalid, `A product needs a "name" of 1 to %d characters on one line.`, maxName)
	}
	return nil
}
