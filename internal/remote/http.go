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

// content is the body of a request or of an answer.
type content struct {
	io.Reader
	mediaType string
}

func discard(content) error { return nil }

// call streams a body, which may be nil, to the server, and hands read the answer.
func (c *Client) call(ctx context.Context, method, path string, parameters url.Values, body *content, read func(content) error) error {
	address := c.base.JoinPath(path)
	address.RawQuery = parameters.Encode()
	request, err := http.NewRequestWithContext(ctx, method, address.String(), nil)
	if err != nil {
		return fault.New(fault.Argument, "the URL cannot be used: %w", err)
	}
	request.Header = c.header.Clone()
	request.Header.Set("TE", "trailers")
	if body != nil {
		request.Body = io.NopCloser(body)
		request.Header.Set("Content-Type", body.mediaType)
		request.Header.Set("Expect", "100-continue") // a refusal comes before the upload
	}
	response, err := c.http.Do(request)
	if err != nil {
		return cmp.Or(ctx.Err(), c.unreachable(err))
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return c.httpError(response)
	}
	answer := &watchedReader{Reader: response.Body}
	if err = read(content{answer, response.Header.Get("Content-Type")}); err == nil {
		_, err = io.Copy(io.Discard, answer) // the trailer comes after the end
	}
	if late := response.Trailer.Get(errorTrailer); late != "" {
		return decodeError([]byte(late), fault.New(fault.Internal, "%s", late))
	}
	if answer.err != nil {
		return cmp.Or(ctx.Err(), c.broken(answer.err))
	}
	return err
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
