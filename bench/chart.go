package main

import (
	"fmt"
	"html"
	"os"
	"path/filepath"
	"strings"
)

type bar struct {
	label string
	value float64
	ours  bool
}

// chart draws build/NAME.svg. docs/ has a copy from the run that it reports.
func (r *run) chart(name, title string, bars []bar) {
	const width, left, longest, top, step = 760, 270, 420, 44, 30
	most := 0.0
	for _, b := range bars {
		most = max(most, b.value)
	}
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">`+"\n", width, top+step*len(bars)+6)
	fmt.Fprintf(&svg, `<rect width="100%%" height="100%%" fill="white"/><text x="12" y="24" font-weight="bold">%s</text>`+"\n", html.EscapeString(title))
	for n, b := range bars {
		y, length, colour := top+step*n, b.value/most*longest, "#9aa0a6"
		if b.ours {
			colour = "#1a66c2"
		}
		fmt.Fprintf(&svg, `<text x="%d" y="%d" text-anchor="end">%s</text><rect x="%d" y="%d" width="%.1f" height="20" fill="%s"/><text x="%.1f" y="%d">%.0f</text>`+"\n",
			left-8, y+15, html.EscapeString(b.label), left, y, length, colour, left+length+6, y+15, b.value)
	}
	svg.WriteString("</svg>\n")
	check(os.WriteFile(filepath.Join(r.root, "build", name+".svg"), []byte(svg.String()), 0o644))
}
