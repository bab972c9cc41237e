package cli_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/testenv"
)

// page is what can be checked of a Markdown file or of a command's help.
type page struct {
	name string
	// commands are those in blocks of code, and mentions those within a sentence or a table.
	commands, mentions             []command
	configurations, links, anchors []string
}

// command is one command of a shell, with the output that the page shows for it.
type command struct{ words, output []string }

func (c command) String() string { return strings.Join(c.words, " ") }

func (c command) is(subcommands ...string) bool {
	return c.words[0] == "recal" && len(c.words) > 1 && slices.Contains(subcommands, c.words[1])
}

var (
	codeBlock = regexp.MustCompile("(?m)^```(\\w*)\n((?s:.*?))^```$|^\n((?:    .*\n\n?)+)")
	codeSpan  = regexp.MustCompile("`([^`]+)`")
	link      = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading   = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInSlug = regexp.MustCompile(`[^\pL\pN _-]`)
	shellWord = regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`)
)

func manualPages(t *testing.T) (pages []page) {
	for _, pattern := range []string{"README.md", "docs/*.md", "examples/README.md", "ops/*.md"} {
		paths, _ := filepath.Glob(testenv.Root(pattern))
		if len(paths) == 0 {
			t.Fatalf("no page is named %s", pattern)
		}
		for _, path := range paths {
			pages = append(pages, readPage(t, path))
		}
	}
	return pages
}

func helpPages(c *cobra.Command) []page {
	pages := []page{{name: c.CommandPath(), commands: commandsIn(c.Example)}}
	for _, child := range c.Commands() {
		pages = append(pages, helpPages(child)...)
	}
	return pages
}

func readPage(t *testing.T, path string) page {
	text, err := os.ReadFile(path)
	check(t, err)
	name, err := filepath.Rel(testenv.Root(), path)
	check(t, err)
	p := page{name: filepath.ToSlash(name)}
	for _, block := range codeBlock.FindAllStringSubmatch(string(text), -1) {
		if language, code := block[1], block[2]+block[3]; language == "yaml" {
			p.configurations = append(p.configurations, code)
		} else {
			p.commands = append(p.commands, commandsIn(code)...)
		}
	}
	prose := codeBlock.ReplaceAllString(string(text), "\n")
	for _, span := range codeSpan.FindAllStringSubmatch(prose, -1) {
		p.mentions = append(p.mentions, parseLine(span[1])...)
	}
	for _, target := range link.FindAllStringSubmatch(prose, -1) {
		p.links = append(p.links, target[1])
	}
	for _, title := range heading.FindAllStringSubmatch(prose, -1) {
		p.anchors = append(p.anchors, strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
	}
	return p
}

// commandsIn reads a block of code. If its commands have prompts, its other lines are their output.
func commandsIn(code string) (commands []command) {
	prompted := strings.HasPrefix(strings.TrimSpace(code), "$ ")
	for line := range strings.Lines(strings.ReplaceAll(code, "\\\n", " ")) {
		if line, hasPrompt := strings.CutPrefix(strings.TrimSpace(line), "$ "); hasPrompt || !prompted {
			commands = append(commands, parseLine(line)...)
		} else if len(commands) > 0 {
			last := &commands[len(commands)-1]
			last.output = append(last.output, line)
		}
	}
	return commands
}

// parseLine returns a line's uses of recal, of curl, and of cd ahead of recal. It drops comments and redirections.
func parseLine(line string) (commands []command) {
	for part := range strings.SplitSeq(strings.Replace(line, "go run ./cmd/recal", "recal", 1), " && ") {
		words := shellWord.FindAllString(part, -1)
		if end := slices.IndexFunc(words, func(word string) bool { return slices.Contains([]string{"#", ">", "|", "&"}, word) }); end >= 0 {
			words = words[:end]
		}
		for i, word := range words {
			if word[0] == '"' || word[0] == '\'' {
				words[i] = word[1 : len(word)-1]
			}
		}
		switch {
		case len(words) < 2:
		case slices.Contains(roles, words[0]):
			commands = append(commands, command{words: append([]string{"recal"}, words...)})
		case words[0] == "recal", words[0] == "curl", words[0] == "cd" && strings.Contains(line, "recal "):
			commands = append(commands, command{words: words})
		}
	}
	return commands
}

// checkLinks fails for a relative link whose file or heading is not there.
func (p page) checkLinks(t *testing.T) {
	for _, target := range p.links {
		if strings.Contains(target, "://") {
			continue
		}
		file, anchor, _ := strings.Cut(target, "#")
		path := testenv.Root(p.name)
		if file != "" {
			path = filepath.Join(filepath.Dir(path), file)
		}
		if _, err := os.Stat(path); err != nil || anchor != "" && !slices.Contains(readPage(t, path).anchors, anchor) {
			t.Errorf("the link to %s leads nowhere", target)
		}
	}
}
