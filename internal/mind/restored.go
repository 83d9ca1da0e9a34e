package mind

import (
	"encoding/json"

	"github.com/spazzino/spazzino/internal/nav/gridnav"
	"github.com/spazzino/spazzino/internal/platform/store"
)

// MarkRestored makes the stored pose uncertain, in documents that come from a
// backup: the robot may have been anywhere since.
func MarkRestored(docs store.Documents) error {
	var stored map[string]json.RawMessage // a job is kept as it is, whatever its mission
	if found, err := docs.Get(memoryKey, &stored); !found || stored["footing"] == nil {
		return err
	}
	var footing gridnav.Footing
	err := json.Unmarshal(stored["footing"], &footing)
	if err != nil {
		return err
	}
	footing.Uncertain = true
	if stored["footing"], err = json.Marshal(footing); err != nil {
		return err
	}
	return docs.Put(map[string]any{memoryKey: stored})
}
