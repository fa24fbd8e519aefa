package cklock_test

import (
	"testing"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestScenarios(t *testing.T) { harness.RunScenarios(t, "testdata/*.scenario") }
