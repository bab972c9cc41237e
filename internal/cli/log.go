package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"sync"
)

// serviceLog is for a process that runs unattended.
func (a *App) serviceLog(s *setup) *slog.Logger {
	return slog.New(slog.NewJSONHandler(a.Stderr, &slog.HandlerOptions{Level: s.LogLevel}))
}

// plainLog is for a person at a terminal.
func (a *App) plainLog() *slog.Logger {
	return slog.New(plainHandler{mu: new(sync.Mutex), out: a.Stderr})
}

type plainHandler struct {
	mu    *sync.Mutex
	out   io.Writer
	attrs []slog.Attr
}

func (plainHandler) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelInfo }

func (h plainHandler) WithGroup(string) slog.Handler { return h }

func (h plainHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	h.attrs = slices.Concat(h.attrs, attrs)
	return h
}

func (h plainHandler) Handle(_ context.Context, record slog.Record) error {
	var line strings.Builder
	line.WriteString(map[slog.Level]string{slog.LevelInfo: "note: ", slog.LevelWarn: "warning: ", slog.LevelError: "error: "}[record.Level])
	line.WriteString(record.Message)
	record = record.Clone()
	record.AddAttrs(h.attrs...)
	for attr := range record.Attrs {
		fmt.Fprintf(&line, "; %s: %v", attr.Key, attr.Value)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	_, err := fmt.Fprintln(h.out, printable(line.String()))
	return err
}
