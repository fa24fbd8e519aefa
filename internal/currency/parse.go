package currency

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

// schemaFile is the file as it is written.
type schemaFile struct {
	Version  *int                   `toml:"version"`
	Database string                 `toml:"database"`
	Areas    map[string]areaEntry   `toml:"area"`
	Records  map[string]recordEntry `toml:"record"`
	Sets     map[string]setEntry    `toml:"set"`
}

type areaEntry struct {
	PageGroup int  `toml:"page-group"`
	Radix     *int `toml:"dbkey-radix"`
	Offline   bool `toml:"offline"`
}

type recordEntry struct {
	Area string `toml:"area"`
}

type setEntry struct {
	Owner   string   `toml:"owner"`
	Members []string `toml:"members"`
}

const (
	fileVersion  = 1
	maxPageGroup = 32767
	minRadix     = 2
	defaultRadix = 8
	maxRadix     = 12
	systemOwner  = "SYSTEM"
)

// CheckName refuses what no schema could have as a name.
func CheckName(name string) error { return checkName(name, MaxName) }

func checkName(name string, longest int) error {
	strange := func(r rune) bool {
		return (r < 'A' || r > 'Z') && (r < 'a' || r > 'z') && (r < '0' || r > '9') && !strings.ContainsRune("-_#$@", r)
	}
	if name == "" || len(name) > longest || strings.ContainsFunc(name, strange) {
		return fmt.Errorf("%q is not a name of 1 to %d letters, digits and - _ # $ @", name, longest)
	}
	return nil
}

func parse(subschema string, text []byte, longest int) (*Schema, error) {
	var file schemaFile
	err := unmarshal(text, &file)
	// A later version's keys are not the fault to name.
	if file.Version != nil && (*file.Version > fileVersion || err == nil && *file.Version != fileVersion) {
		return nil, fmt.Errorf("version is %d, and this release reads version %d", *file.Version, fileVersion)
	}
	if err != nil {
		return nil, err
	}
	if file.Database == "" {
		return nil, errors.New(`no database is named; start the file with database = "NAME"`)
	}
	if err := checkName(file.Database, MaxName); err != nil {
		return nil, fmt.Errorf("database %w", err)
	}
	if len(file.Areas) == 0 {
		return nil, errors.New("there is no area; add [area.NAME]")
	}
	b := builder{database: strings.ToUpper(file.Database), longest: longest, Schema: &Schema{
		Subschema: subschema, areas: map[string]*Area{}, records: map[string]*Record{}, sets: map[string]*Set{}, indicators: map[string]*Indicator{},
	}}
	if err := addEach(OfArea, file.Areas, b.addArea); err != nil {
		return nil, err
	}
	if err := addEach(OfRecord, file.Records, b.addRecord); err != nil {
		return nil, err
	}
	if err := addEach(OfSet, file.Sets, b.addSet); err != nil {
		return nil, err
	}
	return b.Schema, nil
}

func unmarshal(text []byte, file *schemaFile) error {
	if bytes.IndexByte(text, 0) >= 0 {
		return errors.New("it has NUL bytes, as UTF-16 without a byte-order mark does; save it as UTF-8")
	}
	err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(file)
	if strict, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := strict.Errors[0].Position()
		return fmt.Errorf("line %d: unknown key %s", line, strings.Join(strict.Errors[0].Key(), "."))
	}
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := syntax.Position()
		return fmt.Errorf("line %d: %s", line, explain(syntax))
	}
	return err
}

// explain puts a value of the wrong type in the file's terms rather than Go's.
func explain(err *toml.DecodeError) string {
	text, key := strings.TrimPrefix(err.Error(), "toml: "), err.Key()
	if !strings.HasPrefix(text, "cannot ") || len(key) == 0 {
		return text
	}
	const name, number = "a name in quotes", "a number without quotes"
	wanted, known := map[string]string{
		"database": name, "area": name, "owner": name, "members": `a list such as ["EMPLOYEE"]`,
		"version": number, "page-group": number, "dbkey-radix": number, "offline": "true or false",
	}[strings.ToLower(key[len(key)-1])]
	if !known {
		return text
	}
	return fmt.Sprintf("%s takes %s", key[len(key)-1], wanted)
}

// addEach goes in the order of the names in upper case, which is the same in
// every subschema of a database.
func addEach[E areaEntry | recordEntry | setEntry](kind Kind, entries map[string]E, add func(string, E) error) error {
	byName := func(a, b string) int { return strings.Compare(strings.ToUpper(a), strings.ToUpper(b)) }
	for _, name := range slices.SortedFunc(maps.Keys(entries), byName) {
		if err := add(Upper([]byte(name)), entries[name]); err != nil {
			return fmt.Errorf("[%v.%s]: %w", kind, name, err)
		}
	}
	return nil
}

type builder struct {
	*Schema
	database string
	longest  int
}

func (b *builder) declare(indicator *Indicator, kind Kind, name string) error {
	if err := checkName(name, b.longest); err != nil {
		return err
	}
	if other := b.indicators[name]; other != nil {
		return fmt.Errorf("%v has the same name; each needs its own", other)
	}
	b.indicators[name] = indicator
	indicator.Kind, indicator.Name, indicator.slot = kind, name, runUnitSlot+len(b.indicators)
	copy(indicator.Padded[:], name+strings.Repeat(" ", MaxName))
	return nil
}

func (b *builder) addArea(name string, entry areaEntry) error {
	area := &Area{PageGroup: entry.PageGroup, Radix: defaultRadix, offline: entry.Offline, index: len(b.areaList)}
	if entry.Radix != nil {
		area.Radix = *entry.Radix
	}
	if area.PageGroup < 0 || area.PageGroup > maxPageGroup {
		return fmt.Errorf("page-group is %d; it must be 0 to %d", area.PageGroup, maxPageGroup)
	}
	if area.Radix < minRadix || area.Radix > maxRadix {
		return fmt.Errorf("dbkey-radix is %d; it must be %d to %d", area.Radix, minRadix, maxRadix)
	}
	area.areas = []*Area{area}
	area.resource = lock.Resource{Kind: resource.Area, Name: resource.AreaName(b.database, name)}
	b.areas[name], b.areaList = area, append(b.areaList, area)
	return b.declare(&area.Indicator, OfArea, name)
}

func (b *builder) addRecord(name string, entry recordEntry) error {
	if entry.Area == "" {
		return errors.New(`it needs area = "NAME"`)
	}
	area, ok := Lookup(b.areas, []byte(entry.Area))
	if !ok {
		return fmt.Errorf("area %q has no [area] entry", entry.Area)
	}
	record := &Record{Area: area, prefix: resource.RecordPrefix(b.database, name)}
	err := b.declare(&record.Indicator, OfRecord, name)
	record.areas, record.everySet = area.areas, inNoSet(record)
	b.records[name] = record
	return err
}

func (b *builder) addSet(name string, entry setEntry) (err error) {
	set := new(Set)
	if err := b.declare(&set.Indicator, OfSet, name); err != nil {
		return err
	}
	if entry.Owner == "" || len(entry.Members) == 0 {
		return errors.New(`it needs owner = "RECORD" (or "SYSTEM") and members = ["RECORD"]`)
	}
	if !strings.EqualFold(entry.Owner, systemOwner) || b.records[systemOwner] != nil {
		if set.Owner, err = b.join(set, "owner", entry.Owner); err != nil {
			return err
		}
	}
	for _, name := range entry.Members {
		member, err := b.join(set, "member", name)
		if err != nil {
			return err
		}
		set.Members = append(set.Members, member)
	}
	b.sets[name] = set
	return nil
}

func (b *builder) join(set *Set, role, name string) (*Record, error) {
	record, ok := Lookup(b.records, []byte(name))
	if !ok {
		return nil, fmt.Errorf("%s %q has no [record] entry", role, name)
	}
	record.everySet.add(set)
	set.areas = append(set.areas, record.Area)
	return record, nil
}
