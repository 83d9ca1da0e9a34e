package navigator

import (
	"encoding/json"
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

func nowhere(geom.Point) bool { return false }

func TestBarriersStayBoundedAndStorableWhateverHappens(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var all barriers
		metres := rapid.Map(rapid.IntRange(-200, 200), func(cm int) float64 { return float64(cm) / 100 })
		t.Repeat(map[string]func(*rapid.T){
			"touch": func(t *rapid.T) {
				cause := rapid.SampledFrom([]topics.MissedCause{topics.MissedObstacle, topics.MissedTooLow, topics.MissedNarrowGap}).Draw(t, "cause")
				at := geom.Pose{Point: geom.Point{X: metres.Draw(t, "x"), Y: metres.Draw(t, "y")}, Theta: 1.5 * metres.Draw(t, "theta")}
				before, _ := json.Marshal(all)
				old := all
				all, _ = all.with(cause, touch{Pose: at, Solid: []geom.Point{at.Point}}, 0.3, nowhere)
				if last := all[len(all)-1]; last.Dormant || last.Age != 0 || !last.outline().Contains(at.Point) {
					t.Fatalf("a touch at %v gives %+v", at, last)
				}
				if after, _ := json.Marshal(old); string(after) != string(before) {
					t.Fatal("a copy that may be read aside was changed")
				}
			},
			"retry":   func(*rapid.T) { all = all.forRetry() },
			"new job": func(*rapid.T) { all = all.forNewJob(nowhere) },
			"": func(t *rapid.T) {
				for _, b := range all {
					for _, p := range b.shape(0.17).points {
						if !(p.Norm() < 5) || len(b.Touches) > mostTouches || !b.kept() && b.Age > 1 {
							t.Fatalf("%+v has the point %v", b, p)
						}
					}
				}
				var read barriers
				if text, err := json.Marshal(all); err != nil || json.Unmarshal(text, &read) != nil || !reflect.DeepEqual(read, all) {
					t.Fatalf("%+v is read back as %+v (%v)", all, read, err)
				}
			},
		})
	})
}

func TestOnlyWhatStaysIsKept(t *testing.T) {
	bump := func(all barriers) barriers {
		all, _ = all.with(topics.MissedObstacle, touch{Solid: []geom.Point{{}}}, 0, nowhere)
		return all
	}
	shoe := bump(bump(nil).forRetry()).forNewJob(nowhere)
	if !shoe[0].Dormant || shoe.published() != nil || shoe.forNewJob(nowhere) != nil {
		t.Errorf("a shoe that lay there for one job is %+v", shoe)
	}
	sill := bump(shoe)
	for job := 1; job <= recheckJobs; job++ {
		sill = sill.forNewJob(nowhere)
		if len(sill.published()) != 1 || sill[0].Dormant != (job == recheckJobs) {
			t.Errorf("%d jobs after it was touched in two, a sill is %+v", job, sill)
		}
	}
	if gone := sill.forNewJob(func(geom.Point) bool { return true }); gone != nil {
		t.Errorf("after the robot has crossed it, it is %+v", gone)
	}
}

func TestAGlassDoorIsKeptAfterOneJobHoweverItLiesAndAShoeIsNot(t *testing.T) {
	for span, kept := range map[float64]bool{0.55: true, 0.4: false} {
		for _, angle := range []float64{0, 0.8, 2} {
			var all barriers
			for _, along := range []float64{0, span / 2, span} {
				all, _ = all.forRetry().with(topics.MissedObstacle, touch{Pose: geom.Pose{Point: geom.Polar(along, angle)}}, 0, nowhere)
			}
			if len(all) != 1 || all[0].kept() != kept {
				t.Errorf("touches along %g m at an angle of %g give %+v", span, angle, all)
			}
		}
	}
}

func TestFurnitureThatStandsAskewGetsItsOwnRectangle(t *testing.T) {
	var all barriers
	for _, p := range []geom.Point{{X: -0.6}, {X: -0.3, Y: 0.3}, {X: 0.4, Y: 0.3}, {X: 0.6, Y: 0.2}, {X: 0.6, Y: -0.2}, {X: 0.3, Y: -0.3}, {X: -0.5, Y: -0.3}, {X: -0.6, Y: 0.25}} {
		all, _ = all.with(topics.MissedTooLow, touch{Pose: geom.Pose{Point: p.Rotate(0.6)}}, 0, nowhere)
	}
	if len(all) != 1 || math.Abs(all[0].Axis-0.6) > 0.1 {
		t.Errorf("%+v", all)
	}
}
