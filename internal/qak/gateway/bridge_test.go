package gateway_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const qasys = "unibo/qasys"

func TestProductServiceAndCargoService(t *testing.T) {
	const oil = `'{"productId":31,"name":"l\u0027olio \u00e8, (1)","weight":311}'`
	l := newLab(t).withCargo()
	l.Wire = true
	register, loads := l.program("me", "productservice"), l.program("me", "cargoservice")
	register.talk(
		"getAllProducts:dummy(0)", "exec_getall: getAllProductsAnswer:products(empty)",
		"createProduct:product("+oil+")", "execcreatedelete: createdProduct:productid(31)",
		"createProduct:product("+oil+")", "execcreatedelete: createdProduct:productid(0)",
		`createProduct:product('{"productId":2,"name":"x","weight":-1}')`, "execcreatedelete: createdProduct:productid(0)",
		"createProduct:product(oil)", "productservice: error(malformed,*)",
		"getProduct:product(31)", "exec_get: getProductAnswer:product("+oil+")",
		"getProduct:product(2)", `exec_get: getProductAnswer:product('{"productId":0,"name":"wrong","weight":0}')`,
		"getAllProducts:dummy(0)", "exec_getall: getAllProductsAnswer:products(["+oil+"])",
	)
	loads.talk(
		"load_product:product(31)", "cargoservice: loadedProduct:slot(1)",
		"load_product:product(31)", "cargoservice: error(overweight,*)",
		"load_product:product(2)", "cargoservice: error(unknown_product,*)",
	)
	register.talk(
		`createProduct:product('{"productId":5,"name":"caff`+"\xe8"+`","weight":1}')`, "execcreatedelete: createdProduct:productid(5)",
		"getProduct:product(5)", `exec_get: getProductAnswer:product('{"productId":5,"name":"caff\u00e8","weight":1}')`,
		"deleteProduct:product(31)", "execcreatedelete: deletedProduct:product(true)",
		"deleteProduct:product(31)", "execcreatedelete: deletedProduct:product(false)",
	)
	l.Kill(topics.Products)
	register.talk("getProduct:product(31)", "productservice: error(fault,*)")
}

func TestWhatCannotBeServedGetsAnErrorUnlessNobodyWaits(t *testing.T) {
	l := newLab(t)
	me := l.owner()
	me.write("msg(step,request")
	if got := me.read(); !strings.HasPrefix(got, "msg(error,reply,spazzino,none,error(malformed,'") {
		t.Error(got)
	}
	me.write("\r\n")
	me.forward("cmd(fly)")
	me.send("event", "weather(fine)")
	me.send("reply", "step(350)")
	me.talk(
		"fly(high)", "basicrobot: error(unknown_message,*)",
		"step(far)", "basicrobot: error(malformed,*)",
		"moverobot(1)", "basicrobot: error(malformed,*)",
		"doplan(wxw,350)", "basicrobot: error(malformed,*)",
	)
	l.program("me", "nobody").talk("step(350)", "spazzino: error(unknown_message,*)")
	for i, about := range []string{"no QAK message", "cmd(fly)", "weather(fine)", "step(350)", "no message fly", "step(far)", "moverobot(1)", "wxw", "The actors here"} {
		if len(l.notices) != 9 || !strings.Contains(l.notices[i], about) {
			t.Fatalf("no notice of %s in %q", about, l.notices)
		}
	}
	l.restsAt(0, 0, grid.Down)
}

func TestOverMQTTOnlyFreshMessagesForUsCount(t *testing.T) {
	const step = "msg(step,request,me,basicrobot,step(350),2)"
	l := newLab(t)
	l.publish("unibo/qak/basicrobot", "msg(engage,request,me,basicrobot,engage(me,330),1)")
	for _, stale := range []string{step, "msg(usercmd,event,js,none,usercmd(robotgui( x(go))),1)"} {
		l.Tell(topics.QAKGateway, actor.Outside{Topic: qasys, Payload: []byte(stale), Retained: true})
	}
	l.publish("unibo/qak/cargoservice", "msg(load_product,request,me,cargoservice,product(1),3)")
	l.publish("unibo/qak/basicrobot", "msg(getenvmap,request,'a/#',basicrobot,getenvmap(x),4)")
	l.publish("unibo/qak/basicrobot", step+strings.Repeat(" ", 9000))
	l.restsAt(0, 0, grid.Down)
	l.publish("unibo/qak/basicrobot", step)
	l.publish(qasys, step)
	l.restsAt(0, 2, grid.Down)
	if l.published("unibo/qak/me", "") != 2 || l.published("unibo/qak/me", "stepdone(350)") != 1 || l.published(qasys, "stepdone(350)") != 1 || len(l.notices) != 3 {
		t.Errorf("%s\n%q", l.outside[len(l.outside)-1].Payload, l.notices)
	}
}

func TestAnEventThatNobodyTakesIsToldOfNowAndThen(t *testing.T) {
	l := newLab(t)
	l.emit("weather(fine)", "weather(wet)", "sonar_error(x)", "ctrlEvent(hueLamp,dim)")
	l.Run(11 * time.Minute)
	l.emit("weather(dry)")
	for i, about := range []string{"weather(fine)", "sonar_error(x)", "hueLamp,dim", "weather(dry)"} {
		if len(l.notices) != 4 || !strings.Contains(l.notices[i], about) {
			t.Fatalf("no notice of %s in %q", about, l.notices)
		}
	}
}

func TestTheMockSensorsSetTheWorkingConditions(t *testing.T) {
	l := newLab(t)
	l.must(l.Do(topics.SetLimits{Window: new("09:00-11:00"), Timezone: new("Europe/Rome")}))
	sense := func(reading string, want topics.Code) {
		t.Helper()
		if reading != "" {
			l.publish(qasys, "msg(sensorEvent,event,hw_mock,null,sensorEvent("+reading+"),1)")
		}
		l.Run(5 * time.Minute)
		if got := l.State.Hindrance; got == nil != (want == "") || got != nil && got.Code != want {
			t.Fatalf("after %q the hindrance is %v, want %q", reading, got, want)
		}
	}
	sense("clock, 3600", topics.CodeTime)
	sense("clock, 36300", "")
	sense("clock, 86400", "")
	sense("thermometer, 30.0", topics.CodeTemperature)
	sense("thermometer, 'NaN'", topics.CodeTemperature)
	l.must(l.Restart(topics.Thermometer))
	sense("", topics.CodeTemperature)
	sense("thermometer, -3.5", "")
	if l.published(qasys, "sensorEvent(clock,36360)") != 1 || l.published(qasys, "sensorEvent(thermometer,-3.5)") > 5 || l.published(qasys, "sensorEvent(thermometer,21.5)") == 0 {
		t.Errorf("it published %d events", len(l.outside))
	}
}

func TestTheLampIsTranslatedBothWaysAndOnce(t *testing.T) {
	l := newLab(t)
	if first := l.outside[0]; !first.Retained || string(first.Payload) != "msg(ctrlEvent,event,spazzino,none,ctrlEvent(hueLamp,off),1)" {
		t.Fatalf("nothing is retained for the mock lamp to discard: %+v", first)
	}
	l.lamps = nil
	l.publish(qasys, "msg(ctrlEvent,event,blinker,none,ctrlEvent(hueLamp,on),1)")
	l.publish(qasys, "msg(ctrlEvent,event,blinker,none,ctrlEvent(hueLamp,off),2)")
	l.Run(time.Minute)
	if len(l.lamps) != 2 || !l.lamps[0].On || l.lamps[1].On || l.published(qasys, "ctrlEvent") != 1 {
		t.Fatalf("%+v", l.lamps)
	}

	l.lamps = nil
	l.publish(qasys, "msg(usercmd,event,js,none,usercmd(robotgui( x(go))),1)")
	l.Run(4500 * time.Millisecond)
	l.publish(qasys, "msg(usercmd,event,js,none,usercmd(robotgui( h(0))),2)")
	l.Run(time.Minute)
	blinks := len(slices.DeleteFunc(l.lamps, func(order topics.Lamp) bool { return !order.On }))
	if l.State.Paused != "clean" || blinks != 3 || l.published(qasys, "(hueLamp,on)") != 3 || l.published(qasys, "(hueLamp,off)") != 4 {
		t.Errorf("%d blinks, %+v", blinks, l.State)
	}
}
