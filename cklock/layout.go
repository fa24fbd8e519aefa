package cklock

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/legacylock/legacylock/internal/record"
)

// The sizes of the longest record and the longest key.
const (
	MaxRecordSize = 32767
	MaxKeyLength  = 255
)

// CheckLayout refuses a layout that no KSAM file may have.
func CheckLayout(layout record.Layout) error {
	switch {
	case layout.RecordSize < 1 || layout.RecordSize > MaxRecordSize:
		return fmt.Errorf("the record size is %d; it must be 1 to %d bytes", layout.RecordSize, MaxRecordSize)
	case layout.Limit < 0:
		return fmt.Errorf("the record limit is %d; it must be above 0", layout.Limit)
	case len(layout.Keys) < 1 || len(layout.Keys) > record.MaxKeys:
		return fmt.Errorf("there are %d keys; a file has 1 to %d", len(layout.Keys), record.MaxKeys)
	}
	for n, key := range layout.Keys {
		if err := checkKey(key, layout.RecordSize, layout.Keys[:n]); err != nil {
			return fmt.Errorf("key %s: %w", FormatKey(key), err)
		}
	}
	return nil
}

func checkKey(key record.Key, recordSize int, earlier []record.Key) error {
	switch kind := typeOf(key.Type); {
	case kind == nil:
		return errKeyType
	case kind.longest == 0 && key.Length != 4 && key.Length != 8:
		return fmt.Errorf("a key of type %s has 4 or 8 bytes", kind.words[0])
	case kind.longest > 0 && (key.Length < 1 || key.Length > kind.longest):
		return fmt.Errorf("a key of type %s has 1 to %d bytes", kind.words[0], kind.longest)
	case key.Location < 1:
		return errors.New("positions count from 1")
	case key.Location-1 > recordSize-key.Length:
		return fmt.Errorf("it ends past the record's %d bytes", recordSize)
	case slices.ContainsFunc(earlier, func(other record.Key) bool { return other.Location == key.Location }):
		return fmt.Errorf("another key starts at %d", key.Location)
	}
	return nil
}

var errKeyType = errors.New("the type must be B, I, D, N, P, *, E, R or L")

// FormatKey spells a key as ParseKey reads it.
func FormatKey(key record.Key) string {
	text := fmt.Sprintf("%c,%d,%d", key.Type, key.Location, key.Length)
	if key.Duplicates {
		text += ",DUP"
	}
	return text
}

// ParseKey reads TYPE,POSITION,LENGTH[,BLOCKING][,DUP|RDUP], in any case.
// KSAMUTIL's blocking factor means nothing here.
func ParseKey(text string) (key record.Key, err error) {
	fields := strings.Split(strings.ToUpper(text), ",")
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	if err := parseKeyFields(&key, fields); err != nil {
		return key, fmt.Errorf("key %s: %w", strings.TrimSpace(text), err)
	}
	return key, nil
}

func parseKeyFields(key *record.Key, fields []string) error {
	errForm := errors.New("write it as TYPE,POSITION,LENGTH, with ,DUP if it allows duplicates")
	if len(fields) < 3 {
		return errForm
	}
	n := slices.IndexFunc(keyTypes[:], func(t keyType) bool { return fields[0] == string(t.letter) || slices.Contains(t.words, fields[0]) })
	if n < 0 {
		return errKeyType
	}
	location, badLocation := strconv.Atoi(fields[1])
	length, badLength := strconv.Atoi(fields[2])
	if badLocation != nil || badLength != nil {
		return errForm
	}
	*key = record.Key{Type: keyTypes[n].letter, Location: location, Length: length}
	for i, field := range fields[3:] {
		switch _, notNumber := strconv.Atoi(field); {
		case field == "DUP" || field == "RDUP" || field == "DUPLICATE" || field == "RDUPLICATE":
			key.Duplicates = true
		case field != "" && (i > 0 || notNumber != nil):
			return errForm
		}
	}
	return nil
}

// encode appends the stored form of a key's value.
func encode(to []byte, key record.Key, field []byte) ([]byte, error) {
	kind := typeOf(key.Type)
	to, valid := kind.encode(to, field)
	if !valid {
		shown := fmt.Sprintf("X'%X'", field)
		if key.Type == numericKey {
			shown = fmt.Sprintf("%q", field)
		}
		return to, fmt.Errorf("key %s holds %s, which is not a number of type %s", FormatKey(key), shown, kind.words[0])
	}
	return to, nil
}

// encodeKeys sets row's values from its data.
func encodeKeys(row *record.Row, keys []record.Key) (err error) {
	for n, key := range keys {
		if row.Values[n], err = encode(row.Values[n][:0], key, row.Data[key.Location-1:][:key.Length]); err != nil {
			break
		}
	}
	return err
}
