package slam

import (
	"math"
	"slices"

	"github.com/spazzino/spazzino/pkg/geom"
)

// watchPanes finds mirrors and glass, and forgets those that are gone. It reports whether the map has changed.
//
// A pane echoes only the beams that meet it head-on (Foster, Sun, Park and Kuipers, "VisAGGE", ICRA 2013).
// So as the robot passes, a glint travels along with it, at the foot of the perpendicular.
func (t *Tracker) watchPanes(scan Scan) (changed bool) {
	// A loop search that began before a pane was found has drawn its grid without it.
	if t.corrected != nil && t.corrected != t.m.Grid {
		for i := range t.m.panes {
			t.m.drawPane(&t.m.panes[i])
		}
		t.corrected, changed = nil, true
	}
	changed = t.checkPanes(scan) || changed

	t.trails = slices.DeleteFunc(t.trails, func(tr *trail) bool {
		tr.unseen++
		return tr.unseen > trailScans
	})
	f, panes := frameOf(t.pose), t.m.panesFrom(t.pose)
	for _, at := range scan.glints {
		if _, behindPane := endAtPanes(panes, scan.origin, echo{Point: at}); behindPane {
			continue
		}
		g := glint{f.point(at), f.point(scan.origin)}
		p := t.m.paneOf(g)
		if p == nil {
			p = t.followTrails(g, scan)
		}
		if p != nil && t.grow(p, g, scan) {
			t.m.drawPane(p)
			t.corrected, changed = t.m.Grid, true
		}
	}
	if changed {
		t.centre(t.local[0])
	}
	return changed
}

// paneOf returns the known pane that has given a glint, or nil.
func (m *Map) paneOf(g glint) *pane {
	for i := range m.panes {
		p := &m.panes[i]
		if local, fits := g.headOn(m.segment(p).frame, paneDepth, paneAngle); fits && p.Span.holds(local.at.Y, maxTrailStep) {
			return p
		}
	}
	return nil
}

// followTrails adds a glint to its trail. If that proves a pane, it adds the pane to the map and returns it.
func (t *Tracker) followTrails(g glint, scan Scan) *pane {
	i := slices.IndexFunc(t.trails, func(tr *trail) bool { return tr.follow(g) })
	if i < 0 {
		t.trails = append(t.trails, newTrail(g))
		return nil
	}
	tr := t.trails[i]
	if !tr.keepsPace() {
		return nil
	}
	pose, half := tr.pose(), tr.length()/2
	_, framed := opening(scan, pose.RelativeTo(t.pose))
	needed := [...]float64{framelessTrail, halfFramedTrail, minTrail}[framed]
	if tr.length() < needed {
		return nil
	}
	t.trails = slices.Delete(t.trails, i, i+1)
	anchor := Anchored{t.local[0], pose.RelativeTo(t.m.keyframes[t.local[0]].pose)}
	t.m.panes = append(t.m.panes, pane{Anchored: anchor, Span: interval{-half, half}, Echoed: interval{-half, half}, undrawn: math.Inf(1)})
	return &t.m.panes[len(t.m.panes)-1]
}

// grow fits a pane to one of its glints, and widens it to its frame. It reports whether the pane is to be drawn.
func (t *Tracker) grow(p *pane, g glint, scan Scan) bool {
	at := t.m.segment(p).local(g.at)
	middle, half := (p.Echoed[0]+p.Echoed[1])/2, p.Echoed.length()/2
	tilt := paneGain * at.X * (at.Y - middle) / (half*half + minTrail*minTrail)
	p.Offset = p.Offset.Compose(geom.Pose{Point: geom.Point{X: paneGain*at.X - tilt*middle}, Theta: -tilt})

	before := p.Span.length()
	p.Echoed, p.Span = p.Echoed.with(at.Y), p.Span.with(at.Y)
	seen, framed := opening(scan, t.m.Resolve(p.Anchored).RelativeTo(t.pose))
	for end, y := range seen {
		if !p.Open[end] {
			p.Span = p.Span.with(y)
		}
	}
	p.undrawn += p.Span.length() - before
	return p.undrawn > redrawGrowth || framed == 2 && p.undrawn > redrawGrowth/3
}

// opening returns the stretch of the Y axis of a pose, to both sides of the lidar's perpendicular, that a scan sees
// through. It also counts the ends at which an echo lies on that axis, as from a frame or from the wall round a pane.
// On a side where the view goes on and on, the stretch ends at the perpendicular.
func opening(scan Scan, line geom.Pose) (seen interval, framed int) {
	f := frameOf(line)
	lidar := f.local(scan.origin)
	glintHalf := glintAngle/2*math.Abs(lidar.X) + glintSmear
	for end, side := range [...]float64{-1, 1} {
		var through []float64
		toFrame, toObstacle := math.Inf(1), math.Inf(1)
		for _, e := range scan.echoes {
			at := f.local(e.Point)
			y, beyond, meets := crossing(lidar, at)
			aside := side * (y - lidar.Y)
			switch {
			case !meets || aside < glintHalf:
			case beyond > paneDepth:
				through = append(through, aside)
			case beyond > -paneDepth:
				toFrame = min(toFrame, aside)
			default:
				toObstacle = min(toObstacle, aside)
			}
		}
		slices.Sort(through)
		reach := glintHalf
		for _, aside := range through {
			if aside < min(toFrame, toObstacle, reach+maxOpeningGap) {
				reach = aside
			}
		}
		switch {
		case reach > maxOpening || toFrame > maxOpening && toObstacle > reach+maxOpeningGap:
			reach = 0
		case toFrame < reach+maxOpeningGap:
			reach = toFrame + frameOverlap
			framed++
		}
		seen[end] = lidar.Y + side*reach
	}
	return seen, framed
}

// checkPanes takes away what a scan shows to be no pane: a door that has been opened, or an opening beside one.
func (t *Tracker) checkPanes(scan Scan) (changed bool) {
	for i, line := range slices.Backward(t.m.panesFrom(t.pose)) {
		p, lidar := &t.m.panes[i], line.local(scan.origin)
		if !p.Span.holds(lidar.Y, 0) || math.Abs(lidar.X) > checkReach {
			continue
		}
		switch lookHeadOn(scan, line.frame) {
		case lookEchoes:
			p.misses = 0
		case lookPasses:
			p.misses++
		case lookEmpty: // the wall beyond a doorway may be too dark or too far to echo, and a wrong guess here shuts off a room
			if !p.Echoed.holds(lidar.Y, 0) && scan.surelySees(line.point(geom.Point{Y: lidar.Y})) {
				p.misses++
			}
		case lookHidden:
		}
		if p.misses < maxPaneMisses {
			continue
		}
		p.misses, changed = 0, true
		if p.Echoed.holds(lidar.Y, 0) || p.Echoed.length() < minPaneWidth {
			t.m.erasePane(p, p.Span)
			t.m.panes = slices.Delete(t.m.panes, i, i+1)
			continue
		}
		end := 0
		if lidar.Y > p.Echoed[1] {
			end = 1
		}
		t.m.erasePane(p, interval{p.Span[end], p.Span[end]}.with(p.Echoed[end]))
		p.Span[end], p.Open[end] = p.Echoed[end], true
	}
	return changed
}

// look is what the beams show that meet a line head-on. Each kind outweighs those before it.
type look int

const (
	lookEmpty  look = iota // none of them has an echo
	lookPasses             // they end beyond the line
	lookHidden             // something is in the way
	lookEchoes             // they end on the line
)

// lookHeadOn returns what a scan shows of the Y axis of a frame.
func lookHeadOn(scan Scan, line frame) (found look) {
	lidar := line.local(scan.origin)
	for _, e := range scan.echoes {
		at := line.local(e.Point)
		y, beyond, meets := crossing(lidar, at)
		aside := math.Abs(y - lidar.Y)
		switch {
		case !meets || aside > paneAngle*math.Abs(lidar.X)+headOnMetres:
		case beyond > paneDepth:
			if aside < headOnAngle*math.Abs(lidar.X) {
				found = max(found, lookPasses)
			}
		case beyond > -paneDepth:
			return lookEchoes
		default:
			found = lookHidden
		}
	}
	return found
}
