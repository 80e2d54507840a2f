package main

import (
	"strings"
	"testing"
)

func TestSummaryShowsFailuresAndSkips(t *testing.T) {
	events := `
{"Action":"output","Package":"p","Test":"TestGood","Output":"quiet\n"}
{"Action":"pass","Package":"p","Test":"TestGood"}
{"Action":"output","Package":"p","Test":"TestBad","Output":"loud\n"}
{"Action":"fail","Package":"p","Test":"TestBad"}
{"Action":"output","Package":"p","Test":"TestData","Output":"    a_test.go:3: skipped for want of outside data\n"}
{"Action":"skip","Package":"p","Test":"TestData"}
{"Action":"output","Package":"p","Output":"FAIL\tp\n"}`
	want := "loud\nFAIL\tp\n\nskipped for want of outside data\n    p TestData\n\n1 passed, 1 failed, 1 skipped\n"
	var got strings.Builder
	if err := summarize(strings.NewReader(events), &got); err != nil || got.String() != want {
		t.Errorf("got %q, %v", got.String(), err)
	}
}
