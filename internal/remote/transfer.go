package remote

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/textproto"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/graphio"
	"github.com/trellis/trellis/internal/fault"
)

func (c *Client) parameters(options any) url.Values {
	parameters := url.Values{"graph": {c.graph}}
	if options != nil {
		text, _ := json.Marshal(options) // they are plain data
		parameters.Set("options", string(text))
	}
	return parameters
}

// CreateGraph creates the client's graph if the server does not have it.
func (c *Client) CreateGraph(ctx context.Context) error {
	return c.call(ctx, http.MethodPost, "trellis/create", c.parameters(nil), nil, discard)
}

// Backup writes a consistent copy of the graph's file. After an error, what was
// written is not a backup.
func (c *Client) Backup(ctx context.Context, w io.Writer) error {
	return c.call(ctx, http.MethodGet, "trellis/backup", c.parameters(nil), nil, func(answer content) error {
		_, err := io.Copy(w, answer)
		return err
	})
}

// errAnswered stops an upload whose answer has come before its end.
var errAnswered = errors.New("the server has answered")

// Load is Graph.Load through the server. Its progress is that of the upload.
func (c *Client) Load(ctx context.Context, files []graphio.File, options trellis.LoadOptions) (graphio.Report, error) {
	var report graphio.Report
	from, to := io.Pipe()
	parts := multipart.NewWriter(to)
	answered := make(chan error, 1)
	go func() {
		defer from.CloseWithError(errAnswered)
		body := &content{from, parts.FormDataContentType()}
		answered <- c.call(ctx, http.MethodPost, "trellis/load", c.parameters(options), body, func(answer content) error {
			return c.readReport(answer, &report)
		})
	}()
	// An upload that fails lacks its end, so the server loads none of it.
	uploadErr := upload(parts, files, options.Progress)
	to.CloseWithError(uploadErr)
	err := <-answered
	if uploadErr != nil && !errors.Is(uploadErr, errAnswered) {
		err = uploadErr
	}
	return report, err
}

func upload(parts *multipart.Writer, files []graphio.File, progress func(graphio.Progress)) error {
	counter := &uploadCounter{report: progress}
	for _, file := range files {
		counter.Total += file.Size
	}
	for _, file := range files {
		disposition := mime.FormatMediaType("form-data", map[string]string{"name": "file", "filename": file.Name})
		part, err := parts.CreatePart(textproto.MIMEHeader{"Content-Disposition": {disposition}})
		if err != nil {
			return err
		}
		text, err := file.Open()
		if err == nil {
			_, err = io.Copy(io.MultiWriter(part, counter), text)
			text.Close()
		}
		if err != nil {
			return fault.New(fault.Input, "%s cannot be read: %w", file.Name, err)
		}
	}
	return parts.Close()
}

type uploadCounter struct {
	graphio.Progress
	report func(graphio.Progress)
}

func (c *uploadCounter) Write(p []byte) (int, error) {
	if c.Done += int64(len(p)); c.report != nil {
		c.report(c.Progress)
	}
	return len(p), nil
}

// Export is Graph.Export through the server.
func (c *Client) Export(ctx context.Context, name string, create func(name string) (io.Writer, error), options graphio.ExportOptions) (graphio.Report, error) {
	var report graphio.Report
	parameters := c.parameters(options)
	parameters.Set("name", filepath.ToSlash(name))
	err := c.call(ctx, http.MethodGet, "trellis/export", parameters, nil, func(answer content) error {
		_, about, _ := mime.ParseMediaType(answer.mediaType)
		for parts := multipart.NewReader(answer, about["boundary"]); ; {
			part, err := parts.NextPart()
			if err != nil {
				return c.broken(err)
			}
			if part.FormName() == "report" {
				return c.readReport(part, &report)
			}
			if err := save(part, name, create); err != nil {
				return err
			}
		}
	})
	return report, err
}

// save writes one file of an export. The server has no say in where it goes,
// beyond the choice between the files of a folder.
func save(part *multipart.Part, name string, create func(string) (io.Writer, error)) error {
	if strings.HasSuffix(filepath.ToSlash(name), "/") {
		base := part.FileName()
		if base != graphio.VerticesFile && base != graphio.EdgesFile {
			return fault.New(fault.Input, "the server sent a file %q, which is no part of an export", base)
		}
		name = filepath.Join(name, base)
	}
	file, err := create(name)
	if err != nil {
		return err
	}
	if _, err := io.Copy(file, part); err != nil {
		return fault.New(fault.Storage, "%s cannot be written: %w", name, err)
	}
	return nil
}

func (c *Client) readReport(r io.Reader, report *graphio.Report) error {
	if err := json.NewDecoder(r).Decode(report); err != nil {
		return c.broken(err)
	}
	return nil
}
