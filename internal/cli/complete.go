package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/schemas"
)

// complete has the shell offer the values of each flag that has a fixed set of them, in a command and all below it.
func (a *App) complete(command *cobra.Command) {
	for name, completion := range map[string]cobra.CompletionFunc{
		"model":     oneOf(a.modelNames),
		"method":    oneOf(a.methodNames),
		"fit":       among((^target.Kinds(0)).List()...),
		"every":     among(plan.Periods...),
		"measure":   among(schemas.RiskNeutral, schemas.Physical),
		"type":      among(schemas.Call, schemas.Put),
		"style":     among(schemas.European, schemas.American),
		"pricer":    among(schemas.PricerFourier, schemas.PricerSeries, schemas.PricerFFT, schemas.PricerSinhFFT),
		"log-level": among("debug", "info", "warn", "error"),
		"config":    cobra.FixedCompletions([]string{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt),
		"out":       cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	} {
		completeFlag(command, name, completion)
	}
	for _, child := range command.Commands() {
		a.complete(child)
	}
}

// completeFlag does nothing if the command lacks the flag, or already completes it in a way of its own.
func completeFlag(command *cobra.Command, name string, completion cobra.CompletionFunc) {
	_ = command.RegisterFlagCompletionFunc(name, completion) // Those are its only errors.
}

// oneOf completes the word after the last comma, since several flags take lists.
func oneOf(choices func() []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) (offers []cobra.Completion, _ cobra.ShellCompDirective) {
		earlier := typed[:strings.LastIndex(typed, ",")+1]
		for _, choice := range choices() {
			if strings.HasPrefix(earlier+choice, typed) {
				offers = append(offers, earlier+choice)
			}
		}
		return offers, cobra.ShellCompDirectiveNoFileComp
	}
}

func among[T ~string](choices ...T) cobra.CompletionFunc {
	return oneOf(func() []string { return phrase.Texts(choices) })
}

func (a *App) modelNames() (names []string) {
	for _, entry := range a.Models {
		names = append(names, entry.Model.Spec().Name)
	}
	return names
}

func (a *App) methodNames() (names []string) {
	for _, entry := range a.Models {
		for _, kind := range entry.Kinds() {
			names = append(names, phrase.Texts(entry.Methods(kind))...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
