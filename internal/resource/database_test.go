package resource

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
)

// Programs of different releases lock against each other by these bytes.
func TestDatabaseNamesNeverChange(t *testing.T) {
	record := lock.Resource{Kind: Record, Name: AppendRecordName(nil, RecordPrefix("EMPDEMO", "EMPLOYEE"), 300)}
	require.Equal(t, "EMPDEMO\x00EMPLOYEE\x00\xd8\x04", string(record.Name))
	require.Equal(t, "record EMPLOYEE 300 in EMPDEMO", Describe(&record))
	area := lock.Resource{Kind: Area, Name: AreaName("EMPDEMO", "EMP-REGION")}
	require.Equal(t, "EMPDEMO\x00EMP-REGION", string(area.Name))
	require.Equal(t, "area EMP-REGION in EMPDEMO", Describe(&area))

	for size := range len(record.Name) {
		require.Contains(t, Describe(&lock.Resource{Kind: Record, Name: record.Name[:size]}), "resource 33/")
	}
	require.Equal(t, "record R 0 in D", Describe(&lock.Resource{Kind: Record, Name: AppendRecordName(nil, RecordPrefix("D", "R"), 0)}))
}
