package gremlinserver

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strings"

	"github.com/trellis/trellis/internal/fault"
)

// origins keeps web pages from using their visitors' browsers to reach a server
// that trusts whoever can connect to it.
type origins struct {
	all     bool
	allowed map[string]bool
	// hosts are the names by which a loopback listener may be addressed.
	hosts map[string]bool
}

func newOrigins(allowed []string) (origins, error) {
	o := origins{allowed: map[string]bool{}, hosts: map[string]bool{"localhost": true}}
	if name, err := os.Hostname(); err == nil {
		o.hosts[strings.ToLower(name)] = true
	}
	for _, origin := range allowed {
		if origin == "*" {
			o.all = true
			continue
		}
		parsed, err := url.Parse(strings.ToLower(origin))
		if err != nil || parsed.Scheme == "" || parsed.Host == "" || strings.Trim(parsed.Path, "/") != "" {
			return o, fault.New(fault.Argument, "%q is not an origin; write one as http://host:port", origin)
		}
		o.allowed[originOf(parsed)], o.hosts[parsed.Hostname()] = true, true
	}
	return o, nil
}

// originOf writes an origin as browsers do, without the scheme's usual port.
func originOf(u *url.URL) string {
	usual := map[string]string{"http": ":80", "https": ":443"}
	return strings.ToLower(u.Scheme + "://" + strings.TrimSuffix(u.Host, usual[u.Scheme]))
}

// checkHost stops a page that has pointed its own host name at loopback, which
// makes its requests look as if they came from the server's own page.
func (o origins) checkHost(r *http.Request) error {
	local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	if o.all || local == nil || !local.IP.IsLoopback() {
		return nil
	}
	host := strings.ToLower((&url.URL{Host: r.Host}).Hostname())
	if o.hosts[host] || host == "" || strings.HasSuffix(host, ".localhost") {
		return nil
	}
	if _, err := netip.ParseAddr(host); err == nil {
		return nil
	}
	return fault.New(fault.Denied,
		"this server was reached over loopback under the name %.80q; use localhost, or allow the name with --allow-origin http://%.80s", host, r.Host)
}

// check refuses a request that a page of another origin has made.
func (o origins) check(r *http.Request) error {
	page := r.Header.Get("Origin")
	if page == "" {
		page = r.Header.Get("Referer")
	}
	site := r.Header.Get("Sec-Fetch-Site")
	if o.all || page == "" && site != "cross-site" && site != "same-site" {
		return nil
	}
	parsed, err := url.Parse(page)
	if err != nil || parsed.Host == "" {
		return fault.New(fault.Denied, "a web page that does not name its origin may not use this server")
	}
	if origin := originOf(parsed); !o.allowed[origin] && origin != originOf(&url.URL{Scheme: parsed.Scheme, Host: r.Host}) {
		return fault.New(fault.Denied, "pages from %.100s may not use this server; allow them with --allow-origin", origin)
	}
	return nil
}

// mayBeForged reports whether a request could come from any page without showing
// it: a browser's GET, as for an image, can lack all the headers that check reads.
// Such a request may read, since the page cannot see the answer, but not write.
func (o origins) mayBeForged(r *http.Request) bool {
	return !o.all && r.Method != http.MethodPost && strings.HasPrefix(r.UserAgent(), "Mozilla/") &&
		r.Header.Get("Origin") == "" && r.Header.Get("Referer") == "" && r.Header.Get("Sec-Fetch-Site") == ""
}

// allowCORS lets the page that made a checked request read the answer.
func allowCORS(w http.ResponseWriter, r *http.Request) {
	origin := r.Header.Get("Origin")
	if origin == "" {
		return
	}
	header := w.Header()
	header.Set("Access-Control-Allow-Origin", origin)
	header.Set("Vary", "Origin")
	if r.Method == http.MethodOptions {
		header.Set("Access-Control-Allow-Methods", "GET, POST, DELETE")
		header.Set("Access-Control-Allow-Headers", r.Header.Get("Access-Control-Request-Headers"))
		header.Set("Access-Control-Allow-Private-Network", "true")
		header.Set("Access-Control-Max-Age", "600")
	}
}
