package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/cli"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/testenv"
)

// notRun gives the reason why a command with some word is only parsed.
var notRun = map[string]string{
	"s3://desk/recal": "it needs a bucket; the tests of storage use an emulator",
}

// slowFrom names, for a page, the first command that runs only under RECAL_LONG.
var slowFrom = map[string]string{
	"docs/creditgrades.md":  "--set group=true",
	"docs/equity.md":        "us-financials",
	"docs/joint.md":         "us_financials.xlsx",
	"docs/trust.md":         "spx/",
	"docs/validation.md":    "us-financials",
	"recal risk cva":        "examples/cva",
	"recal risk dependence": "us-financials",
	"recal risk joint":      "examples/gm-ford",
	"recal risk stress":     "us-financials",
	"recal validate":        "us-financials",
}

// The addresses that the manual gives, which stand for the test's own servers.
const (
	manualNATS = "nats://127.0.0.1:4222"
	manualHTTP = "http://127.0.0.1:8080"
)

var (
	roles       = []string{"ingest", "calibrator", "publisher"}
	placeholder = regexp.MustCompile(`^(\[.*|DIR|FILE|MODEL|NAME|PATH|RUN_ID|URL)$`)
	shortRunID  = regexp.MustCompile(`^[0-9a-f]{8}$`)
)

// TestTheManualIsTrue follows each page, and each command's help, as a reader would: in order, in a folder that
// recal init --examples made. A page is skipped from the first command that needs a vendor sample which is absent.
func TestTheManualIsTrue(t *testing.T) {
	quickstartTables := t.TempDir()
	recal(t, cli.ExitOK, "run", quickstart, "--out", quickstartTables)
	for _, p := range append(manualPages(t), helpPages(newRoot())...) {
		t.Run(p.name, func(t *testing.T) {
			p.checkLinks(t)
			for _, configuration := range p.configurations {
				recal(t, cli.ExitOK, "check", filepath.Join(folder(t, "recal.yaml", configuration), "recal.yaml"))
			}
			for _, c := range slices.Concat(p.mentions, p.commands) {
				checkUsage(t, c)
			}
			if len(p.commands) > 0 && !testing.Short() {
				follow(t, p, quickstartTables)
			}
		})
	}
}

func newRoot() *cobra.Command { return (&cli.App{Models: fit.Models}).Root("recal") }

// checkUsage fails unless recal has the command and its flags.
func checkUsage(t *testing.T, c command) {
	if c.words[0] != "recal" {
		return
	}
	root := newRoot()
	root.InitDefaultCompletionCmd()
	found, rest, err := root.Find(c.words[1:])
	if err != nil || found.HasSubCommands() && len(rest) > 0 && rest[0][0] != '-' {
		t.Errorf("%s: there is no such command", c)
		return
	}
	for _, word := range rest {
		name, _, _ := strings.Cut(strings.Trim(word, "[]"), "=")
		long, isLong := strings.CutPrefix(name, "--")
		switch {
		case long == "help" || long == "version":
		case isLong && found.Flags().Lookup(long) == nil,
			len(name) == 2 && name[0] == '-' && found.Flags().ShorthandLookup(name[1:]) == nil:
			t.Errorf("%s: there is no flag %s", c, name)
		}
	}
}

// follow runs a page's commands. A page that fits nothing itself starts with the quick start's tables.
func follow(t *testing.T, p page, quickstartTables string) {
	t.Chdir(t.TempDir())
	recal(t, cli.ExitOK, "init", ".", "--examples")
	if !slices.ContainsFunc(p.commands, func(c command) bool { return c.is("run", "backfill") }) {
		check(t, os.CopyFS("out", os.DirFS(quickstartTables)))
	}
	s := shell{t: t}
	for _, c := range p.commands {
		if slow, ok := slowFrom[p.name]; ok && strings.Contains(c.String(), slow) {
			testenv.Long(t)
		}
		if slices.ContainsFunc(c.words, func(word string) bool { return notRun[word] != "" }) {
			found, rest, _ := newRoot().Find(c.words[1:]) // checkUsage has found it.
			check(t, found.ParseFlags(rest))
		} else if !slices.ContainsFunc(c.words, placeholder.MatchString) {
			s.run(c)
		}
	}
}

// shell is the reader's terminal. A service runs until the next one starts.
type shell struct {
	t       *testing.T
	service *service
}

func (s *shell) run(c command) {
	s.t.Log(c)
	var args []string
	for _, word := range c.words[1:] {
		args = append(args, s.expand(word)...)
	}
	switch {
	case c.words[0] == "cd":
		s.t.Chdir(args[0])
	case c.words[0] == "curl":
		s.curl(args)
	case c.is("serve"), c.is(roles...) && !slices.Contains(args, "--once"):
		s.start(args)
	default:
		if err := compareOutput(c.output, recal(s.t, cli.ExitOK, args...).stdout); err != nil {
			s.t.Errorf("%s: %v", c, err)
		}
	}
}

// expand returns the arguments that a word stands for, and supplies any file of the reader's own that it names.
func (s *shell) expand(word string) []string {
	supply(s.t, word[strings.LastIndexAny(word, "=@")+1:])
	switch {
	case word == manualNATS:
		return []string{bustest.Server(s.t)}
	case strings.HasPrefix(word, manualHTTP) && s.service != nil:
		return []string{s.service.logged("listening", "http") + strings.TrimPrefix(word, manualHTTP)}
	case strings.Contains(word, "://") || strings.HasPrefix(word, "/"):
		s.t.Fatalf("%s is outside the test's own folder and servers", word)
	case shortRunID.MatchString(word):
		return []string{published(s.t, "out")[0].RunID[:len(word)]}
	}
	if names, _ := filepath.Glob(word); len(names) > 0 {
		return names
	}
	return []string{word}
}

func (s *shell) start(args []string) {
	if s.service != nil {
		s.service.stop()
	}
	if args[0] != "serve" && !slices.Contains(args, "--nats") {
		args = append(args, "--nats", bustest.Server(s.t))   // A cluster's recal.yaml would name one.
		start(s.t, "publisher", "--nats", args[len(args)-1]) // Ingest would wait for one.
	}
	if s.service = start(s.t, args...); args[0] == "serve" {
		s.service.awaitFit("DB")
	}
}

func (s *shell) curl(args []string) {
	if _, err := exec.LookPath("curl"); err != nil {
		s.t.Skip("curl is not installed")
	}
	if s.service == nil || !strings.Contains(strings.Join(args, " "), s.service.logged("listening", "http")) {
		s.t.Fatalf("curl must ask %s, after recal serve", manualHTTP)
	}
	args = append([]string{"--disable", "--noproxy", "*", "--fail", "--silent", "--show-error"}, args...)
	if reply, err := exec.CommandContext(s.t.Context(), "curl", args...).CombinedOutput(); err != nil {
		s.t.Errorf("curl %s: %v: %s", strings.Join(args, " "), err, reply)
	}
}
