package tests

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

// projectFiles returns the text of each file whose name ends so, by path.
func projectFiles(t *testing.T, suffix string) map[string]string {
	files := map[string]string{}
	require.NoError(t, filepath.WalkDir(harness.Path(t), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && (entry.Name() == "build" || entry.Name() == ".git") {
			return filepath.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, suffix) {
			return err
		}
		text, err := os.ReadFile(path)
		files[path] = string(text)
		return err
	}))
	require.NotEmpty(t, files)
	return files
}

func TestTheDocsLinkToWhatExists(t *testing.T) {
	t.Parallel()
	link := regexp.MustCompile(`\]\(([^)#:]+)[)#]`)
	for path, text := range projectFiles(t, ".md") {
		for _, m := range link.FindAllStringSubmatch(text, -1) {
			_, err := os.Stat(filepath.Join(filepath.Dir(path), m[1]))
			require.NoError(t, err, "linked from %s", path)
		}
	}
}

func TestEachGuaranteeNamesATestThatExists(t *testing.T) {
	t.Parallel()
	var known strings.Builder
	for _, text := range projectFiles(t, "_test.go") {
		known.WriteString(text)
	}
	for path := range projectFiles(t, ".scenario") {
		known.WriteString("func " + filepath.Base(path) + "(")
	}
	page, err := os.ReadFile(harness.Path(t, "docs", "guarantees.md"))
	require.NoError(t, err)
	names := regexp.MustCompile("`(Test\\w+|[\\w-]+\\.scenario)`").FindAllStringSubmatch(string(page), -1)
	require.NotEmpty(t, names)
	for _, m := range names {
		found := strings.Contains(known.String(), "func "+m[1]+"(")
		require.True(t, found, "there is no %s", m[1])
	}
}
