package ingest

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// dataExtensions are those of the files that are read from a folder. A file named on its own is read whatever its name.
var dataExtensions = []string{
	".csv", ".tsv", ".tab", ".psv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".json", ".jsonl", ".ndjson", ".parquet", ".gz", ".zip",
}

// Expand replaces each folder and pattern by its data files, in order of their names. It does not enter hidden
// folders or the output folder. A path that leads nowhere stays, so that reading it reports why.
func Expand(sources []Source, out string) []Source {
	outInfo, _ := os.Stat(out)
	var files []Source
	for _, source := range sources {
		for _, path := range expand(source.Path, outInfo) {
			source.Path = path
			files = append(files, source)
		}
	}
	slices.SortStableFunc(files, func(a, b Source) int { return strings.Compare(a.Name(), b.Name()) })
	return slices.CompactFunc(files, func(a, b Source) bool { return reflect.DeepEqual(a, b) })
}

func expand(pattern string, out fs.FileInfo) []string {
	if isURL(pattern) {
		return []string{pattern}
	}
	roots := []string{filepath.Clean(pattern)}
	if !exists(pattern) {
		if matches, _ := filepath.Glob(pattern); len(matches) > 0 {
			roots = slices.DeleteFunc(matches, func(path string) bool { return isPassedOver(filepath.Base(path)) || isSame(path, out) })
		}
	}
	var paths []string
	for _, root := range roots {
		if info, err := os.Stat(root); err != nil || !info.IsDir() {
			paths = append(paths, root)
		} else {
			paths = append(paths, walk(root, out)...)
		}
	}
	return paths
}

func walk(root string, out fs.FileInfo) (paths []string) {
	_ = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, unreadable error) error {
		path := filepath.Join(root, name)
		switch {
		case unreadable != nil:
			paths = append(paths, path)
		case name == ".":
		case entry.IsDir() && (isHidden(entry.Name()) || isSame(path, out)):
			return fs.SkipDir
		case !entry.IsDir() && !isPassedOver(entry.Name()) && slices.Contains(dataExtensions, strings.ToLower(filepath.Ext(name))):
			paths = append(paths, path)
		}
		return nil
	})
	return paths
}

// isHidden also covers the lock files of Office and the resource forks of macOS.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || name == "__MACOSX"
}

// temporary matches the names that programs give a file until it is whole: a.csv.part, a.tmp.csv, a.csv~.
var temporary = regexp.MustCompile(`(?i)(\.(tmp|temp|part|partial|filepart|crdownload|download|swp)(\.\w+)?|~)$`)

func isPassedOver(name string) bool { return isHidden(name) || temporary.MatchString(name) }

func isSame(path string, other fs.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && other != nil && os.SameFile(info, other)
}

// Select expands the paths of a command line. A file that the configuration also names keeps its mappings there.
func Select(args []string, configured []Source, out string) []Source {
	named := make([]Source, len(args))
	for i, arg := range args {
		_ = named[i].UnmarshalText([]byte(arg)) // Any text is a path.
	}
	mappings := map[string][]Source{}
	for _, source := range Expand(configured, out) {
		mappings[absolute(source.Path)] = append(mappings[absolute(source.Path)], source)
	}
	var files []Source
	for _, file := range Expand(named, out) {
		mapped := mappings[absolute(file.Path)]
		if len(mapped) == 0 {
			files = append(files, file)
		}
		for _, source := range mapped {
			source.Entity = cmp.Or(file.Entity, source.Entity)
			files = append(files, source)
		}
	}
	return files
}

func absolute(path string) string {
	full, _ := filepath.Abs(path)
	return cmp.Or(full, path)
}
