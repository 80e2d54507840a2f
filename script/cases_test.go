package script_test

import (
	"testing"

	"github.com/trellis/trellis/internal/testkit/casetest"
)

func TestCases(t *testing.T) { casetest.Files(t, "testdata/*.txt") }
