package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/trellis/trellis"
	"github.com/trellis/trellis/gremlinserver"
	"github.com/trellis/trellis/internal/fault"
	"github.com/trellis/trellis/internal/serving"
	"github.com/trellis/trellis/internal/workbench"
)

type serveFlags struct {
	data, listen        string
	graphs, scripts     []string
	users, cert, key    string
	logLevel, logFormat string
	drain               time.Duration
	options             trellis.Options
	config              gremlinserver.Config
	started             []*serving.InitScript
}

func serveCommand() *cobra.Command {
	f := &serveFlags{logLevel: "info", logFormat: "text"}
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve the graphs to Gremlin drivers, over WebSocket and HTTP",
		Long: "Serve the graphs to Gremlin drivers, over WebSocket and HTTP on one port.\nA browser finds the workbench at the same address.\n\n" +
			"Once it takes requests it prints its address. SIGINT and SIGTERM let the requests\nunder way finish, and end it with status 0.",
		Example: "  trellis serve\n  trellis serve --memory --listen 127.0.0.1:0 --init schema.groovy",
		Args:    takesNone,
	}
	command.RunE = action(func(ctx context.Context, _ []string) error {
		if l := &f.config.Limits; !command.Flags().Changed("max-total-memory") {
			l.TotalMemory = max(l.TotalMemory, l.QueryMemory)
		}
		return f.serve(ctx)
	})
	flags := command.Flags()
	flags.SortFlags = false
	dataFlag(command, &f.data)
	flags.BoolVar(&f.options.Memory, "memory", false, "serve throwaway graphs, and leave the disk alone")
	flags.StringVar(&f.listen, "listen", "127.0.0.1:8182", "the `address` to listen on; port 0 picks a free one")
	flags.StringArrayVar(&f.graphs, "graph", nil, "serve a graph of this `name` too, and create it if need be (repeatable)")
	dialectFlag(command, &f.options.Dialect)
	flags.StringArrayVar(&f.scripts, "init", nil, "run the script in this `file` at each start (repeatable)")
	flags.StringVar(&f.options.IODir, "io-dir", "", "let io() read and write in this `folder`")
	flags.StringVar(&f.users, "users", "", "make clients log in as one of the users in this `file`")
	flags.BoolVar(&f.config.AllowAnonymous, "allow-anonymous", false, "listen beyond loopback without passwords")
	flags.StringVar(&f.cert, "tls-cert", "", "serve TLS with the certificate in this PEM `file`")
	flags.StringVar(&f.key, "tls-key", "", "the PEM `file` of the certificate's key")
	flags.StringArrayVar(&f.config.AllowOrigins, "allow-origin", nil, "let web pages from this `origin` use the server (repeatable)")
	f.addLimitFlags(flags)
	choiceFlag(flags, &f.logLevel, "log-level", "the least that is logged", "debug", "info", "warn", "error")
	choiceFlag(flags, &f.logFormat, "log-format", "the form of the log", "text", "json")
	return command
}

func (f *serveFlags) addLimitFlags(flags *pflag.FlagSet) {
	l := &f.config.Limits
	*l, f.options.CacheBytes = gremlinserver.DefaultLimits(), 256<<20
	flags.DurationVar(&l.Timeout, "timeout", l.Timeout, "the longest that a query may take")
	sizeFlag(flags, &l.RequestBytes, "max-request-size", "the largest request")
	flags.IntVar(&l.Depth, "max-depth", l.Depth, "the deepest nesting of values, traversals and scripts")
	sizeFlag(flags, &l.QueryMemory, "max-query-memory", "the most that one query may hold")
	sizeFlag(flags, &l.TotalMemory, "max-total-memory", "the most that all requests, transactions and sessions may hold together")
	sizeFlag(flags, &l.TransactionBytes, "max-transaction-size", "the most that one transaction may write")
	flags.IntVar(&l.Connections, "max-connections", l.Connections, "the most connections")
	flags.IntVar(&l.Sessions, "max-sessions", l.Sessions, "the most sessions")
	flags.IntVar(&l.Running, "max-running", l.Running, "the most queries that run at once")
	flags.IntVar(&l.Queued, "max-queued", l.Queued, "the most queries that wait")
	flags.DurationVar(&l.SessionTimeout, "session-timeout", l.SessionTimeout, "roll back a session that is unused for this long")
	flags.DurationVar(&l.StallTimeout, "stall-timeout", l.StallTimeout, "disconnect a client that keeps the server waiting for this long")
	flags.DurationVar(&f.drain, "drain-timeout", 30*time.Second, "after a signal, cancel the requests that take longer than this")
	flags.DurationVar(&f.config.SlowQuery, "slow-query", time.Second, "log the queries that take longer; a negative time logs none")
	sizeFlag(flags, &f.options.CacheBytes, "cache-size", "the size of each graph's cache")
}

func (f *serveFlags) serve(ctx context.Context) (err error) {
	if err := f.configure(); err != nil {
		return err
	}
	address, err := net.ResolveTCPAddr("tcp", f.listen)
	if err != nil {
		return wrongCallf("--listen must be like 127.0.0.1:8182: %w", err)
	}
	db, err := trellis.OpenDB(f.data, &f.options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	server, err := gremlinserver.New(db, f.config)
	if err == nil {
		err = server.CheckAddress(address)
	}
	if err != nil {
		return wrongCall{err}
	}
	listener, err := net.ListenTCP("tcp", address)
	if err != nil {
		return fault.New(fault.Argument, "%w; --listen picks another address", err)
	}
	defer listener.Close()
	defer func() { err = errors.Join(err, f.shutDownScripts()) }()
	if err := f.prepare(ctx, db); ctx.Err() != nil {
		return nil
	} else if err != nil {
		return err
	}
	const ownNeeds = 64 << 20 // of the runtime, the stores' tables and the connections
	go capMemory(ctx, f.config.Limits.TotalMemory+int64(len(db.Names()))*f.options.CacheBytes+ownNeeds)
	return f.run(ctx, server, listener)
}

// configure reads the files that the flags name.
func (f *serveFlags) configure() (err error) {
	l := &f.config.Limits
	if min(l.Timeout, l.SessionTimeout, l.StallTimeout) <= 0 || min(l.Depth, l.Connections, l.Sessions, l.Running, l.Queued) <= 0 {
		return wrongCallf("a limit must be above 0")
	}
	f.config.Version, f.config.JanusGraph, f.config.Logger = version(), f.options.Dialect == "janusgraph", f.logger()
	f.config.Page = workbench.Handler()
	f.config.Neptune = f.options.Dialect == "neptune"
	if (f.cert == "") != (f.key == "") {
		return wrongCallf("--tls-cert and --tls-key go together")
	}
	if f.cert != "" {
		pair, err := tls.LoadX509KeyPair(f.cert, f.key)
		if err != nil {
			return fault.New(fault.Input, "the certificate or its key cannot be used: %w", err)
		}
		f.config.TLS = &tls.Config{Certificates: []tls.Certificate{pair}}
	}
	if f.users != "" {
		f.config.Users, err = gremlinserver.LoadUsers(f.users)
	}
	return err
}

func (f *serveFlags) logger() *slog.Logger {
	levels := map[string]slog.Level{"debug": slog.LevelDebug, "info": slog.LevelInfo, "warn": slog.LevelWarn, "error": slog.LevelError}
	options := &slog.HandlerOptions{Level: levels[f.logLevel]}
	if f.logFormat == "json" {
		return slog.New(slog.NewJSONHandler(os.Stderr, options))
	}
	return slog.New(slog.NewTextHandler(os.Stderr, options))
}

// prepare creates the graphs and runs the scripts.
func (f *serveFlags) prepare(ctx context.Context, db *trellis.DB) error {
	for _, name := range f.graphs {
		if _, err := db.CreateGraph(name); fault.Is(err, fault.Argument) {
			return wrongCall{err}
		} else if err != nil {
			return err
		}
	}
	for _, path := range f.scripts {
		script, err := readScript(path)
		if err != nil {
			return err
		}
		started, err := trellis.Executor(db, serving.Pass{}).Init(ctx, script, asText(os.Stderr))
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		remark("warning", started.Warnings...)
		f.started = append(f.started, started)
	}
	return nil
}

// shutDownScripts gives the scripts' hooks as long as requests had to finish.
func (f *serveFlags) shutDownScripts() (failures error) {
	ctx, stop := context.WithTimeout(context.Background(), f.drain)
	defer stop()
	for i, started := range f.started {
		if err := started.ShutDown(ctx); err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: onShutDown: %w", f.scripts[i], err))
		}
	}
	return failures
}

func (f *serveFlags) run(ctx context.Context, server *gremlinserver.Server, listener net.Listener) (err error) {
	scheme := "ws"
	if f.config.TLS != nil {
		scheme = "wss"
	}
	ended := make(chan error, 1)
	go func() { ended <- server.Serve(listener) }()
	fmt.Printf("listening on %s://%s/gremlin\n", scheme, listener.Addr())
	select {
	case err = <-ended:
	case <-ctx.Done():
		f.config.Logger.Info("shutting down")
	}
	drain, stop := context.WithTimeout(context.Background(), f.drain)
	defer stop()
	if server.Shutdown(drain) != nil {
		f.config.Logger.Warn("canceled the requests that did not finish in time")
	}
	return err
}
