// Package remote is the client behind --url. It sends queries over a WebSocket
// in GraphBinary, and moves files over HTTP on the same port.
//
// An error that the server reports comes back as the *fault.Error that it was,
// so a command behaves the same through a server as on a folder.
package remote

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/gorilla/websocket"

	"github.com/trellis/trellis/internal/fault"
)

// Unreachable is the code of a connection that could not be made, or broke.
const Unreachable fault.Code = "unreachable"

const (
	userAgent      = "Trellis"
	connectTimeout = 15 * time.Second
)

// Options say which server to use, and as whom.
type Options struct {
	// URL is a ws, wss, http or https address, with or without /gremlin.
	URL            string
	User, Password string
	// CAFile holds, in PEM, the certificates to trust instead of the system's.
	CAFile string
	// Graph is the graph that g stands for. It defaults to "g".
	Graph string
}

// Client talks to one server. Goroutines may share it; their queries take turns.
type Client struct {
	base    url.URL // with the scheme http or https, and without /gremlin
	graph   string
	header  http.Header
	http    *http.Client
	dialer  websocket.Dialer
	session string

	mu     sync.Mutex
	socket *websocket.Conn
}

// New checks the options. The client connects when it is first used.
func New(options Options) (*Client, error) {
	base, err := parseURL(options.URL)
	if err != nil {
		return nil, err
	}
	secure, err := tlsConfig(options.CAFile)
	if err != nil {
		return nil, err
	}
	dial := (&net.Dialer{Timeout: connectTimeout}).DialContext
	c := &Client{
		base: *base, graph: cmp.Or(options.Graph, "g"), session: uuid.NewString(),
		header: http.Header{"User-Agent": {userAgent}},
		dialer: websocket.Dialer{
			NetDialContext: dial, TLSClientConfig: secure, HandshakeTimeout: connectTimeout, Proxy: http.ProxyFromEnvironment,
		},
		http: &http.Client{Transport: &http.Transport{
			DialContext: dial, TLSClientConfig: secure, TLSHandshakeTimeout: connectTimeout, Proxy: http.ProxyFromEnvironment,
			ExpectContinueTimeout: connectTimeout,
		}},
	}
	if options.User != "" {
		c.header.Set("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(options.User+":"+options.Password)))
	}
	return c, nil
}

// parseURL never quotes the text, in case it holds a password.
func parseURL(text string) (*url.URL, error) {
	schemes := map[string]string{"ws": "http", "http": "http", "wss": "https", "https": "https"}
	parsed, err := url.Parse(text)
	if err != nil || schemes[parsed.Scheme] == "" || parsed.Host == "" {
		return nil, fault.New(fault.Argument, "the URL must be like ws://localhost:8182/gremlin, with ws, wss, http or https")
	}
	if parsed.User != nil {
		return nil, fault.New(fault.Argument, "the URL must not hold a user or password; use --user and TRELLIS_PASSWORD")
	}
	path := strings.TrimSuffix(strings.TrimSuffix(parsed.Path, "/"), "/gremlin")
	return &url.URL{Scheme: schemes[parsed.Scheme], Host: parsed.Host, Path: path}, nil
}

func tlsConfig(caFile string) (*tls.Config, error) {
	config := &tls.Config{}
	if caFile == "" {
		return config, nil
	}
	pem, err := os.ReadFile(caFile)
	if err != nil {
		return nil, fault.New(fault.Input, "the CA file cannot be read: %w", err)
	}
	if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(pem) {
		return nil, fault.New(fault.Input, "%s holds no certificate in PEM", caFile)
	}
	return config, nil
}

// Close ends the connections, and with them the session.
func (c *Client) Close() error {
	c.http.CloseIdleConnections()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.disconnect()
	return nil
}

func (c *Client) unreachable(err error) error {
	remedy := "is trellis serve running there?"
	var untrusted *tls.CertificateVerificationError
	var notTLS tls.RecordHeaderError
	switch {
	case errors.As(err, &untrusted):
		remedy = "name its certificate authority with --tls-ca"
	case errors.As(err, &notTLS), errors.Is(err, http.ErrSchemeMismatch):
		remedy = "it does not use TLS, so use ws or http"
	}
	return fault.New(Unreachable, "cannot reach %s: %w; %s", c.base.Host, err, remedy)
}

func (c *Client) broken(err error) error {
	return fault.New(Unreachable, "the connection to %s broke before the answer was whole: %w", c.base.Host, err)
}
