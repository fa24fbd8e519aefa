package listing

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

// dotEscapes keeps Graphviz from reading text as a quote, an escape or an entity.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// WriteDOT writes the waits as a Graphviz graph: an arrow from each waiting task
// to each task or terminal in its way.
func (l *Listing) WriteDOT(w io.Writer) error {
	out := bufio.NewWriter(w)
	waiting := map[lock.TaskID]bool{}
	for _, n := range l.contended {
		waiting[n.Party.Task] = waiting[n.Party.Task] || n.Claim.Waiting()
	}
	ids := map[lock.Party]int{}
	id := func(p lock.Party) int {
		if ids[p] == 0 {
			ids[p] = len(ids) + 1
			label, style := dotEscapes.Replace(resource.Who(p)), ""
			if p.Task != 0 {
				label += fmt.Sprintf(`\ntask %d`, p.Task)
			}
			if !waiting[p.Task] {
				style = ", color=red, penwidth=2"
			}
			_, _ = fmt.Fprintf(out, "\tp%d [label=\"%s\"%s];\n", ids[p], label, style)
		}
		return ids[p]
	}

	_, _ = out.WriteString("digraph waits {\n\trankdir=BT;\n\tnode [shape=box];\n")
	for _, n := range l.contended {
		if !n.Claim.Waiting() {
			continue
		}
		from := id(n.Party)
		for _, blocker := range n.blockers {
			to, style := id(blocker.Party), ""
			if blocker.Claim.Waiting() {
				style = ", style=dashed"
			}
			_, _ = fmt.Fprintf(out, "\tp%d -> p%d [label=\"%s\\n%s, %s\"%s];\n", from, to, dotEscapes.Replace(describe(&blocker.Entry)),
				modeWords(n.Resource.Kind, n.Claim.Mode), ageWords(Age(&n.Entry, l.now)), style)
		}
	}
	_, _ = out.WriteString("}\n")
	return out.Flush()
}
