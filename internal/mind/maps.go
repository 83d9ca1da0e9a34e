package mind

import (
	"slices"
	"strings"

	"github.com/spazzino/spazzino/internal/maps/savedmap"
	"github.com/spazzino/spazzino/internal/nav/gridnav"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// keepMap stores a new version of the map in use, with other changes.
func (m *Mind) keepMap(next *savedmap.Map, changes savedmap.Changes) error {
	choice, err := m.atlas.Choice()
	if err != nil {
		return cannotSave(err)
	}
	if choice == m.memory.Map { // else an import is about to take its place, and must not be overwritten
		next.Site = m.memory.Site
		if err := m.docs.Put(changes.Keep(next)); err != nil {
			return cannotSave(err)
		}
	}
	m.saved, m.tour = next, nil
	m.reporter.settings = true
	return nil
}

// open makes a map the one in use. The job, which belongs to another, is dropped.
func (m *Mind) open(saved *savedmap.Map, choice savedmap.Choice) {
	m.saved, m.tour, m.memory.Map = saved, nil, choice
	m.memory.Chart, m.memory.Mapped = saved.Chart(false), saved.Floor != nil
	m.dropJob()
	m.legs.Forget()
	m.place(gridnav.Footing{Pose: grid.Pose{Heading: m.legs.Footing.Pose.Heading}, Uncertain: m.legs.Footing.Uncertain})
	m.reporter.settings = true
}

// choose stores the choice of a map, and opens it.
func (m *Mind) choose(saved *savedmap.Map) error {
	choice := savedmap.Choice{Name: saved.Name}
	if err := m.docs.Put(savedmap.Changes{}.Keep(saved).Choose(choice)); err != nil {
		return cannotSave(err)
	}
	m.open(saved, choice)
	return nil
}

// noticeImport takes up a map that `spazzino map import` has put in the store.
func (m *Mind) noticeImport(c *actor.Context) {
	if !m.atRest() || m.legs.Body().StepMs == 0 {
		return
	}
	choice, err := m.atlas.Choice()
	if err != nil || choice == m.memory.Map {
		return // a store that fails is reported by the next save
	}
	saved, _, err := m.atlas.Load(choice.Name)
	if err != nil {
		c.Notify(err)
		return
	}
	away := m.legs.Footing.Pose.Cell != grid.Cell{} || m.legs.Footing.OffsetMs != 0
	if m.open(saved, choice); away {
		m.losePose(c, "A map was imported.")
	}
}

// moveTo switches to the map of another site: a simulated room's map must not steer a real robot.
func (m *Mind) moveTo(c *actor.Context, site string, onStart bool) error {
	if m.saved.Site == "" && (m.memory.Site == "" || m.memory.Job == nil) { // new or imported, and so meant for this site
		m.memory.Site, m.saver.dirty = site, true
		return m.keepMap(m.saved, savedmap.Changes{})
	}
	m.stop(c, topics.Refuse(topics.CodeFault, "The robot is in another room."))
	saved, err := m.mapOf(site)
	if err != nil {
		return err
	}
	m.memory.Site = site
	m.legs.Place(gridnav.Footing{})
	if err := m.choose(saved); err != nil {
		return err
	}
	if !onStart && saved.Floor != nil {
		m.losePose(c, "Another robot was driven since.")
	}
	return nil
}

// mapOf returns the map that was made at a site, or a new one named after it.
func (m *Mind) mapOf(site string) (*savedmap.Map, error) {
	names, err := m.atlas.Names()
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if saved, _, err := m.atlas.Load(name); err != nil || saved.Site == site {
			return saved, err
		}
	}
	stem, _, _ := strings.Cut(site, "@")
	return &savedmap.Map{Name: m.atlas.FreeName(stem), Site: site}, nil
}

// find loads a map that must exist.
func (m *Mind) find(name string) (*savedmap.Map, error) {
	saved, found, err := m.atlas.Load(name)
	if err == nil && !found {
		err = topics.Refuse(topics.CodeInvalid, "There is no map %.64q. Choose one from the list.", name)
	}
	return saved, err
}

func (m *Mind) useMap(c *actor.Context, order topics.UseMap) error {
	switch {
	case !m.atRest():
		return notAtRest
	case order.Name == m.saved.Name && !order.Create:
		return nil
	}
	saved, err := m.find(order.Name)
	if order.Create {
		saved, err = &savedmap.Map{Name: order.Name, Site: m.memory.Site}, m.atlas.CheckNew(order.Name)
	}
	if err != nil {
		return err
	}
	if err := m.choose(saved); err != nil {
		return err
	}
	m.losePose(c, "The map was changed.")
	return nil
}

func (m *Mind) renameMap(order topics.RenameMap) error {
	saved, err := m.find(order.Name)
	if err != nil {
		return err
	}
	if _, err := m.find(order.To); err == nil {
		return topics.Refuse(topics.CodeInvalid, "There is already a map %q. Choose another name.", order.To)
	}
	if err := savedmap.CheckName(order.To); err != nil {
		return err
	}
	saved.Name = order.To
	changes, next := savedmap.Changes{}.Delete(order.Name).Keep(saved), m.memory
	inUse := order.Name == m.saved.Name
	if inUse {
		next.Map.Name = order.To
		changes.Choose(next.Map)[memoryKey] = next
	}
	if err := m.docs.Put(changes); err != nil {
		return cannotSave(err)
	}
	if inUse {
		m.saved.Name, m.memory = order.To, next
	}
	m.reporter.settings = true
	m.reporter.maps.Changed()
	return nil
}

func (m *Mind) deleteMap(name string) error {
	if name == m.saved.Name {
		return topics.Refuse(topics.CodeInvalid, "The map %q is in use. Switch to another one first.", name)
	}
	if _, err := m.find(name); err != nil {
		return err
	}
	m.reporter.settings = true
	return cannotSave(m.docs.Put(savedmap.Changes{}.Delete(name)))
}

func (m *Mind) setAreas(order topics.SetAreas) error {
	next := *m.saved
	if order.Rooms != nil {
		next.Rooms = *order.Rooms
	}
	if order.NoGo != nil {
		next.NoGo = *order.NoGo
	}
	for _, areas := range [][]topics.Area{next.Rooms, next.NoGo} {
		if err := savedmap.CheckAreas(areas); err != nil {
			return err
		}
	}
	fences := next.Fences()
	if !slices.Equal(fences, m.saved.Fences()) {
		if err := m.checkFences(fences); err != nil {
			return err
		}
		next.Tour = nil
	}
	if err := m.keepMap(&next, savedmap.Changes{}); err != nil {
		return err
	}
	m.memory.Chart.Fence(fences)
	m.saver.dirty = true
	m.reporter.maps.Changed()
	return nil
}

func (m *Mind) checkFences(fences []grid.Rect) error {
	if !m.atRest() {
		return notAtRest
	}
	nearest, _ := m.legs.Nearest()
	for _, fence := range fences {
		switch end := m.memory.Chart.End; {
		case fence.Contains(grid.Cell{}) || end != nil && fence.Contains(*end):
			return topics.Refuse(topics.CodeInvalid, "A no-go area covers the start-point or the end-point. Draw it elsewhere.")
		case fence.Contains(m.legs.Footing.Pose.Cell) || fence.Contains(nearest.Cell):
			return topics.Refuse(topics.CodeInvalid, "A no-go area covers the robot. Send it home first.")
		}
	}
	return nil
}
