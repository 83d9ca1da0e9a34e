package browser

import (
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

// choose puts a file into the input with a name.
func (p *page) choose(name, file, content string) {
	p.t.Helper()
	await[bool](p, "the input "+name, `(name, file, content) => {
		const input = document.getElementsByName(name)[0], files = new DataTransfer();
		if (!input) return false;
		files.items.add(new File([content], file));
		input.files = files.files;
		return input.dispatchEvent(new Event('change'));
	}`, name, file, content)
}

// download presses a control, and returns the name of the file that the page offers and, on a new line, its text.
func (p *page) download(control string) string {
	p.t.Helper()
	await[bool](p, "downloads to be caught", `() => {
		const blobs = new Map(), create = URL.createObjectURL;
		URL.createObjectURL = (blob) => { const url = create(blob); blobs.set(url, blob); return url; };
		HTMLAnchorElement.prototype.click = async function () { window.offered = this.download + '\n' + await blobs.get(this.href).text(); };
		return true;
	}`)
	p.press(control)
	return await[string](p, "a download", `() => window.offered`)
}

func TestAPlanIsImportedAndItsRoomsAreEdited(t *testing.T) {
	s := harness.Up(t, "--speed", "200")
	h := home{enter(t, s.Console(), phone), s.Client}
	at := func(x, y int) point { return h.cell(x, y, -1, -1, 14) }
	h.press("Rooms")
	h.choose("plan", "flat.txt", "r11111X11111\n111111X11111\n111111111111\n111111X11111\n111111X11111\n")
	h.press("Import as the simulated home")
	h.see("[aria-label=flat]", "In use")
	harness.Await(h.robot, "the new home", func(s topics.SimulatorState) bool { return s.Reachable == 56 })
	h.gone(".banner")
	h.press("Start")
	h.see(".list", "Room 2")

	h.tap(at(2, 2))
	h.check("phone-room-chosen")
	h.press("Split")
	h.drag(at(1, 0), at(3, 4))
	h.press("Change Room 3")
	h.pressIn(".bar", "Rename")
	h.fill("area", "Nook")
	h.press("Save")
	h.press("Change Nook")
	h.press("Join")
	h.tap(at(4, 1))
	h.gone(`[title="Change Room 1"]`)
	h.press("Undo")
	h.see(".list", "Room 1")
	h.press("Add a wall")
	h.drag(at(8, 0), at(11, 1))
	h.press("Save")
	h.see(".list", "Wall 1")

	h.use(desktop)
	h.press("Add a room")
	h.do(chromedp.KeyEvent(kb.Enter + kb.Escape))
	h.press("Add a no-go area")
	h.press("Another shape")
	for _, corner := range []point{at(8, 4), at(10, 4), at(10, 2), at(8, 4)} {
		h.tap(corner)
	}
	h.press("Save")
	await[bool](h.page, "the focus to be on the map", `() => document.activeElement.matches('.board canvas')`)
	h.press("Change Area 2")
	h.press("Move or resize")
	h.do(chromedp.KeyEvent(kb.ArrowRight + kb.Enter + kb.ArrowLeft))
	h.check("desktop-reshape")
	h.press("Save")
	h.settings("the moved area", func(s topics.Settings) bool {
		return len(s.NoGo) == 2 && slices.Equal(*s.NoGo[1].Outline, []topics.Position{{X: 8, Y: 4}, {X: 10.5, Y: 4}, {X: 10.5, Y: 2}})
	})
	h.press("Change Area 2")
	h.press("Move or resize")
	h.drag(at(8, 4), at(7, 4))
	h.press("Save")
	h.settings("the dragged corner", func(s topics.Settings) bool { return (*s.NoGo[1].Outline)[0] == topics.Position{X: 7, Y: 4} })

	wall := func(what string, want grid.State) {
		harness.Await(h.robot, what, func(m topics.MindMap) bool { return m.Map.At(grid.Cell{X: 6, Y: 1}) == want })
	}
	h.press("Clear an obstacle")
	h.drag(at(6, 0), at(6, 1))
	wall("the wall to go", grid.Floor)
	h.press("Go back")
	h.press("Use this floor?")
	wall("the wall to come back", grid.Blocked)

	h.fill("format", "txt")
	if file := h.download("Export the map"); !strings.HasPrefix(file, "flat.txt\n") || !strings.Contains(file, "|X, r, 1, 1, 1, 1, 1, X, 1") {
		t.Errorf("the export is %q", file)
	}

	h.choose("plan", "hall.txt", "r"+"1111111111111111111111111111111\n")
	h.press("Import")
	h.see(".banner", "does not fit the simulated room")
	h.check("desktop-mismatch")
	h.press("Simulate this map")
	h.gone(".banner")
}
