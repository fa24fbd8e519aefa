package listing

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/legacylock/legacylock/internal/lock"
)

// runLength is how many records are sorted together. A run fits a processor's
// cache, and no slice that grows with the table is ever copied.
const runLength = 1 << 13

// record is an entry in 24 bytes, with no pointer for the collector to follow.
type record struct {
	text                        uint32 // where the name, the label and the keep id start in the run's text
	party                       uint32
	since                       uint32
	owner                       lock.OwnerID
	nameSize, labelSize, idSize uint16
	kind                        lock.Kind
	mode                        lock.Mode
}

type run struct {
	records []record
	text    []byte
}

func (r *run) name(rec *record) []byte { return r.text[rec.text:][:rec.nameSize] }

// store keeps held locks compactly, and gives them back in order of resource.
type store struct {
	runs    []run
	filling run
	parties []lock.Party
	indexOf map[lock.Party]uint32
}

func (s *store) add(e *lock.Entry) {
	party, known := s.indexOf[e.Party]
	if !known {
		party = uint32(len(s.parties))
		s.indexOf[e.Party], s.parties = party, append(s.parties, e.Party)
	}
	r := &s.filling
	r.records = append(r.records, record{
		text: uint32(len(r.text)), party: party, since: uint32(e.Since.Unix()), owner: e.Claim.Owner,
		nameSize: uint16(len(e.Resource.Name)), labelSize: uint16(len(e.Resource.Label)), idSize: uint16(len(e.KeepID)),
		kind: e.Resource.Kind, mode: e.Claim.Mode,
	})
	r.text = append(append(append(r.text, e.Resource.Name...), e.Resource.Label...), e.KeepID...)
	if len(r.records) == runLength {
		s.seal()
	}
}

// seal sorts the run that is being filled, and keeps a copy with no room to spare.
func (s *store) seal() {
	r := &s.filling
	if len(r.records) == 0 {
		return
	}
	slices.SortFunc(r.records, func(a, b record) int { return s.compare(r, &a, r, &b) })
	sealed := run{slices.Clone(r.records), make([]byte, 0, len(r.text))}
	for i := range sealed.records {
		rec := &sealed.records[i]
		text := r.text[rec.text:][:rec.textSize()]
		rec.text, sealed.text = uint32(len(sealed.text)), append(sealed.text, text...)
	}
	s.runs = append(s.runs, sealed)
	r.records, r.text = r.records[:0], r.text[:0]
}

func (rec *record) textSize() int { return int(rec.nameSize) + int(rec.labelSize) + int(rec.idSize) }

func (s *store) compare(ra *run, a *record, rb *run, b *record) int {
	if a.kind != b.kind {
		return cmp.Compare(a.kind, b.kind)
	}
	if order := bytes.Compare(ra.name(a), rb.name(b)); order != 0 {
		return order
	}
	pa, pb := &s.parties[a.party], &s.parties[b.party]
	return cmp.Or(cmp.Compare(pa.Task, pb.Task), cmp.Compare(pa.Terminal, pb.Terminal), cmp.Compare(a.owner, b.owner),
		bytes.Compare(ra.text[a.text:][:a.textSize()], rb.text[b.text:][:b.textSize()]))
}

// entry returns a record's entry, whose name stays valid.
func (s *store) entry(r *run, rec *record) lock.Entry {
	rest := r.text[rec.text:][rec.nameSize:rec.textSize()]
	party := s.parties[rec.party]
	return lock.Entry{
		Resource: lock.Resource{Kind: rec.kind, Name: r.name(rec), Label: string(rest[:rec.labelSize])},
		Claim:    lock.Claim{Task: party.Task, Terminal: party.Terminal, Owner: rec.owner, Mode: rec.mode},
		Party:    party, KeepID: string(rest[rec.labelSize:]), Since: unixTime(rec.since),
	}
}

// take removes the entries that wanted picks, and returns them in order.
func (s *store) take(wanted func(lock.Kind, []byte) bool) []lock.Entry {
	taken := store{indexOf: map[lock.Party]uint32{}}
	for i := range s.runs {
		r := &s.runs[i]
		r.records = slices.DeleteFunc(r.records, func(rec record) bool {
			if !wanted(rec.kind, r.name(&rec)) {
				return false
			}
			e := s.entry(r, &rec)
			taken.add(&e)
			return true
		})
	}
	taken.seal()
	return slices.Collect(taken.ordered)
}

// unordered yields the entries run by run.
func (s *store) unordered(yield func(lock.Entry) bool) {
	for i := range s.runs {
		r := &s.runs[i]
		for j := range r.records {
			if !yield(s.entry(r, &r.records[j])) {
				return
			}
		}
	}
}

// ordered merges the runs. It plays a tournament, so each entry costs one
// comparison for each doubling of their number.
func (s *store) ordered(yield func(lock.Entry) bool) {
	n := len(s.runs)
	if n == 0 {
		return
	}
	// The leaves, from n on, are what is left of each run. Each node above has the winner of its two.
	rest, winners := slices.Clone(s.runs), make([]int, 2*n)
	play := func(node int) {
		a, b := &rest[winners[2*node]], &rest[winners[2*node+1]]
		winners[node] = winners[2*node]
		if len(a.records) == 0 || len(b.records) > 0 && s.compare(b, &b.records[0], a, &a.records[0]) < 0 {
			winners[node] = winners[2*node+1]
		}
	}
	for i := range n {
		winners[n+i] = i
	}
	for node := n - 1; node > 0; node-- {
		play(node)
	}
	for first := &rest[winners[1]]; len(first.records) > 0 && yield(s.entry(first, &first.records[0])); first = &rest[winners[1]] {
		first.records = first.records[1:]
		for node := (n + winners[1]) / 2; node > 0; node /= 2 {
			play(node)
		}
	}
}
