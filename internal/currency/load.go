package currency

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const maxFileSize = 4 << 20

// parsed spares a bind the parsing of a file that has not changed. The file is
// still read each time, so an edit counts from the next bind.
var parsed struct {
	sync.Mutex
	files map[parsedKey]parsedFile
}

type parsedKey struct {
	path    string
	longest int
}

type parsedFile struct {
	text   []byte
	schema *Schema
}

// Load reads a subschema's file from folder, or from the working folder if that
// is empty. No record, set or area may have a name of more than longest bytes.
// Every error is ErrNoSchema.
func Load(folder string, subschema []byte, longest int) (*Schema, error) {
	schema, err := load(cmp.Or(folder, "."), Upper(subschema), longest)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoSchema, err)
	}
	return schema, nil
}

func load(folder, subschema string, longest int) (*Schema, error) {
	// A name has no slash and no dot, so it cannot reach outside the folder.
	if err := checkName(subschema, MaxName); err != nil {
		return nil, fmt.Errorf("subschema %w", err)
	}
	path, err := locate(folder, subschema+".toml")
	if err != nil {
		return nil, err
	}
	text, err := readFile(path)
	if err != nil {
		return nil, err
	}
	parsed.Lock()
	defer parsed.Unlock()
	key := parsedKey{path, longest}
	if file, ok := parsed.files[key]; ok && bytes.Equal(file.text, text) {
		return file.schema, nil
	}
	schema, err := parse(subschema, decode(text), longest)
	if err != nil {
		// The folder comes last, where a message of fixed length can spare it.
		return nil, fmt.Errorf("%s: %w (in %s)", filepath.Base(path), err, folder)
	}
	if parsed.files == nil {
		parsed.files = map[parsedKey]parsedFile{}
	}
	parsed.files[key] = parsedFile{text, schema}
	return schema, nil
}

// locate finds a file whatever the case of its name.
func locate(folder, name string) (string, error) {
	path := filepath.Join(folder, name)
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return path, nil
	}
	entries, _ := os.ReadDir(folder)
	var matches []string
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), name) {
			matches = append(matches, entry.Name())
		}
	}
	switch len(matches) {
	case 0:
		absolute, _ := filepath.Abs(folder)
		return "", fmt.Errorf("there is no %s; set LEGACYLOCK_SCHEMAS to its folder (looked in %s)", name, absolute)
	case 1:
		return filepath.Join(folder, matches[0]), nil
	default:
		return "", fmt.Errorf("%s differ only in case; keep one (in %s)", strings.Join(matches, " and "), folder)
	}
}

func readFile(path string) ([]byte, error) {
	// Opening a pipe would otherwise wait for a writer.
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("not a regular file: %s", path)
	case info.Size() > maxFileSize:
		return nil, fmt.Errorf("a schema file has at most %d MB: %s", maxFileSize>>20, path)
	}
	return io.ReadAll(io.LimitReader(file, maxFileSize))
}

// decode undoes what editors and file transfers do to text. Names are ASCII, so
// a comment in another code page does no harm once it is valid UTF-8.
func decode(text []byte) []byte {
	// The decoders replace what they cannot read, and do not fail.
	text, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	const endOfFile = "\x1a"
	plain := strings.ToValidUTF8(strings.TrimRight(string(text), endOfFile+"\x00"), "\uFFFD")
	return []byte(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(plain))
}
