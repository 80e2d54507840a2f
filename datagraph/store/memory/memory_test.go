package memory_test

import (
	"testing"

	"github.com/trellis/trellis/datagraph/store"
	"github.com/trellis/trellis/datagraph/store/memory"
	"github.com/trellis/trellis/datagraph/store/storetest"
)

func TestContract(t *testing.T) {
	storetest.Run(t, func(*testing.T) store.Store { return memory.New() })
}
