package lake

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const (
	supersededFolder = "superseded"
	// emptyFile has no rows. It keeps a glob on its table from failing for lack of files.
	emptyFile = "empty.parquet"

	maxFolderName = 64
	// rejectBuckets is the number of files over which the rejects of all sources are spread.
	rejectBuckets = 16
)

var (
	unsafeInName = regexp.MustCompile(`^[_-]+|[^a-z0-9_-]+`)
	// deviceName matches what Windows does not allow as a folder.
	deviceName = regexp.MustCompile(`^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// folderName returns a name that is safe on any file system, even one that ignores case, and that no other text
// has. Plain text is kept. Anything else keeps what it can and gains a hash.
func folderName(text string) string {
	name := unsafeInName.ReplaceAllString(strings.ToLower(text), "")
	if name == text && name != "" && len(name) <= maxFolderName && !deviceName.MatchString(name) {
		return name
	}
	// Spark skips names that start with an underscore.
	name = strings.TrimLeft(name, "_-")
	hash := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%.*s~%x", maxFolderName, name, hash[:8])
}

func partName(number int) string { return fmt.Sprintf("part-%04d.parquet", number) }

// partNumber is the inverse of partName.
func partNumber(name string) (int, bool) {
	number, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(name, "part-"), ".parquet"))
	return number, err == nil && partName(number) == name
}

// sourceRejectsFile returns the file, within the rejects table, that holds what reading a source dropped.
func sourceRejectsFile(source string) string {
	return fmt.Sprintf("read-%02d.parquet", sha256.Sum256([]byte(source))[0]%rejectBuckets)
}

// period is the number of years of a table that one folder holds.
type period int

const (
	year   period = 1
	decade period = 10
)

// start returns the first year of the period in which a year falls.
func (p period) start(y int) int { return y - y%int(p) }

// folder returns a name such as 2018 or 2010s.
func (p period) folder(y int) string {
	if p == year {
		return strconv.Itoa(y)
	}
	return strconv.Itoa(p.start(y)) + "s"
}

// covers reports whether the named folder holds any of the years from first to last.
func (p period) covers(folder string, first, last int) bool {
	start, err := strconv.Atoi(strings.TrimSuffix(folder, "s"))
	return err == nil && p.start(first) <= start && start <= last
}
