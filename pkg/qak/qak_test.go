package qak_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/testkit"
	"github.com/spazzino/spazzino/pkg/qak"
)

func TestContentsAreReadAsAnActorReadsThem(t *testing.T) {
	const product = `{"productId":1,"name":"p 1\/\u00e8","weight":10}`
	for _, c := range []struct {
		sent, written string
		args          []string
	}{
		{`step( 350 )`, `step(350)`, []string{"350"}},
		{`x('a,b)')`, `x('a,b)')`, []string{"a,b)"}},
		{`x("abc", 'abc')`, `x(abc,abc)`, []string{"abc", "abc"}},
		{`product('` + product + `')`, `product('` + product + `')`, []string{product}},
		{`robotstate(pos(0, 0),DOWN)`, `robotstate(pos(0,0),DOWN)`, []string{"pos(0,0)", "DOWN"}},
		{`x(-5, 23.0)`, `x(-5,23.0)`, []string{"-5", "23.0"}},
		{`doplan([w, w, l],350)`, `doplan([w,w,l],350)`, []string{"[w,w,l]", "350"}},
		{`doplan("[w, l]",'')`, `doplan('[w, l]','')`, []string{"[w, l]", ""}},
		{`x(my-robot)`, `x('-'(my,robot))`, []string{"'-'(my,robot)"}},
		{`x('caffè €')`, `x('caffè €')`, []string{"caffè €"}},
		{"x('caff\xe8', perch\xe9)", `x('caffè','perché')`, []string{"caffè", "perché"}},
		{`x('it''s')`, `x(its)`, []string{"its"}},
	} {
		m, err := qak.Parse("\ufeffmsg(id, event, me, null, " + c.sent + ", 1700000000000)\r\n")
		if want := (qak.Message{ID: "id", Type: qak.Event, Sender: "me", Receiver: "null", Content: c.written, Seq: 1700000000000}); err != nil || m != want {
			t.Errorf("%s: got %v, %v", c.sent, m, err)
		}
		if _, args := m.Payload(); !slices.Equal(args, c.args) {
			t.Errorf("%s has the arguments %q, want %q", c.sent, args, c.args)
		}
	}
}

func TestWhatIsNoMessageIsRefusedWithTheCause(t *testing.T) {
	for line, cause := range map[string]string{
		``:                                     "the text ends",
		`hello`:                                "has the form",
		`msg(a,event,b,c,d)`:                   "has the form",
		`msg(a,order,b,c,d,1)`:                 "the type order",
		`msg(a,event,b,c,d,one)`:               "not a whole number",
		`msg(a,event,b,c,x(hello world),1)`:    "column 25",
		`msg(a,event,b,c,x('it\'s'),1)`:        "column",
		`msg(a,event,b,c,doplandone(),1)`:      "column",
		"msg(" + strings.Repeat("f(", 100_000): "nested",
	} {
		if _, err := qak.Parse(line); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.40s: got %v, want %q", line, err, cause)
		}
	}
}

func TestAnyTextTravelsAsOneAtom(t *testing.T) {
	text := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune("a'\"\\,() \n%[]"))))
	testkit.Property(t, func(r *rapid.T) {
		first, second := text.Draw(r, "first"), text.Draw(r, "second")
		sent := qak.Message{ID: "id", Type: qak.Reply, Sender: "me", Receiver: "you", Content: qak.Term("x", qak.Quote(first), qak.Quote(second))}
		got, err := qak.Parse(sent.String())
		_, args := got.Payload()
		if err != nil || len(args) != 2 || qak.Quote(args[0]) != qak.Quote(first) || qak.Quote(args[1]) != qak.Quote(second) {
			r.Fatalf("%v is read as %v, %v", sent, got, err)
		}
		if strings.ContainsFunc(sent.String(), func(c rune) bool { return c < ' ' || c > '~' }) {
			r.Fatalf("%q is not one line of ASCII", sent)
		}
	})
}

func TestADamagedLineIsRefusedOrReadsBackTheSame(t *testing.T) {
	const line = `msg(doplan,request,me,basicrobot,doplan([w,'a b'|T],"x",-3.5),12)`
	damage := rapid.SampledFrom([]string{"", "'", `"`, `\`, ",", "(", ")", "-", " ", "\x00", "\xff", "è", "1e999", "[]", "{}", "0'"})
	testkit.Property(t, func(r *rapid.T) {
		damaged := line
		for range rapid.IntRange(1, 3).Draw(r, "times") {
			at := rapid.IntRange(0, len(damaged)-1).Draw(r, "at")
			damaged = damaged[:at] + damage.Draw(r, "damage") + damaged[at+1:]
		}
		if m, err := qak.Parse(damaged); err == nil {
			if again, err := qak.Parse(m.String()); err != nil || again != m {
				r.Fatalf("%s is read as %v, and that as %v, %v", damaged, m, again, err)
			}
		}
	})
}
