package cklock_test

import (
	"cmp"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/cklock"
	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/record"
)

// model is a KSAM file as a plain list, which it sorts whenever it looks.
type model struct {
	layout  record.Layout
	records []*modelRecord
	clock   int
	opens   []*modelOpen
	holder  *modelOpen
}

// place is where a record stands in one key's order.
type place struct {
	value
	arrival int // 0 in a unique key
}

func (p place) order(other place) int {
	return cmp.Or(p.compare(other.value), cmp.Compare(p.arrival, other.arrival))
}

type modelRecord struct {
	data   []byte
	places []place
}

type modelOpen struct {
	cklock.Access
	index int
	// The pointer is at the first record, at a place, or just past a place.
	at      *place
	past    bool
	primary *place
	history string // the calls that succeeded: R for a read, r for a rewrite that changed no key
	missed  bool
	written *value
}

func (o *modelOpen) alone() bool { return !o.Shared && o.Type != cklock.Input }

func (m *model) open(access cklock.Access) (*modelOpen, codes.KSAM) {
	o := &modelOpen{Access: access}
	for _, other := range m.opens {
		switch {
		case other.alone():
			return nil, codes.KSAMHeldAlone
		case o.alone() || o.Type == cklock.Output:
			return nil, codes.KSAMInUse
		case o.Shared != other.Shared:
			return nil, codes.KSAMMixedOpens
		}
	}
	if m.opens = append(m.opens, o); o.Type == cklock.Output {
		m.records = nil
	}
	return o, codes.KSAMOK
}

func (m *model) close(o *modelOpen) {
	m.unlock(o)
	m.opens = slices.DeleteFunc(m.opens, func(other *modelOpen) bool { return other == o })
}

func (m *model) lock(o *modelOpen) codes.KSAM {
	if !o.Shared || m.holder != nil && m.holder != o {
		return codes.KSAMLockDenied
	}
	m.holder = o
	return codes.KSAMOK
}

func (m *model) unlock(o *modelOpen) codes.KSAM {
	if m.holder != o {
		return codes.KSAMNotLocked
	}
	m.holder = nil
	return codes.KSAMOK
}

// allowedCalls is by I-O-TYPE and then A-MODE.
var allowedCalls = [3][3]string{
	{"READ START", "READBYKEY", "READ START READBYKEY"},
	{"WRITE", "WRITE", "WRITE"},
	{"READ START REWRITE DELETE", "READBYKEY WRITE REWRITE DELETE", "READ START READBYKEY WRITE REWRITE DELETE"},
}

func (m *model) refusal(o *modelOpen, call string) codes.KSAM {
	reads := strings.HasPrefix(call, "READ") || call == "START"
	o.missed = o.missed || reads
	switch {
	case !slices.Contains(strings.Fields(allowedCalls[o.Type][o.Mode]), call):
		return codes.KSAMNotAllowed
	case !reads && o.Shared && m.holder != o:
		return codes.KSAMMustLock
	}
	return codes.KSAMOK
}

// from returns the records in an index's order, from the first that is wanted.
func (m *model) from(index int, wanted func(place) bool) []*modelRecord {
	sorted := slices.SortedFunc(slices.Values(m.records), func(a, b *modelRecord) int { return a.places[index].order(b.places[index]) })
	if n := slices.IndexFunc(sorted, func(r *modelRecord) bool { return wanted(r.places[index]) }); n >= 0 {
		return sorted[n:]
	}
	return nil
}

func (m *model) atPointer(o *modelOpen, advance bool) []*modelRecord {
	return m.from(o.index, func(p place) bool {
		return o.at == nil || p.order(*o.at) > 0 || p.order(*o.at) == 0 && !o.past && !advance
	})
}

func (m *model) having(index int, v value) []*modelRecord {
	return m.from(index, func(p place) bool { return p.compare(v) == 0 })
}

func (m *model) land(o *modelOpen, index int, found []*modelRecord, call string) codes.KSAM {
	o.index, o.at, o.past, o.primary, o.missed = index, new(found[0].places[index]), false, new(found[0].places[0]), false
	o.history += call
	if call != "S" && index > 0 && len(found) > 1 && found[1].places[index].compare(o.at.value) == 0 {
		return codes.KSAMOKDuplicate
	}
	return codes.KSAMOK
}

func (o *modelOpen) pass(p place) { o.at, o.past, o.primary, o.history = &p, true, nil, "" }

func (m *model) read(o *modelOpen) (codes.KSAM, []byte) {
	found := m.atPointer(o, strings.HasSuffix(o.history, "R") || strings.HasSuffix(o.history, "Rr"))
	if found == nil {
		return codes.KSAMEnd, nil
	}
	return m.land(o, o.index, found, "R"), found[0].data
}

func (m *model) readByKey(o *modelOpen, index int, v value) (codes.KSAM, []byte) {
	found := m.having(index, v)
	if found == nil {
		return codes.KSAMNotFound, nil
	}
	return m.land(o, index, found, "K"), found[0].data
}

func (m *model) start(o *modelOpen, relop, index int, v value) codes.KSAM {
	found := m.from(index, func(p place) bool { return []bool{p.compare(v) == 0, p.compare(v) > 0, p.compare(v) >= 0}[relop] })
	if found == nil {
		return codes.KSAMNotFound
	}
	return m.land(o, index, found, "S")
}

// settle gives places to a record's values. Those that old has stay where they are.
func (m *model) settle(values []value, old []place) (places []place, status codes.KSAM) {
	m.clock++
	for n, v := range values {
		if old != nil && old[n].compare(v) == 0 {
			places = append(places, old[n])
			continue
		}
		taken := m.having(n, v) != nil
		if !m.layout.Keys[n].Duplicates {
			if places = append(places, place{v, 0}); taken {
				return nil, codes.KSAMDuplicate
			}
		} else if places = append(places, place{v, m.clock}); taken && n > 0 {
			status = codes.KSAMOKDuplicate
		}
	}
	return places, status
}

func (m *model) write(o *modelOpen, data []byte, values []value) codes.KSAM {
	if o.Mode == cklock.Sequential && o.written != nil {
		if order := values[0].compare(*o.written); order < 0 || order == 0 && !m.layout.Keys[0].Duplicates {
			return codes.KSAMSequence
		}
	}
	places, status := m.settle(values, nil)
	if places == nil {
		return status
	}
	if m.layout.Limit > 0 && len(m.records) == int(m.layout.Limit) {
		return codes.KSAMFull
	}
	m.records, o.written = append(m.records, &modelRecord{data, places}), &values[0]
	o.pass(places[o.index])
	return status
}

// current returns the primary place of the record at the pointer.
func (m *model) current(o *modelOpen) *place {
	if found := m.atPointer(o, false); o.primary == nil && found != nil {
		return &found[0].places[0]
	}
	return o.primary
}

func (m *model) find(primary *place) int {
	return slices.IndexFunc(m.records, func(r *modelRecord) bool { return primary != nil && r.places[0].order(*primary) == 0 })
}

func (m *model) rewrite(o *modelOpen, data []byte, values []value) codes.KSAM {
	if o.Mode == cklock.Sequential && !strings.HasSuffix(o.history, "R") {
		return codes.KSAMNotAllowed
	}
	target := m.current(o)
	if target == nil || target.compare(values[0]) != 0 {
		if target = nil; o.Mode == cklock.Sequential {
			return codes.KSAMSequence
		}
		if first := m.having(0, values[0]); first != nil {
			target = &first[0].places[0]
		}
	}
	n := m.find(target)
	if n < 0 {
		return codes.KSAMNotFound
	}
	old := m.records[n].places
	places, status := m.settle(values, old)
	if places == nil {
		return status
	}
	m.records[n] = &modelRecord{data, places}
	if o.history += "r"; !slices.EqualFunc(old, places, func(a, b place) bool { return a.order(b) == 0 }) {
		o.pass(old[o.index])
	}
	return status
}

func (m *model) delete(o *modelOpen) codes.KSAM {
	n := m.find(m.current(o))
	if o.missed || n < 0 {
		return codes.KSAMNotFound
	}
	if o.primary != nil {
		o.pass(*o.at)
	} else {
		o.pass(m.records[n].places[o.index])
	}
	m.records = slices.Delete(m.records, n, n+1)
	return codes.KSAMOK
}
