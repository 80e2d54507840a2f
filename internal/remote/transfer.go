package remote

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"

	"github.com/trellis/trellis/internal/fault"
)

// errorTrailer carries an error that came after the answer had begun.
const errorTrailer = "Trellis-Error"

// Backup writes a consistent copy of the graph's file. After an error, what was
// written is not a backup.
func (c *Client) Backup(ctx context.Context, w io.Writer) error {
	return c.call(ctx, http.MethodGet, "trellis/backup", url.Values{"graph": {c.graph}}, nil, w)
}

// call streams a request's body to the server, and the answer to w.
func (c *Client) call(ctx context.Context, method, path string, parameters url.Values, body io.Reader, w io.Writer) error {
	address := c.base.JoinPath(path)
	address.RawQuery = parameters.Encode()
	request, err := http.NewRequestWithContext(ctx, method, address.String(), body)
	if err != nil {
		return fault.New(fault.Argument, "the URL cannot be used: %w", err)
	}
	request.Header = c.header.Clone()
	request.Header.Set("TE", "trailers")
	response, err := c.http.Do(request)
	if err != nil {
		return cmp.Or(ctx.Err(), c.unreachable(err))
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return c.httpError(response)
	}
	answer := &watchedReader{Reader: response.Body}
	if _, err := io.Copy(w, answer); answer.err != nil {
		return cmp.Or(ctx.Err(), c.broken(err))
	} else if err != nil {
		return err
	}
	if late := response.Trailer.Get(errorTrailer); late != "" {
		return decodeError([]byte(late), fault.New(fault.Internal, "%s", late))
	}
	return nil
}

// watchedReader tells a failure to read from a failure to write what was read.
type watchedReader struct {
	io.Reader
	err error
}

func (r *watchedReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n, err
}

func (c *Client) httpError(response *http.Response) error {
	body, _ := io.ReadAll(io.LimitReader(response.Body, 1<<20))
	return decodeError(body, fault.New(Unreachable,
		"%s answered %s, which is not Trellis's answer; check the port, and whether it needs wss or https", c.base.Host, response.Status))
}

func decodeError(text []byte, otherwise error) error {
	var reported fault.Error // its fields are named as the server's are
	if json.Unmarshal(text, &reported) != nil || reported.Code == "" {
		return otherwise
	}
	return &reported
}
