package compat

import (
	"bytes"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/recal/recal/internal/analyst"
	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/config"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/testenv"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// recal runs a command that must succeed, and returns what it prints.
func recal(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	app := cli.App{Stdout: &stdout, Stderr: &stderr, Models: fit.Models}
	if status := app.Run(t.Context(), "recal", args); status != cli.ExitOK {
		t.Fatalf("recal %s: exit status %d\n%s%s", strings.Join(args, " "), status, &stdout, &stderr)
	}
	return stdout.String()
}

func TestEveryCommandAndFlagIsKept(t *testing.T) {
	app := cli.App{Models: fit.Models}
	testenv.KeepsPromises(t, "testdata/commands.txt", commandLines(app.Root("recal")))
}

func commandLines(command *cobra.Command) []string {
	lines := []string{command.CommandPath()}
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		if lines = append(lines, command.CommandPath()+" --"+flag.Name); flag.Shorthand != "" {
			lines = append(lines, command.CommandPath()+" -"+flag.Shorthand)
		}
	})
	for _, child := range command.Commands() {
		lines = append(lines, commandLines(child)...)
	}
	return lines
}

func TestEveryConfigurationKeyIsKept(t *testing.T) {
	keys := keyLines("", reflect.TypeFor[config.Config]())
	for _, kind := range analyst.Kinds {
		analysis, err := kind.New(nil)
		check(t, err)
		keys = append(keys, keyLines(fmt.Sprintf("risk[%s].", kind.Name), reflect.TypeOf(analysis))...)
	}
	testenv.KeepsPromises(t, "testdata/configuration.txt", keys)
}

func keyLines(prefix string, t reflect.Type) (lines []string) {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Map {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	for field := range t.Fields() {
		switch name, option, _ := strings.Cut(field.Tag.Get("yaml"), ","); {
		case option == "inline":
			lines = append(lines, keyLines(prefix, field.Type)...)
		case name != "" && name != "-":
			lines = append(append(lines, prefix+name), keyLines(prefix+name+".", field.Type)...)
		}
	}
	return lines
}

func TestEveryModelKeepsItsParametersTargetsAndMethods(t *testing.T) {
	var lines []string
	for _, entry := range fit.Models {
		spec := entry.Model.Spec()
		lines = append(lines, fmt.Sprintf("%s is fitted to %s by default", spec.Name, entry.Home))
		for _, parameter := range spec.Parameters {
			lines = append(lines, spec.Name+" has "+parameter.Name)
		}
		for _, variant := range spec.Variants {
			for _, choice := range variant.Choices {
				lines = append(lines, fmt.Sprintf("%s has variant.%s=%s", spec.Name, variant.Name, choice))
			}
		}
		for _, kind := range entry.Kinds() {
			for _, method := range entry.Methods(kind) {
				lines = append(lines, fmt.Sprintf("%s is fitted to %s by %s", spec.Name, kind, method))
			}
		}
	}
	testenv.KeepsPromises(t, "testdata/models.txt", lines)
}
