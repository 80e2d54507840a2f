package gremlinserver

import (
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/trellis/trellis/internal/fault"
)

func TestATransferThatFailsHalfwayDoesNotPassForWhole(t *testing.T) {
	s := &Server{limits: DefaultLimits(), log: slog.New(slog.DiscardHandler)}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_ = s.stream(&exchange{ResponseWriter: w, request: r}, "backup", "application/octet-stream", func(w io.Writer) error {
			_, _ = w.Write(make([]byte, 1<<16))
			return fault.New(fault.Storage, "the disk broke")
		})
	}))
	defer server.Close()
	for _, readsTrailers := range []bool{true, false} {
		request, _ := http.NewRequest(http.MethodGet, server.URL, nil)
		if readsTrailers {
			request.Header.Set("TE", "trailers")
		}
		response, err := server.Client().Do(request)
		if err != nil {
			t.Fatal(err)
		}
		_, err = io.Copy(io.Discard, response.Body)
		response.Body.Close()
		told := strings.Contains(response.Trailer.Get(errorTrailer), "the disk broke")
		if told != readsTrailers || (err == nil) != readsTrailers {
			t.Errorf("reading trailers %v: the body ended with %v, and the trailer is %v", readsTrailers, err, response.Trailer)
		}
	}
}
