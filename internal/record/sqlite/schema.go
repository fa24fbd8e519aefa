package sqlite

import (
	"fmt"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/internal/record"
)

var ksamFormat = Format{Name: "KSAM file", ID: 0x4b53414d /* "KSAM" */, Version: 1}

// longRecord is the size past which records would crowd the inner pages of the
// primary index, and so are kept apart from it.
const longRecord = 400

// pageSizeFor keeps pages small where records are: each change writes a whole one.
func pageSizeFor(layout record.Layout) int {
	if layout.RecordSize <= longRecord/2 {
		return 2048
	}
	return 4096
}

// schema is version 1 of a KSAM file. Column kN of records is the position in
// index N. In table file, records is kept only if there is a limit, so that a
// write to a file without one changes a page less.
func schema(layout record.Layout) string {
	var sql strings.Builder
	fmt.Fprintf(&sql, `CREATE TABLE file (record_size INTEGER NOT NULL, is_binary INTEGER NOT NULL, record_limit INTEGER NOT NULL,
		records INTEGER NOT NULL, arrivals INTEGER NOT NULL) STRICT;
		CREATE TABLE keys (number INTEGER PRIMARY KEY, type TEXT NOT NULL, location INTEGER NOT NULL, length INTEGER NOT NULL,
		duplicates INTEGER NOT NULL) STRICT;
		INSERT INTO file VALUES (%d, %t, %d, 0, 0);`, layout.RecordSize, layout.Binary, layout.Limit)
	storage := "STRICT, WITHOUT ROWID"
	if layout.RecordSize > longRecord {
		storage = "STRICT"
	}
	fmt.Fprintf(&sql, "CREATE TABLE records (%s, data BLOB NOT NULL, PRIMARY KEY (k0)) %s;", each(layout.Keys, "k%d BLOB NOT NULL"), storage)
	for n, key := range layout.Keys {
		fmt.Fprintf(&sql, "INSERT INTO keys VALUES (%d, char(%d), %d, %d, %t);", n, key.Type, key.Location, key.Length, key.Duplicates)
		if n > 0 {
			fmt.Fprintf(&sql, "CREATE UNIQUE INDEX by_k%d ON records (k%[1]d);", n)
		}
	}
	return sql.String()
}

// each lists pattern for every key, with %d as its number.
func each(keys []record.Key, pattern string) string {
	parts := make([]string, len(keys))
	for n := range keys {
		parts[n] = strings.ReplaceAll(pattern, "%d", fmt.Sprint(n))
	}
	return strings.Join(parts, ", ")
}

func (c *Conn) readLayout() (layout record.Layout, err error) {
	err = c.Query("SELECT record_size, is_binary, record_limit FROM file", 1, func(row []Value) error {
		layout = record.Layout{RecordSize: int(row[0].Int), Binary: row[1].Int != 0, Limit: row[2].Int}
		return nil
	})
	if err != nil {
		return layout, err
	}
	err = c.Query("SELECT unicode(type), location, length, duplicates FROM keys ORDER BY number", record.MaxKeys, func(row []Value) error {
		layout.Keys = append(layout.Keys, record.Key{Type: byte(row[0].Int), Location: int(row[1].Int), Length: int(row[2].Int), Duplicates: row[3].Int != 0})
		return nil
	})
	if err == nil && len(layout.Keys) == 0 {
		err = damaged(c.path, "it has no keys")
	}
	return layout, err
}

// statements is the SQL that depends on a file's keys.
type statements struct {
	read, following                        []string // by index
	insert, rewrite, move, positions, scan string
	// counted is set if an insert changes table file.
	counted bool
}

func statementsFor(layout record.Layout) statements {
	keys := layout.Keys
	s := statements{
		insert:    "INSERT INTO records VALUES (" + each(keys, "?") + ", ?)",
		rewrite:   "UPDATE records SET data = ? WHERE k0 = ?",
		move:      "UPDATE records SET " + each(keys, "k%d = ?") + ", data = ? WHERE k0 = ?",
		positions: "SELECT " + each(keys, "k%d") + " FROM records WHERE k0 = ?",
		scan:      "SELECT " + each(keys, "k%d") + ", data FROM records ORDER BY k0",
		counted:   layout.Limit > 0 || slices.ContainsFunc(keys, func(k record.Key) bool { return k.Duplicates }),
	}
	for n, key := range keys {
		columns := "k0, data"
		if n > 0 {
			columns += fmt.Sprintf(", k%d", n)
			// rewrite changes a record only if all its keys stay as they are.
			if key.Duplicates {
				s.rewrite += fmt.Sprintf(" AND substr(k%d, 1, length(k%[1]d) - %d) = ?", n, record.ArrivalSize)
			} else {
				s.rewrite += fmt.Sprintf(" AND +k%d = ?", n)
			}
		}
		s.read = append(s.read, fmt.Sprintf("SELECT %s FROM records WHERE k%d >= ? ORDER BY k%[2]d", columns, n))
		s.following = append(s.following, fmt.Sprintf("SELECT k%d FROM records WHERE k%[1]d >= ? ORDER BY k%[1]d", n))
	}
	return s
}
