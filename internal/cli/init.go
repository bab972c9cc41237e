package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/recal/recal/examples"
)

// mainExample is written into the folder itself, and the others under examples.
const mainExample = "quickstart"

func (a *App) initCommand() *cobra.Command {
	var all bool
	command := &cobra.Command{
		Use:   "init DIR",
		Short: "Write example data and a commented configuration into a folder",
		Long: "Init writes CDS spreads, option quotes, share prices and balance sheets into DIR, with a recal.yaml that fits them.\n" +
			"Replace the data with your own to start a project. It overwrites nothing.",
		Example: "  recal init demo\n  recal run demo\n  recal init tour --examples",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(_ context.Context, args []string) error {
			dir, files := args[0], exampleFiles(all)
			if err := writeNew(dir, files); err != nil {
				return err
			}
			next := "recal run " + dir
			if all {
				next = "cd " + dir + " && recal run examples/" + mainExample
			}
			fmt.Fprintf(a.Stdout, "Wrote %s into %s. Next:\n\n  %s\n  recal report\n", count(len(files), "file"), dir, next)
			return nil
		}),
	}
	command.Flags().BoolVar(&all, "examples", false, "write every example of the manual instead, under DIR/examples")
	return command
}

// exampleFile is an embedded file, and where it goes.
type exampleFile struct{ from, to string }

func exampleFiles(all bool) (files []exampleFile) {
	names, _ := fs.Glob(examples.Files, "*/*") // The pattern is valid.
	for _, name := range append(names, "README.md") {
		if all {
			files = append(files, exampleFile{name, path.Join("examples", name)})
		} else if slices.Contains([]string{mainExample, "."}, path.Dir(name)) {
			files = append(files, exampleFile{name, path.Base(name)})
		}
	}
	return files
}

// writeNew writes none of the files if any is there already.
func writeNew(dir string, files []exampleFile) error {
	for _, file := range files {
		name := filepath.Join(dir, filepath.FromSlash(file.to))
		if _, err := os.Lstat(name); err == nil {
			return fmt.Errorf("%s is there already; name a new folder", name)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	for _, file := range files {
		name := filepath.Join(dir, filepath.FromSlash(file.to))
		text, err := examples.Files.ReadFile(file.from)
		if err := errors.Join(err, os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, text, 0o666)); err != nil {
			return err
		}
	}
	return nil
}
