package dbmskeep

import (
	"errors"
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/currency"
	"github.com/legacylock/legacylock/internal/lock"
)

// Source names a currency, or an entry of a keeplist.
type Source struct {
	// Name is empty for the current of run unit, or a record, set, realm or keeplist.
	Name []byte
	// Offset counts a keeplist's entries from 1, or from -1 at the end.
	Offset int32
}

// everyCurrency is FREE ALL's word, so no keeplist may have it.
const everyCurrency = "CURRENT"

var nullCurrency = map[currency.Kind]codes.DBMS{
	currency.OfRunUnit: codes.DBMSRunUnitNull,
	currency.OfRecord:  codes.DBMSRecordNull,
	currency.OfSet:     codes.DBMSSetNull,
	currency.OfArea:    codes.DBMSRealmNull,
}

// place is where a source's record is: in a currency, or else in a keeplist.
type place struct {
	currency.Pointer
	indicator *currency.Indicator
	list      *keeplist
	index     int
}

func (u *RunUnit) locate(from Source) (at place, err error) {
	if at.indicator = u.unit.Schema.Indicator(from.Name); at.indicator != nil {
		if at.Pointer, err = u.unit.Current(at.indicator); err != nil {
			err = codes.Fail(nullCurrency[at.indicator.Kind], err)
		}
		return at, err
	}
	if at.list, err = u.keeplist(from.Name); err != nil {
		return at, err
	}
	switch at.index = int(from.Offset) - 1; {
	case from.Offset == 0:
		return at, errZeroOffset
	case from.Offset < 0:
		at.index = at.list.len() + int(from.Offset)
	}
	if at.index < 0 || at.index >= at.list.len() {
		return at, fmt.Errorf("%w %d: keeplist %s has %d", errNoEntry, from.Offset, from.Name, at.list.len())
	}
	at.Pointer = at.list.at(at.index)
	return at, nil
}

// keeplist returns a keeplist, which is empty if this transaction has not used it.
func (u *RunUnit) keeplist(name []byte) (*keeplist, error) {
	if list, ok := currency.Lookup(u.keeplists, name); ok {
		return list, nil
	}
	upper := currency.Upper(name)
	if err := currency.CheckName(upper); err != nil {
		return nil, fmt.Errorf("%w: keeplist %w", codes.ErrParameter, err)
	}
	if upper == everyCurrency || u.unit.Schema.Indicator(name) != nil {
		return nil, fmt.Errorf("%w: %s names a currency; a keeplist needs a name of its own", codes.ErrParameter, upper)
	}
	list := new(keeplist)
	u.keeplists[upper] = list
	return list, nil
}

// Current returns a source's record, and changes nothing.
func (u *RunUnit) Current(from Source) (currency.Pointer, error) {
	at, err := u.locate(from)
	return at.Pointer, err
}

// Keep is KEEP: it appends a source's record to a keeplist. It never waits,
// because the source holds the lock already.
func (u *RunUnit) Keep(name []byte, from Source) error {
	list, err := u.keeplist(name)
	if err != nil {
		return err
	}
	p, err := u.Current(from)
	if err == nil {
		p.Pin()
		list.add(p)
	}
	return err
}

// Keys is a sequence of db-keys in the caller's memory.
type Keys struct {
	Count int
	At    func(n int) int64
}

// FindAll is FIND ALL: it appends all the records to a keeplist, or none.
func (u *RunUnit) FindAll(name, record []byte, keys Keys, forUpdate bool, sets currency.Sets) error {
	list, err := u.keeplist(name)
	if err != nil {
		return err
	}
	m, err := u.unit.Membership(record, sets)
	if err == nil {
		err = u.unit.CheckUsage(m.Record, forUpdate)
	}
	if err != nil {
		return err
	}
	before := list.len()
	// A count alone must not claim much memory: the lock space may fill long before it is reached.
	const mostReserved = 1 << 20
	list.reserve(min(keys.Count, mostReserved))
	for n := range keys.Count {
		p, err := u.unit.Take(m, keys.At(n), forUpdate)
		if err != nil {
			return errors.Join(err, u.truncate(list, before))
		}
		list.add(p)
	}
	for n := before; forUpdate && n < list.len(); n++ {
		u.unit.Last(list.at(n), lock.Exclusive)
	}
	return nil
}

func (u *RunUnit) truncate(list *keeplist, length int) (err error) {
	for list.len() > length {
		if failure := u.unit.Unpin(list.remove(list.len() - 1)); failure != nil {
			err = failure
		}
	}
	return err
}

// Free is FREE: it removes a keeplist's entry, or makes a currency null.
func (u *RunUnit) Free(from Source) error {
	switch at, err := u.locate(from); {
	case err != nil:
		return err
	case at.indicator != nil:
		return u.unit.Clear(at.indicator)
	default:
		return u.unit.Unpin(at.list.remove(at.index))
	}
}

// FreeAll is FREE ALL: of one keeplist, of every keeplist if name is empty, or
// of every currency if it is CURRENT.
func (u *RunUnit) FreeAll(name []byte) (err error) {
	switch currency.Upper(name) {
	case everyCurrency:
		return u.unit.ClearAll()
	case "":
		for _, list := range u.keeplists {
			err = errors.Join(err, u.empty(list))
		}
		return err
	}
	list, err := u.keeplist(name)
	if err != nil {
		return err
	}
	return u.empty(list)
}

func (u *RunUnit) empty(list *keeplist) error {
	entries := list.all()
	*list = keeplist{}
	return u.unit.UnpinAll(entries)
}
