package fault

import (
	"context"
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestFromKeepsCodeAndWholeMessage(t *testing.T) {
	cases := []struct {
		err     error
		code    Code
		message string
	}{
		{fmt.Errorf("nodes.csv: %w", New(Input, "no header")), Input, "nodes.csv: no header"},
		{context.DeadlineExceeded, LimitTime, "the request ran out of time"},
		{context.Canceled, Canceled, "the request was canceled"},
		{io.EOF, Internal, "EOF"},
	}
	for _, c := range cases {
		if got := From(c.err); got.Code != c.code || got.Message != c.message {
			t.Errorf("From(%v) = %s %q, want %s %q", c.err, got.Code, got.Message, c.code, c.message)
		}
	}
}

func TestNewWrapsItsCause(t *testing.T) {
	if err := New(Storage, "read: %w", io.EOF); !errors.Is(err, io.EOF) {
		t.Errorf("%v does not wrap io.EOF", err)
	}
}

func TestNearest(t *testing.T) {
	known := []string{"name", "required", "unique", "outE"}
	for typed, want := range map[string]string{"nmae": "name", "requierd": "required", "oute": "outE", "colour": ""} {
		if got, _ := Nearest(typed, known); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", typed, got, want)
		}
	}
}
