package resource

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"github.com/legacylock/legacylock/internal/lock"
)

// An Area's name is the database, a NUL and the area. A Record's is the database,
// a NUL, the record type, a NUL and the db-key as a signed varint, so that IDMS's
// longest names still fit the lock table's smallest cell.

// AreaName returns the name of an Area resource.
func AreaName(database, area string) []byte { return []byte(database + "\x00" + area) }

// RecordPrefix returns what the names of one record type's records start with.
func RecordPrefix(database, record string) []byte { return []byte(database + "\x00" + record + "\x00") }

// AppendRecordName appends the name of a Record resource to name.
func AppendRecordName(name, prefix []byte, key int64) []byte {
	return binary.AppendVarint(append(name, prefix...), key)
}

func describeDatabase(r *lock.Resource) string {
	parts := bytes.SplitN(r.Name, []byte{0}, 3)
	switch {
	case r.Kind == Area && len(parts) == 2:
		return fmt.Sprintf("area %s in %s", parts[1], parts[0])
	case r.Kind == Record && len(parts) == 3:
		if key, size := binary.Varint(parts[2]); size > 0 && size == len(parts[2]) {
			return fmt.Sprintf("record %s %d in %s", parts[1], key, parts[0])
		}
	}
	return describeRaw(r)
}
