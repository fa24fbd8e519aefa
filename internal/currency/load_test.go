package currency

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

func loadText(t *testing.T, text string) (*Schema, error) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "S.toml"), []byte(text), 0o644))
	return Load(dir, []byte("S"), 16)
}

func TestAFileIsReadHoweverItWasSaved(t *testing.T) {
	raw, err := os.ReadFile("testdata/VERSION1.toml")
	require.NoError(t, err)
	text := string(raw)
	utf16 := func(order unicode.Endianness) string {
		encoded, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(text)
		require.NoError(t, err)
		return encoded
	}
	for name, variant := range map[string]string{
		"as it is":        text,
		"byte-order mark": "\uFEFF" + text,
		"UTF-16LE":        utf16(unicode.LittleEndian),
		"UTF-16BE":        utf16(unicode.BigEndian),
		"DOS":             strings.ReplaceAll(text, "\n", "\r\n") + "\x1a",
		"CR":              strings.ReplaceAll(text, "\n", "\r"),
		"Latin-1 comment": "# employ\xe9s\n" + text,
		"no-break spaces": strings.ReplaceAll(text, " = ", "\u00a0=\u00a0"),
		"upper case":      strings.Replace(strings.ToUpper(text), "TRUE", "true", 1),
	} {
		t.Run(name, func(t *testing.T) {
			s, err := loadText(t, variant)
			require.NoError(t, err)
			employee, department := s.records["EMPLOYEE"], s.records["DEPARTMENT"]
			require.Equal(t, "EMPDEMO\x00EMPLOYEE\x00", string(employee.prefix))
			require.Equal(t, []*Area{employee.Area, department.Area}, s.areaList)
			require.Equal(t, []int{0, 8, 3, 10}, []int{employee.Area.PageGroup, employee.Area.Radix, department.Area.PageGroup, department.Area.Radix})
			require.Equal(t, []bool{false, true}, []bool{employee.Area.offline, department.Area.offline})
			require.Equal(t, []*Set{s.sets["DEPT-EMPLOYEE"], s.sets["EMP-NAME-NDX"]}, employee.everySet.Sets)
			require.Same(t, department, s.sets["DEPT-EMPLOYEE"].Owner)
			require.Nil(t, s.sets["EMP-NAME-NDX"].Owner)
		})
	}
}

func TestABadFileIsRefusedByItsFault(t *testing.T) {
	const area = "database = 'D'\n[area.A]\n"
	const record = area + "[record.R]\narea = 'A'\n"
	for text, want := range map[string]string{
		"":                                               "no database is named",
		"database = 'D'":                                 "there is no area",
		"database = 'MY DB'":                             `database "MY DB" is not a name`,
		"database = D":                                   "line 1: ",
		"database = 5":                                   "line 1: database takes a name in quotes",
		"d\x00a\x00t\x00a\x00\n":                         "save it as UTF-8",
		"version = 2\nnew = 1\n" + area:                  "version is 2",
		"version = '1'\n" + area:                         "line 1: version takes a number",
		area + "page_group = 1":                          "line 3: unknown key area.A.page_group",
		area + "page-group = '1'":                        "line 3: page-group takes a number",
		area + "page-group = -1":                         "[area.A]: page-group is -1",
		area + "dbkey-radix = 0":                         "[area.A]: dbkey-radix is 0",
		area + "offline = 'no'":                          "offline takes true or false",
		area + "[area.A]":                                "already exists",
		area + "[area.a]":                                "area A has the same name",
		area + "[area.SEVENTEEN-LETTERS]":                "1 to 16 letters",
		area + "[record.R]":                              "[record.R]: it needs area",
		area + "[record.R]\narea = 'B'":                  `area "B" has no [area] entry`,
		area + "[record.A]\narea = 'A'":                  "[record.A]: area A has the same name",
		record + "[set.S]\nowner = 'R'":                  "[set.S]: it needs owner",
		record + "[set.S]\nmembers = 'R'":                "members takes a list",
		record + "[set.S]\nowner = 'X'\nmembers = ['R']": `owner "X" has no [record] entry`,
		record + "[set.S]\nowner = 'R'\nmembers = ['X']": `member "X" has no [record] entry`,
	} {
		_, err := loadText(t, text)
		require.ErrorIs(t, err, ErrNoSchema, text)
		require.ErrorContains(t, err, "S.toml: ")
		require.ErrorContains(t, err, want)
	}
}

func TestFindingTheFile(t *testing.T) {
	outside := t.TempDir()
	folder := filepath.Join(outside, "schemas")
	write := func(path, area string) {
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
		require.NoError(t, os.WriteFile(path, []byte("database = 'D'\n[area."+area+"]"), 0o644))
	}
	for _, name := range []string{"../UP.toml", "SUB/IN.toml", "Mixed.TOML", "twin.toml", "Twin.toml", "BIG.toml"} {
		write(filepath.Join(folder, name), "A")
	}
	require.NoError(t, os.Truncate(filepath.Join(folder, "BIG.toml"), maxFileSize+1))
	require.NoError(t, syscall.Mkfifo(filepath.Join(folder, "PIPE.toml"), 0o600))
	for name, want := range map[string]string{
		"../UP": "is not a name", "SUB/IN": "is not a name", filepath.Join(outside, "UP"): "is not a name", "": "is not a name",
		"NONE": "there is no NONE.toml", "TWIN": "differ only in case", "PIPE": "not a regular file", "BIG": "at most 4 MB",
	} {
		_, err := Load(folder, []byte(name), MaxName)
		require.ErrorContains(t, err, want, name)
	}

	// An edit counts from the next bind.
	for _, area := range []string{"A", "B"} {
		write(filepath.Join(folder, "Mixed.TOML"), area)
		schema, err := Load(folder, []byte("mixed"), MaxName)
		require.NoError(t, err)
		require.Equal(t, area, schema.areaList[0].Name)
	}
}
