package main

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGeneratedTextIsCurrent(t *testing.T) {
	stale, err := staleFiles("../..")
	require.NoError(t, err)
	require.Empty(t, slices.Collect(maps.Keys(stale)), "run: go generate ./codes")
}

func TestStaleTextIsReplaced(t *testing.T) {
	text, err := fill("before\n*> generated: dli\nold\n*> end generated\nafter\n", conditionNames)
	require.NoError(t, err)
	require.NotContains(t, text, "old")
	require.Regexp(t, `(?s)^before\n.*88  DLI-BAD-CLASS +VALUE "GL"\.\n\*> end generated\nafter\n$`, text)

	_, err = fill("generated: nothing\nend generated\n", conditionNames)
	require.ErrorContains(t, err, `no set "nothing"`)
}
