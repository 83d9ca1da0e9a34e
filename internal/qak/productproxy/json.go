package productproxy

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/spazzino/spazzino/pkg/qak"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Encode writes a product as productservice does: JSON in an atom. Whatever an
// atom cannot carry is escaped, so any name arrives whole.
func Encode(p topics.Product) string {
	var name strings.Builder
	for _, unit := range utf16.Encode([]rune(p.Name)) {
		if c := rune(unit); c < ' ' || c > '~' || strings.ContainsRune(`'"\`, c) {
			fmt.Fprintf(&name, `\u%04x`, unit)
		} else {
			name.WriteRune(c)
		}
	}
	return qak.Quote(fmt.Sprintf(`{"productId":%d,"name":"%s","weight":%s}`, p.ID, &name, strconv.FormatFloat(p.Weight, 'f', -1, 64)))
}

// Decode reads the JSON of a product.
func Decode(text string) (topics.Product, error) {
	var p struct {
		ID     int     `json:"productId"`
		Name   string  `json:"name"`
		Weight float64 `json:"weight"`
	}
	if json.Unmarshal([]byte(text), &p) != nil {
		return topics.Product{}, topics.Refuse(topics.CodeMalformed, `A product is written {"productId":31,"name":"p31","weight":311}, not %.80s.`, text)
	}
	return topics.Product(p), nil
}
