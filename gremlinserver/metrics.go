package gremlinserver

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/trellis/trellis"
)

// metrics are a server's own, so that a process can hold several servers.
type metrics struct {
	handler   http.Handler
	requests  *prometheus.CounterVec
	succeeded prometheus.Counter
	results   prometheus.Counter
	duration  prometheus.Histogram
}

func newMetrics(s *Server) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	registry.MustRegister(storageCollector{s.db})
	add := promauto.With(registry)
	gauge := func(name, help string, read func() int) {
		add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(read()) })
	}
	gauge("trellis_connections", "Open connections.", func() int { return int(s.connections.Load()) })
	gauge("trellis_sessions", "Open sessions.", s.sessions.count)
	gauge("trellis_queries_running", "Queries that are running.", func() int {
		running, _ := s.queries.counts()
		return running
	})
	gauge("trellis_queries_waiting", "Queries that wait for their turn.", func() int {
		_, waiting := s.queries.counts()
		return waiting
	})
	requests := add.NewCounterVec(prometheus.CounterOpts{
		Name: "trellis_requests_total", Help: `Requests answered, by error code or "ok".`,
	}, []string{"code"})
	return &metrics{
		handler:   promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		requests:  requests,
		succeeded: requests.WithLabelValues("ok"),
		results:   add.NewCounter(prometheus.CounterOpts{Name: "trellis_results_total", Help: "Results sent."}),
		duration: add.NewHistogram(prometheus.HistogramOpts{
			Name: "trellis_query_duration_seconds", Help: "Time from a query's arrival to its end.",
			Buckets: prometheus.ExponentialBuckets(0.0001, 4, 11),
		}),
	}
}

// storageCollector reports on each graph's files when it is asked.
type storageCollector struct{ db *trellis.DB }

func perGraph(name, help string) *prometheus.Desc {
	return prometheus.NewDesc(name, help, []string{"graph"}, nil)
}

var (
	storageBytes   = perGraph("trellis_storage_bytes", "Size of a graph's file and its write-ahead log.")
	storageCommits = perGraph("trellis_commits_total", "Commits to a graph's file.")
	storageSyncs   = perGraph("trellis_syncs_total", "Syncs, which commits that run side by side share.")
)

func (c storageCollector) Describe(out chan<- *prometheus.Desc) { prometheus.DescribeByCollect(c, out) }

func (c storageCollector) Collect(out chan<- prometheus.Metric) {
	for _, name := range c.db.Names() {
		if graph, err := c.db.Graph(name); err == nil {
			stats := graph.Stats()
			out <- prometheus.MustNewConstMetric(storageBytes, prometheus.GaugeValue, float64(stats.FileBytes+stats.LogBytes), name)
			out <- prometheus.MustNewConstMetric(storageCommits, prometheus.CounterValue, float64(stats.Commits), name)
			out <- prometheus.MustNewConstMetric(storageSyncs, prometheus.CounterValue, float64(stats.Syncs), name)
		}
	}
}
