package gateway_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/qak/gateway"
	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

func TestOnlyTheOwnerMovesTheRobot(t *testing.T) {
	l := newLab(t)
	me, other := l.owner(), l.program("other", "basicrobot")
	other.forward("cmd(w)")
	other.forward("setdirection:dir(up)")
	other.forward("setrobotstate:setpos(0,0,u)")
	other.talk(
		"engage(me,330)", "engager: engagerefused(me)",
		"checkowner(other)", "engager: checkownerfailed(me)",
		"checkowner(me)", "engager: checkownerok(me)",
		"step(350)", "basicrobot: stepfailed(0,youarenotowner)",
		"doplan(ww,350)", "planexec: doplanfailed(youarenotowner)",
		"moverobot(0,1)", "robotpos: moverobotfailed(none,youarenotowner)",
	)
	l.restsAt(0, 0, grid.Down)
	l.program("gui23xyz9526", "basicrobot").talk("step(350)", "basicrobot: stepdone(350)")
	other.forward("disengage(x)")
	other.talk("engage(x,1)", "engager: engagedone(other)")
	l.Tell(topics.QAKGateway, gateway.Gone{Link: other})
	me.talk("engage(me,330)", "engager: engagedone(me)")
}

func TestStepsAndPlansStayOnTheGrid(t *testing.T) {
	l := newLab(t)
	l.Wire = true
	me := l.owner()
	me.talk("step( 9000 )", "basicrobot: stepdone(9000)", "step(0)", "basicrobot: stepfailed(0,invalid)")
	me.forward("cmd(l)")
	me.forward("cmd(h)")
	me.talk(
		"getrobotstate(x)", "robotpos: robotstate(pos(0,1),RIGHT)",
		"step(10)", "basicrobot: stepdone(10)",
		"step(350)", "basicrobot: stepfailed(*,obst)",
		`doplan("[r, w, l, w]",350)`, "planexec: doplandone(rwlw)",
		"doplan([w,h,w,a,w],350)", "planexec: doplanfailed(waw)",
		"doplan('',350)", "planexec: doplandone('')",
		"doplan(ss,350)", "planexec: doplandone(ss)",
		"doplan(ssl,350)", "planexec: doplanfailed(sl)",
		"getenvmap(x)", "robotpos: envmap('1 0 0 0 0 @1 1 X 0 0 @r 1 1 1 X @')",
	)
	l.restsAt(0, 2, grid.Right)
	me.forward("setdirection:dir(up)")
	me.forward("cmd(w)")
	l.restsAt(0, 0, grid.Up)
	me.forward("setrobotstate:setpos(1,1,r)")
	me.talk("getrobotstate(x)", "robotpos: robotstate(pos(1,1),RIGHT)")
}

func TestMoveRobotUsesThePlanOfTheHold(t *testing.T) {
	l := newLab(t).withCargo()
	l.Wire = true
	me := l.owner()
	me.talk(
		"getenvmap(x)", "robotpos: envmap('r 1 1 1 1 1 1 X @1 1 X X 1 1 1 X @*@X X X X X X X X @')",
		"moverobot(2,1)", "robotpos: moverobotfailed(n,unreachable)",
		"moverobot(-2000000000,99)", "robotpos: moverobotfailed(n,unreachable)",
		"moverobot(0,0)", "robotpos: moverobotdone(ok)",
	)
	if moves := l.Simulator.Robot.Moves(); moves != "" {
		t.Fatalf("it moved: %s", moves)
	}
	block := func(blocked bool) { l.must(l.Do(topics.SetObstacle{X: new(0), Y: new(4), Blocked: blocked})) }
	block(true)
	me.talk("moverobot(0,4)", "robotpos: moverobotfailed(www,w)")
	block(false)
	me.talk("moverobot(0,4)", "robotpos: moverobotdone(ok)", "moverobot(4,3)", "robotpos: moverobotdone(ok)")
	if at := l.Simulator.Robot.Pose().Cell; at != (grid.Cell{X: 4, Y: 3}) {
		t.Errorf("it is at %v", at)
	}
}

func TestMoveRobotFeelsItsWayWithoutAMap(t *testing.T) {
	l := newLab(t)
	l.owner().talk(
		"moverobot(5,2)", "robotpos: moverobotdone(ok)",
		"getrobotstate(x)", "robotpos: robotstate(pos(5,2),*)",
		"moverobot(4,2)", "robotpos: moverobotfailed(*)",
		"moverobot(20,20)", "robotpos: moverobotfailed(*)",
		"moverobot(0,0)", "robotpos: moverobotdone(ok)",
	)
}

// midStep has the robot half-way through the second step of a plan.
func midStep(t *testing.T) (*lab, *program) {
	l := newLab(t)
	me := l.owner()
	me.send("request", "doplan(wwwl,350)")
	l.must(l.RunUntil(time.Minute, func() bool { return l.State.Pose.Y == 1 }))
	l.Run(200 * time.Millisecond)
	return l, me
}

func TestAnAlarmEndsAPlanAfterTheMoveUnderWay(t *testing.T) {
	l, me := midStep(t)
	l.publish("unibo/qak/events", "msg(alarm,event,sonar,none,alarm(fire),1)")
	me.expect("planexec: doplanfailed(wl)")
	l.restsAt(0, 2, grid.Down)
	me.talk("doplan(wl,350)", "planexec: doplandone(wl)")
}

func TestWhatHaltsAPlanInMidStep(t *testing.T) {
	for name, halt := range map[string]func(*lab, *program){
		"cmd(h)":         func(_ *lab, me *program) { me.forward("cmd(h)") },
		"a lost program": func(l *lab, me *program) { l.Tell(topics.QAKGateway, gateway.Gone{Link: me}) },
		"Stop":           func(l *lab, _ *program) { l.Send(topics.StopWork{}) },
		"heat":           func(l *lab, _ *program) { l.Send(topics.SetTemperature{Celsius: new(30.0)}) },
		"a lost broker":  func(l *lab, _ *program) { l.Disconnect(topics.QAKGateway) },
		"the 2018 console": func(l *lab, _ *program) {
			l.publish("unibo/qasys", "msg(usercmd,event,js,none,usercmd(robotgui( x(halt))),1)")
		},
	} {
		t.Run(name, func(t *testing.T) {
			l, me := midStep(t)
			me.send("request", "step(350)")
			halt(l, me)
			l.Run(time.Minute)
			replies := strings.Join(me.unread, "\n")
			if l.State.State != topics.Stopped || l.State.Offset == 0 || l.State.Uncertain || !strings.Contains(replies, "doplanfailed(ww") || !strings.Contains(replies, "stepfailed(0,") {
				t.Errorf("%+v\n%s", l.State, replies)
			}
			if me.closed != (name == "a lost program") {
				t.Errorf("closed: %t", me.closed)
			}
		})
	}
}

func TestAfterAStopAProgramMustEngageAgain(t *testing.T) {
	l, me := midStep(t)
	l.Send(topics.StopWork{})
	me.expect("planexec: doplanfailed(wwl)")
	me.talk(
		"step(350)", "basicrobot: stepfailed(0,youarenotowner)",
		"getrobotstate(x)", "robotpos: robotstate(pos(0,1),DOWN)",
		"engage(me,330)", "engager: engagedone(me)",
		"doplan(wwl,350)", "planexec: doplandone(wwl)",
	)
	l.restsAt(0, 3, grid.Right)
}

func TestARefusalIsAnsweredAndExplained(t *testing.T) {
	l := newLab(t)
	me := l.owner()
	l.must(l.Do(topics.SetTemperature{Celsius: new(30.0)}))
	me.talk("step(350)", "basicrobot: stepfailed(0,temperature)", "moverobot(0,1)", "robotpos: moverobotfailed(n,temperature)")
	if len(l.notices) != 2 || !strings.Contains(l.notices[0], "30") {
		t.Errorf("%q", l.notices)
	}
	l.Kill(topics.RobotMind)
	me.talk("doplan(wl,350)", "planexec: doplanfailed(wl)", "getrobotstate(x)", "basicrobot: error(fault,*)")
}

func TestEveryRequestIsAnsweredAndThePoseStaysTrue(t *testing.T) {
	requests := []string{"step(350)", "doplan(wlwsr,350)", "moverobot(1,2)", "moverobot(2,1)", "getrobotstate(x)", "engage(me,1)"}
	dispatches := []string{"cmd(w)", "cmd(s)", "cmd(l)", "cmd(h)", "setdirection:dir(up)"}
	testkit.Property(t, func(r *rapid.T) {
		l := newLab(r)
		me, asked := l.owner(), 0
		for range rapid.IntRange(1, 10).Draw(r, "events") {
			switch rapid.IntRange(0, 7).Draw(r, "event") {
			case 0:
				l.Send(topics.StopWork{})
			case 1:
				me.send("event", "alarm(x)")
			case 2, 3, 4:
				me.forward(rapid.SampledFrom(dispatches).Draw(r, "dispatch"))
			default:
				me.send("request", rapid.SampledFrom(requests).Draw(r, "request"))
				asked++
			}
			if pause := rapid.IntRange(-200, 700).Draw(r, "pause"); pause > 0 {
				l.Run(time.Duration(pause) * time.Millisecond)
			}
		}
		l.must(l.RunUntil(10*time.Minute, func() bool { return len(me.unread) >= asked }))
		l.Run(30 * time.Second)
		me.unread = me.unread[asked:]
		me.talk("engage(me,1)", "engager: engagedone(me)", "doplan(l,1)", "planexec: doplandone(l)")
		at := l.Simulator.Robot.Pose()
		me.talk("getrobotstate(x)", fmt.Sprintf("robotpos: robotstate(pos(%v),%s)", at.Cell, strings.ToUpper(at.Heading.String())))
	})
}
