package prolog

import (
	"cmp"
	"math"
	"math/rand/v2"
	"time"

	"github.com/spazzino/spazzino/internal/prolog/term"
)

// number is the integer n, or the float f.
type number struct {
	n       int64
	f       float64
	isFloat bool
}

func whole(n int64) number     { return number{n: n} }
func decimal(f float64) number { return number{f: f, isFloat: true} }

func (a number) float() float64 {
	if a.isFloat {
		return a.f
	}
	return float64(a.n)
}

func (a number) compare(b number) int {
	if a.isFloat || b.isFloat {
		return cmp.Compare(a.float(), b.float())
	}
	return cmp.Compare(a.n, b.n)
}

func (m *Machine) checked(a number) number {
	if math.IsNaN(a.f) || math.IsInf(a.f, 0) {
		m.raise("evaluation_error", "the result is undefined or too large")
	}
	if a.n > maxInt || a.n < -maxInt {
		m.raise("evaluation_error", "integers must stay between -2^60 and 2^60")
	}
	return a
}

func (m *Machine) number(a number) Cell {
	if m.checked(a).isFloat {
		return m.intern(term.Float(a.f), 0)
	}
	return Int(a.n)
}

func (m *Machine) defineArithmetic() {
	m.define("is", 2, func(m *Machine, goal Cell) bool {
		return m.Unify(m.Arg(goal, 1), m.number(m.eval(m.Arg(goal, 2), 0)))
	})
	for _, r := range relations {
		m.define(r.numeric, 2, func(m *Machine, goal Cell) bool {
			return r.accepts[1+m.eval(m.Arg(goal, 1), 0).compare(m.eval(m.Arg(goal, 2), 0))]
		})
	}
}

// relations are the comparisons of numbers and of terms, with their answers for less, equal and greater.
var relations = []struct {
	numeric, standard string
	accepts           [3]bool
}{
	{"<", "@<", [3]bool{true, false, false}},
	{"=<", "@=<", [3]bool{true, true, false}},
	{"=:=", "==", [3]bool{false, true, false}},
	{`=\=`, `\==`, [3]bool{true, false, true}},
	{">=", "@>=", [3]bool{false, true, true}},
	{">", "@>", [3]bool{false, false, true}},
}

func (m *Machine) eval(c Cell, depth int) number {
	switch c.tag() {
	case tagInt:
		return whole(c.integer())
	case tagConst:
		if f, ok := m.symbols.value(c).(term.Float); ok {
			return decimal(float64(f))
		}
	}
	apply := functions[m.Key(c)]
	if apply == nil {
		m.mistype("a number", c)
	}
	m.Spend(1)
	var args [2]number
	for i := range m.arity(c) {
		args[i] = m.eval(m.Arg(c, i+1), m.descend(depth))
	}
	return m.checked(apply(m, args[0], args[1]))
}

// function is an arithmetic function of up to two arguments.
type function func(m *Machine, a, b number) number

var functions = map[Cell]function{
	Symbol("+", 2):   mixed(func(a, b int64) int64 { return a + b }, func(a, b float64) float64 { return a + b }),
	Symbol("-", 2):   mixed(func(a, b int64) int64 { return a - b }, func(a, b float64) float64 { return a - b }),
	Symbol("*", 2):   mixed(multiply, func(a, b float64) float64 { return a * b }),
	Symbol("-", 1):   mixed(func(a, _ int64) int64 { return -a }, func(a, _ float64) float64 { return 0 - a }),
	Symbol("+", 1):   func(_ *Machine, a, _ number) number { return a },
	Symbol("abs", 1): mixed(func(a, _ int64) int64 { return max(a, -a) }, func(a, _ float64) float64 { return math.Abs(a) }),
	Symbol("sign", 1): mixed(
		func(a, _ int64) int64 { return int64(cmp.Compare(a, 0)) },
		func(a, _ float64) float64 { return float64(cmp.Compare(a, 0)) }),
	Symbol("min", 2): extreme(-1),
	Symbol("max", 2): extreme(+1),
	Symbol("/", 2):   divide,
	Symbol("**", 2):  power,
	Symbol("^", 2):   power,

	Symbol("//", 2):  division(func(a, b int64) int64 { return a / b }),
	Symbol("rem", 2): division(func(a, b int64) int64 { return a % b }),
	Symbol("mod", 2): division(modulo),
	Symbol("div", 2): division(func(a, b int64) int64 { return (a - modulo(a, b)) / b }),
	Symbol("gcd", 2): integral(gcd),
	Symbol(`/\`, 2):  integral(func(a, b int64) int64 { return a & b }),
	Symbol(`\/`, 2):  integral(func(a, b int64) int64 { return a | b }),
	Symbol("xor", 2): integral(func(a, b int64) int64 { return a ^ b }),
	Symbol(`\`, 1):   integral(func(a, _ int64) int64 { return ^a }),
	Symbol("<<", 2):  integral(shift),
	Symbol(">>", 2):  integral(func(a, b int64) int64 { return shift(a, -b) }),

	Symbol("integer", 1):  rounding(math.Round),
	Symbol("round", 1):    rounding(math.Round),
	Symbol("truncate", 1): rounding(math.Trunc),
	Symbol("fix", 1):      rounding(math.Trunc),
	Symbol("floor", 1):    rounding(math.Floor),
	Symbol("ceiling", 1):  rounding(math.Ceil),

	Symbol("float", 1): floating(func(a float64) float64 { return a }),
	Symbol("sqrt", 1):  floating(math.Sqrt),
	Symbol("sin", 1):   floating(math.Sin),
	Symbol("cos", 1):   floating(math.Cos),
	Symbol("tan", 1):   floating(math.Tan),
	Symbol("asin", 1):  floating(math.Asin),
	Symbol("acos", 1):  floating(math.Acos),
	Symbol("atan", 1):  floating(math.Atan),
	Symbol("exp", 1):   floating(math.Exp),
	Symbol("log", 1):   floating(math.Log),
	Symbol("ln", 1):    floating(math.Log),
	Symbol("atan", 2):  atan2,
	Symbol("atan2", 2): atan2,
	Symbol("pi", 0):    func(*Machine, number, number) number { return decimal(math.Pi) },
	Symbol("e", 0):     func(*Machine, number, number) number { return decimal(math.E) },

	Symbol("random", 1): func(m *Machine, a, _ number) number {
		return division(func(r, limit int64) int64 { return r % limit })(m, whole(int64(m.random()>>4)), a)
	},
	Symbol("random_float", 0): func(m *Machine, _, _ number) number { return decimal(float64(m.random()>>11) / (1 << 53)) },

	// Go has no CPU clock for one goroutine. Programs take differences, which the wall clock serves as well.
	Symbol("cputime", 0): func(*Machine, number, number) number { return decimal(time.Since(started).Seconds()) },
}

var started = time.Now()

func (m *Machine) random() uint64 {
	m.Seed = rand.NewPCG(m.Seed, 1).Uint64()
	return m.Seed
}

func mixed(onInts func(a, b int64) int64, onFloats func(a, b float64) float64) function {
	return func(_ *Machine, a, b number) number {
		if a.isFloat || b.isFloat {
			return decimal(onFloats(a.float(), b.float()))
		}
		return whole(onInts(a.n, b.n))
	}
}

func integral(f func(a, b int64) int64) function {
	return func(m *Machine, a, b number) number {
		if a.isFloat || b.isFloat {
			m.raise("type_error", "expected an integer, but found a float")
		}
		return whole(f(a.n, b.n))
	}
}

func division(f func(a, b int64) int64) function {
	apply := integral(f)
	return func(m *Machine, a, b number) number { return apply(m, a, m.divisor(b)) }
}

func (m *Machine) divisor(b number) number {
	if b.float() == 0 {
		m.raise("evaluation_error", "division by zero")
	}
	return b
}

func floating(f func(float64) float64) function {
	return func(_ *Machine, a, _ number) number { return decimal(f(a.float())) }
}

func rounding(f func(float64) float64) function {
	return func(_ *Machine, a, _ number) number {
		if !a.isFloat {
			return a
		}
		return whole(int64(max(-2*maxInt, min(2*maxInt, f(a.f)))))
	}
}

func extreme(order int) function {
	return func(_ *Machine, a, b number) number {
		if b.compare(a) == order {
			return b
		}
		return a
	}
}

func atan2(_ *Machine, a, b number) number { return decimal(math.Atan2(a.float(), b.float())) }

func divide(m *Machine, a, b number) number {
	if !m.divisor(b).isFloat && !a.isFloat && a.n%b.n == 0 {
		return whole(a.n / b.n)
	}
	return decimal(a.float() / b.float())
}

func power(_ *Machine, a, b number) number {
	if a.isFloat || b.isFloat || b.n < 0 {
		return decimal(math.Pow(a.float(), b.float()))
	}
	result := int64(1)
	for base, exponent := a.n, b.n; exponent > 0; base, exponent = multiply(base, base), exponent/2 {
		if exponent%2 == 1 {
			result = multiply(result, base)
		}
	}
	return whole(result)
}

// multiply returns a number that checked refuses where the product would wrap around.
func multiply(a, b int64) int64 {
	if math.Abs(float64(a)*float64(b)) > 2*maxInt {
		return math.MaxInt64
	}
	return a * b
}

func shift(a, left int64) int64 {
	if left < 0 {
		return a >> -left
	}
	return multiply(a, 1<<min(left, 62))
}

func modulo(a, b int64) int64 { return (a%b + b) % b }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}
