package value

import "testing"

func TestMapsWithTheSameKeysStayApart(t *testing.T) {
	for _, size := range []int{2, 2 * smallTable} {
		shape, values := NewMap(), make([]any, size)
		for i := range size {
			shape.Set(int64(i), nil)
			values[i] = "v"
		}
		changed, kept := shape.withValues(make([]any, size)), shape.withValues(values)
		want := kept.Clone()
		changed.Set("new", 1.0)
		changed.Delete(int64(0))
		if !Same(kept, want) || kept.Has("new") || !kept.Has(int64(0)) {
			t.Errorf("changing one map made another %v", kept)
		}
		if v, _ := changed.Get("new"); v != 1.0 || changed.Len() != size {
			t.Errorf("the changed map is %v", changed)
		}
	}
}
