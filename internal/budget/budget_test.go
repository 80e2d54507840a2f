package budget

import (
	"math"
	"testing"

	"github.com/trellis/trellis/internal/fault"
)

func TestBudgetRefusesPastItsLimit(t *testing.T) {
	b := New(100, nil)
	if err := b.Charge(60); err != nil {
		t.Fatal(err)
	}
	for _, bytes := range []int64{41, math.MaxInt64} {
		if err := b.Charge(bytes); !fault.Is(err, fault.LimitMemory) {
			t.Errorf("charging %d more gave %v", bytes, err)
		}
	}
	b.Release(60)
	if err := b.Charge(100); err != nil {
		t.Errorf("after a release: %v", err)
	}
}

func TestBudgetsShareTheirPool(t *testing.T) {
	pool := NewPool(1 << 20)
	first, second := New(0, pool), New(0, pool)
	if err := first.Charge(900 << 10); err != nil {
		t.Fatal(err)
	}
	if err := second.Charge(200 << 10); !fault.Is(err, fault.LimitMemory) {
		t.Errorf("an overdrawn pool gave %v", err)
	}
	first.Reset()
	if err := second.Charge(200 << 10); err != nil {
		t.Errorf("after a reset: %v", err)
	}
}
