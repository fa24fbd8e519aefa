package shm

import (
	"bytes"

	"github.com/legacylock/legacylock/internal/lock"
)

const cellText, partText = len(cell{}.text), len(part{}.text)

func partsFor(size int) int { return (max(size-cellText, 0) + partText - 1) / partText }

func (c *cell) textSize() int { return int(c.size) + state(c.state).labelSize() }
func (c *cell) parts() int    { return partsFor(c.textSize()) }

func labelOf(r *lock.Resource) string { return r.Label[max(len(r.Label)-lock.MaxLabel, 0):] }

// cellsFor returns how many cells a claim on r takes.
func cellsFor(r *lock.Resource) int { return 1 + partsFor(len(r.Name)+len(labelOf(r))) }

func claimState(request *lock.Request, labelSize int) state {
	return state(request.Mode)<<modeShift | state(request.Resource.Kind)<<kindShift | state(labelSize)<<labelShift
}

// newClaim writes a claim into cells of p, where nobody else can see it yet.
// Its phase is still free.
func (w *worker) newClaim(p *pool, h holder, owner uint64, request *lock.Request) (ref, *cell) {
	text, label := request.Resource.Name, labelOf(&request.Resource)
	if label != "" {
		w.text = append(append(w.text[:0], text...), label...)
		text = w.text
	}
	r, c := w.take(p)
	c.hash, c.holder, c.size, c.owner, c.since = request.Hash, h, uint16(len(request.Resource.Name)), owner, request.Now
	text = text[copy(c.text[:], text):]
	for more := &c.more; len(text) > 0; {
		var next *cell
		*more, next = w.take(p)
		text = text[copy(next.asPart().text[:], text):]
		more = &next.asPart().more
	}
	put(&c.state, uint32(claimState(request, len(label))))
	return r, c
}

// appendText appends the first size bytes of c's text. It stops short at a
// link that points nowhere, which a reader without the latch may meet.
func (w *worker) appendText(to []byte, c *cell, size int) []byte {
	to = append(to, c.text[:min(size, cellText)]...)
	for more, left := c.more, size-cellText; left > 0 && w.inRange(more); left -= partText {
		p := w.at(more).asPart()
		to, more = append(to, p.text[:min(left, partText)]...), p.more
	}
	return to
}

// resourceOf copies c's resource into buffer.
func (w *worker) resourceOf(c *cell, buffer []byte) lock.Resource {
	st, size := c.loadState(), int(c.size)
	text := w.appendText(buffer[:0], c, size+st.labelSize())
	size = min(size, len(text))
	return lock.Resource{Kind: st.kind(), Name: text[:size], Label: string(text[size:])}
}

// names reports whether c's name is name.
func (w *worker) names(c *cell, name []byte) bool {
	if int(c.size) != len(name) {
		return false
	}
	for text, more := c.text[:], c.more; ; {
		n := min(len(text), len(name))
		if !bytes.Equal(text[:n], name[:n]) {
			return false
		}
		if name = name[n:]; len(name) == 0 {
			return true
		}
		p := w.at(more).asPart()
		text, more = p.text[:], p.more
	}
}
