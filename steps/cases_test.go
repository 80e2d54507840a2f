package steps_test

import (
	"testing"

	"github.com/trellis/trellis/internal/testkit/casetest"
)

// Run with -rewrite to renew the expected results, and review the difference.
func TestCases(t *testing.T) { casetest.Files(t, "testdata/*.txt") }
