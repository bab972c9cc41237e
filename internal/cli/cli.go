// Package cli is recal's command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/version"
	"github.com/recal/recal/schemas"
)

// ExitStatus is what a command tells the shell.
type ExitStatus int

// The exit statuses.
const (
	ExitOK ExitStatus = iota
	ExitCouldNotRun
	ExitUsage
	// ExitPartial means that some fit failed or some file was refused, and all else was published.
	ExitPartial
)

// App is what the commands run on.
type App struct {
	Stdout, Stderr io.Writer
	Models         fit.Catalogue
}

// Main runs one of the programs under cmd, and exits. A first interrupt lets it stop cleanly, and a second kills it.
func Main(program string) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	app := App{Stdout: os.Stdout, Stderr: os.Stderr, Models: fit.Models}
	os.Exit(int(app.Run(ctx, program, os.Args[1:])))
}

// Run runs a program: recal, or one of its single-role commands.
func (a *App) Run(ctx context.Context, program string, args []string) ExitStatus {
	root := a.Root(program)
	root.Version = version.String()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetArgs(append([]string{}, args...)) // Given nil, cobra would read the process's own.
	root.SetOut(a.Stdout)
	root.SetErr(a.Stderr)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return ExitOK
	}
	exit, classified := errors.AsType[*exitError](err)
	switch {
	case !classified: // It comes from cobra, which only judges usage.
		fmt.Fprintf(a.Stderr, "%s: %v\nSee '%s --help'.\n", program, err, command.CommandPath())
		return ExitUsage
	case ctx.Err() != nil:
		fmt.Fprintf(a.Stderr, "%s: interrupted; what was published is whole\n", program)
		return ExitCouldNotRun
	}
	fmt.Fprintf(a.Stderr, "%s: %v\n", program, err)
	return exit.status
}

type exitError struct {
	status ExitStatus
	error
}

func (e *exitError) Unwrap() error { return e.error }

// usage marks an error in the command line or the configuration.
func usage(err error) error {
	if err == nil {
		return nil
	}
	return &exitError{ExitUsage, err}
}

// blame makes an error one of usage if other flags would resolve it.
func blame(err error) error {
	if errors.Is(err, schemas.CodeBadRequest) || errors.Is(err, schemas.CodeAmbiguous) {
		return usage(err)
	}
	return err
}

// action adapts a command's work to cobra. An error with no status of its own means that the command could not run.
func action(work func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		err := work(command.Context(), args)
		if _, classified := errors.AsType[*exitError](err); err == nil || classified {
			return err
		}
		return &exitError{ExitCouldNotRun, err}
	}
}
