package bench

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"
)

// Write prints the tables. Under each stand the geometric means, and each as a multiple of the least.
func (r *Result) Write(w io.Writer) error {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	width := 0
	for _, table := range r.Tables {
		width = max(width, utf8.RuneCountInString(table.Case.Name))
		for _, row := range table.Rows {
			width = max(width, utf8.RuneCountInString(label(row.Room)))
		}
	}
	line := func(name, cells string, column func(i int) string) {
		fmt.Fprintf(out, "%-*s\t%s\t", max(width, len("geometric mean")), name, cells)
		for i := range r.Strategies {
			fmt.Fprint(out, column(i), "\t")
		}
		fmt.Fprintln(out)
	}
	for _, table := range r.Tables {
		line(table.Case.Name, "cells", func(i int) string { return r.Strategies[i] })
		for _, row := range table.Rows {
			line(label(row.Room), strconv.Itoa(row.Cells), func(i int) string { return strconv.Itoa(row.Costs[i]) })
		}
		line("geometric mean", "", func(i int) string { return fmt.Sprintf("%.0f", table.Means[i]) })
		line("times the best", "", func(i int) string { return fmt.Sprintf("%.2f", table.Means[i]/slices.Min(table.Means)) })
		fmt.Fprintln(out)
	}
	fmt.Fprintln(out, "Cost = steps + quarter turns + 2 per bump, back to the start. Less is better.")
	return out.Flush()
}

// label keeps a room's name from breaking the table or steering the terminal.
func label(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsPrint(r) }) || !utf8.ValidString(name) {
		return strconv.Quote(name)
	}
	return name
}
