package memory_test

import (
	"testing"

	"github.com/trellis/trellis/internal/store"
	"github.com/trellis/trellis/internal/store/memory"
	"github.com/trellis/trellis/internal/store/storetest"
)

func TestContract(t *testing.T) {
	storetest.Run(t, func(*testing.T) store.Store { return memory.New() })
}
