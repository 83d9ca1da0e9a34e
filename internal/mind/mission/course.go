package mission

import "github.com/spazzino/spazzino/pkg/grid"

// Course follows a plan for as long as the world agrees with it. It is stored as JSON.
type Course struct {
	// Rest is the part of the plan that has not been done.
	Rest grid.Route `json:"rest"`
	// Sightings is the job map's count when the plan was made.
	Sightings int `json:"sightings,omitempty"`
}

// Set begins a plan from where the robot is.
func (c *Course) Set(r *Robot, moves string) {
	*c = Course{grid.Route{From: r.Pose, Moves: moves}, r.JobMap.Sightings}
}

// Next returns the next move. It reports false when it is time to plan again:
// the plan has run out, the robot is not where it should be, the way is blocked,
// or the sonar has shown something new.
func (c *Course) Next(r *Robot) (Drive, bool) {
	for ; c.Rest.Moves != ""; c.Rest = c.Rest.Skip(1) {
		from, move := c.Rest.From, c.Rest.Moves[0]
		blocked := !r.JobMap.Enterable(from.Ahead())
		switch {
		case move != grid.Bump && r.Pose == from.After(move): // done
		case move == grid.Bump && r.Pose == from && blocked: // done, or needless
		case r.Pose != from || c.Sightings != r.JobMap.Sightings:
			return Drive{}, false
		case move == grid.Forward || move == grid.Bump:
			return Drive{Move: grid.Forward, Route: c.Rest.Moves}, !blocked
		default:
			return Drive{Move: move, Route: c.Rest.Moves}, move == grid.TurnLeft || move == grid.TurnRight
		}
	}
	return Drive{}, false
}
