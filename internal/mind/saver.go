package mind

import (
	"context"
	"encoding/json"
	"sync"
	"time"

	"github.com/spazzino/spazzino/internal/nav"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/store"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// retrySave is the pause after a save has failed.
const retrySave = 2 * time.Second

// saver stores the memory: a change of state at once, and a running job's
// progress now and then, as a checkpoint that is written outside the event loop.
type saver struct {
	docs      store.Documents
	memory    *memory
	navigator nav.Navigator
	interval  time.Duration // between checkpoints

	dirty   bool
	extra   map[string]any // other documents, to go with the next save
	next    time.Time      // of a checkpoint, or of another try
	failing bool

	// Saves and checkpoints are numbered as they are taken, so that none overwrites a later one.
	taken   int
	disk    sync.Mutex
	written int // guarded by disk
}

// checkpointed is the event that ends a checkpoint.
type checkpointed struct{ err error }

func cannotSave(err error) error {
	if err == nil {
		return nil
	}
	return topics.Refuse(topics.CodeFault, "The mind cannot store its data (%v). Check the disk, and try again.", err)
}

// also has a document stored with the next save.
func (s *saver) also(key string, value any) {
	if s.extra == nil {
		s.extra = map[string]any{}
	}
	s.extra[key], s.dirty = value, true
}

func (s *saver) mayMove(now time.Time) bool {
	return s.memory.Status.State == topics.Working || s.navigator.Status(now).Moving
}

// save stores the memory together with other changes, and returns once they are on the disk.
func (s *saver) save(c *actor.Context, changes map[string]any) error {
	next := *s.memory
	next.Moving = s.mayMove(c.Now)
	values := map[string]any{memoryKey: next}
	for _, more := range []map[string]any{s.extra, changes} {
		for key, value := range more {
			values[key] = value
		}
	}
	s.disk.Lock()
	defer s.disk.Unlock()
	if err := s.docs.Put(values); err != nil {
		return cannotSave(err)
	}
	s.taken++
	s.written = s.taken
	s.memory.Moving, s.dirty, s.extra, s.failing, s.next = next.Moving, false, nil, false, c.Now.Add(s.interval)
	return nil
}

// saveIfDue sees every event. It returns why the memory cannot be stored, if it cannot.
func (s *saver) saveIfDue(c *actor.Context, event any) error {
	var err error
	done, isDone := event.(checkpointed)
	switch {
	case isDone && done.err != nil:
		err = cannotSave(done.err)
	case s.failing && !c.Due(s.next):
	case s.dirty || s.memory.Moving != s.mayMove(c.Now):
		err = s.save(c, nil)
	case s.memory.Status.State == topics.Working && s.interval > 0 && c.Due(s.next):
		err = s.checkpoint(c)
	}
	if err != nil {
		if !s.failing {
			c.Notify(err)
		}
		s.dirty, s.failing, s.next = true, true, c.Now.Add(retrySave)
	}
	return err
}

func (s *saver) checkpoint(c *actor.Context) error {
	snapshot, err := json.Marshal(s.memory)
	if err != nil {
		return cannotSave(err)
	}
	s.next = c.Now.Add(s.interval)
	s.taken++
	taken := s.taken
	c.Go(func(context.Context) any {
		s.disk.Lock()
		defer s.disk.Unlock()
		if taken < s.written {
			return checkpointed{}
		}
		s.written = taken
		return checkpointed{s.docs.Put(map[string]any{memoryKey: json.RawMessage(snapshot)})}
	})
	return nil
}
