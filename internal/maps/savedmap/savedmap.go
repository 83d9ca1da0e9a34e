package savedmap

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// The limits of an atlas.
const (
	MaxMaps       = 20
	MaxAreas      = 50 // rooms on one map, and no-go areas likewise
	MaxNameLength = 64 // characters
)

// FirstName is the name of a robot's first map.
const FirstName = "home"

const (
	mapPrefix = "map/"
	choiceKey = "map-in-use"
)

// Store is the maps in the mind's store.
type Store struct{ Docs store.Documents }

// Choice says which map is in use.
type Choice struct {
	Name string `json:"name"`
	// Imported changes with every import, so that a running mind notices one.
	Imported string `json:"imported,omitempty"`
}

// Choice returns which map is in use.
func (a Store) Choice() (Choice, error) {
	choice := Choice{Name: FirstName}
	_, err := a.Docs.Get(choiceKey, &choice)
	return choice, err
}

// Load returns the map with a name, and whether it exists. If not, it is a new and empty one.
func (a Store) Load(name string) (*Map, bool, error) {
	m := &Map{Name: name}
	found, err := a.Docs.Get(mapPrefix+name, m)
	return m, found, err
}

// Names lists the maps.
func (a Store) Names() ([]string, error) {
	names, err := a.Docs.Keys(mapPrefix)
	for i, key := range names {
		names[i] = strings.TrimPrefix(key, mapPrefix)
	}
	return names, err
}

// Changes are values to Put in the store together.
type Changes map[string]any

// Keep adds a map to the changes.
func (c Changes) Keep(m *Map) Changes { c[mapPrefix+m.Name] = m; return c }

// Delete adds the removal of a map to the changes.
func (c Changes) Delete(name string) Changes { c[mapPrefix+name] = nil; return c }

// Choose adds the choice of a map to the changes.
func (c Changes) Choose(choice Choice) Changes { c[choiceKey] = choice; return c }

// CheckNew refuses a name that one more map cannot have.
func (a Store) CheckNew(name string) error {
	names, err := a.Names()
	switch {
	case err != nil:
		return err
	case slices.Contains(names, name):
		return topics.Refuse(topics.CodeInvalid, "There is already a map %q. Choose another name.", name)
	case len(names) >= MaxMaps:
		return topics.Refuse(topics.CodeInvalid, "There are already %d maps, which is the limit. Delete one.", MaxMaps)
	}
	return CheckName(name)
}

// FreeName returns a name like the one wanted that no map has.
func (a Store) FreeName(wanted string) string {
	wanted = strings.TrimSpace(fmt.Sprintf("%.*s", MaxNameLength-len(" 99"), wanted))
	if CheckName(wanted) != nil {
		wanted = "map"
	}
	names, _ := a.Names() // a store that fails does so again when the map is saved
	name := wanted
	for n := 2; slices.Contains(names, name); n++ {
		name = wanted + " " + strconv.Itoa(n)
	}
	return name
}

// Import saves a plan, in its own coordinates, as a new map and puts it in use.
// With replace it may take the place of a map of the same name.
func (a Store) Import(plan Map, start grid.Cell, replace bool) error {
	_, exists, err := a.Load(plan.Name)
	if err == nil && (!exists || !replace) {
		err = a.CheckNew(plan.Name)
	}
	if err != nil {
		return err
	}
	// What lies outside a plan is wall.
	walled := plan.Floor.RelativeTo(start)
	for cell := range walled.Bounds().Grow(1).Cells() {
		if walled.At(cell) == grid.Unknown {
			walled.Set(cell, grid.Blocked)
		}
	}
	if size := walled.Bounds(); size.Width()*size.Height() > grid.MaxArea {
		return topics.Refuse(topics.CodeTooLarge, "With its walls the map has over %d cells. Use a larger cell size.", grid.MaxArea)
	}
	plan.Floor, plan.RuledOut = walled, slices.Clone(plan.RuledOut)
	for i, zone := range plan.RuledOut {
		plan.RuledOut[i] = grid.Rect{Min: zone.Min.Sub(start), Max: zone.Max.Sub(start)}
	}
	return a.Docs.Put(Changes{}.Keep(&plan).Choose(Choice{plan.Name, rand.Text()}))
}

// CheckName refuses what cannot be the name of a map or an area.
func CheckName(name string) error {
	if name == "" || name != strings.TrimSpace(name) || utf8.RuneCountInString(name) > MaxNameLength || strings.ContainsFunc(name, unicode.IsControl) {
		return topics.Refuse(topics.CodeInvalid, "%.80q is not a usable name. Use 1 to %d characters on one line, with no space at either end.", name, MaxNameLength)
	}
	return nil
}

// CheckAreas refuses a list of rooms or no-go areas that is beyond the limits.
func CheckAreas(areas []topics.Area) error {
	if len(areas) > MaxAreas {
		return topics.Refuse(topics.CodeInvalid, "There are %d areas, and the limit is %d. Remove some.", len(areas), MaxAreas)
	}
	plane := grid.Rect{}.Grow(grid.MaxArea)
	for _, area := range areas {
		if err := CheckName(area.Name); err != nil {
			return err
		}
		if !plane.Contains(area.From) || !plane.Contains(area.To) {
			return topics.Refuse(topics.CodeInvalid, "The area %q lies beyond any map. Draw it on the floor.", area.Name)
		}
	}
	return nil
}
