package dashboard

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io/fs"
	"strings"
	"sync"
	"time"

	"github.com/recal/recal/schemas"
)

//go:embed assets
var assets embed.FS

// shell is what every page has, whatever it shows.
type shell struct {
	layout *template.Template
	Style  template.CSS
	Script template.JS
}

var loadShell = sync.OnceValue(func() *shell {
	licence := "/*!\n" + concatenate("assets/uplot/LICENSE") + "*/\n"
	// The scripts share one scope, and main.js starts them once all are defined.
	script := licence + concatenate("assets/uplot/*.js", "assets/script/*/*.js", "assets/script/main.js")
	return &shell{
		layout: template.Must(template.ParseFS(assets, "assets/page.html")),
		Style:  template.CSS(concatenate("assets/uplot/*.css", "assets/style/*.css")),
		Script: template.JS(script),
	}
})

// concatenate ends lines as a browser does before it hashes them, whatever the checkout did.
func concatenate(patterns ...string) string {
	var all strings.Builder
	for _, pattern := range patterns {
		names, _ := fs.Glob(assets, pattern) // The patterns are constants, and embedded files are always there.
		for _, name := range names {
			text, _ := assets.ReadFile(name)
			all.Write(append(text, '\n'))
		}
	}
	return strings.ReplaceAll(all.String(), "\r\n", "\n")
}

// page fills the layout.
type page struct {
	*shell
	About about
	// Documents are the packed documents of a file: the board's, and then each entity's in the board's order.
	Documents []template.HTML
}

// about tells the scripts what kind of page they are on.
type about struct {
	Live bool `json:"live"`
	// Written is the time of a file, and Filters its filters in words.
	Written time.Time       `json:"written,omitzero"`
	AsOf    *schemas.Moment `json:"as_of,omitempty"`
	Filters []string        `json:"filters,omitempty"`
}

// Policy lets the page run its own script and style, and nothing else. Only a live page may make requests, and only
// to its server. No text may be assigned where a browser would parse it as HTML.
func (p *page) Policy() string {
	connect := "'none'"
	if p.About.Live {
		connect = "'self'"
	}
	return fmt.Sprintf("default-src 'none'; script-src %s; style-src %s; connect-src %s; img-src data:; "+
		"base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'",
		hashSource(string(p.Script)), hashSource(string(p.Style)), connect)
}

func hashSource(text string) string {
	digest := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
}
