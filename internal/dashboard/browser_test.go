package dashboard

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// patience is far longer than any step takes, so that a busy machine does not fail a test.
const patience = time.Minute

// startBrowser skips the test if Chromium is not installed.
func startBrowser(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("needs chromium on PATH, and no -short")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.WindowSize(1280, 900), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	browser, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	must(t, chromedp.Do(browser))
	return browser
}

func saveFile(t *testing.T, source *Source) (url string) {
	path := filepath.Join(t.TempDir(), "report.html")
	must(t, os.WriteFile(path, fileOf(t, source), 0o600))
	return "file://" + filepath.ToSlash(path)
}

// tab fails its test if the page writes to the console, breaks its policy, or asks for anything outside its own address.
type tab struct {
	t   *testing.T
	ctx context.Context

	mu         sync.Mutex
	complaints []string
}

func openTab(browser context.Context, t *testing.T, url string) *tab {
	ctx, closeTab := chromedp.NewContext(browser)
	ctx, cancel := context.WithTimeout(ctx, 3*patience)
	b := &tab{t: t, ctx: ctx}
	must(t, chromedp.Listen(ctx, func(event any) {
		if sent, ok := event.(*network.EventRequestWillBeSent); ok {
			if asked := sent.Request.URL; !strings.HasPrefix(asked, url) && !strings.HasPrefix(asked, "data:") {
				b.complain("a request for " + asked)
			}
		}
	}))
	messages := chromedp.Console(ctx)
	var reading sync.WaitGroup
	reading.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			b.complain("the console says " + message.String())
		}
	})
	t.Cleanup(func() {
		closeTab()
		cancel()
		reading.Wait()
		for _, complaint := range b.takeComplaints() {
			t.Error(complaint)
		}
	})
	b.do(chromedp.Navigate(url))
	b.await(`document.querySelector("main h1")`)
	return b
}

func (b *tab) complain(text string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.complaints = append(b.complaints, text)
}

func (b *tab) takeComplaints() (taken []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	taken, b.complaints = b.complaints, nil
	return taken
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	must(b.t, chromedp.Do(b.ctx, steps...))
}

func evaluate[T any](b *tab, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	must(b.t, err)
	return value
}

// await polls from outside, since the page's policy forbids it to evaluate text.
func (b *tab) await(condition string) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); !evaluate[bool](b, "Boolean("+condition+")"); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("never true: %s\nThe page says: %s", condition, b.text("body"))
		}
	}
}

func (b *tab) texts(selector string) []string {
	b.t.Helper()
	return evaluate[[]string](b, fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => e.textContent)`, selector))
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	return evaluate[string](b, fmt.Sprintf(`document.querySelector(%q).innerText`, selector))
}

func (b *tab) wantText(selector string, phrases ...string) {
	b.t.Helper()
	text := b.text(selector)
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			b.t.Errorf("%s does not say %q:\n%s", selector, phrase, text)
		}
	}
}

const chartsReady = `!document.querySelector(".plot:not(:has(canvas))")`

// press types on the control whose data-key has some text.
func (b *tab) press(control, keys string) {
	b.t.Helper()
	b.await(chartsReady)
	evaluate[chromedp.Void](b, fmt.Sprintf(`[...document.querySelectorAll("[data-key]")].find(e => e.dataset.key.includes(%q)).focus()`, control))
	b.do(chromedp.KeyEvent(keys))
}

// visit follows the board's link to an entity, and waits for its charts.
func (b *tab) visit(entity string) {
	b.t.Helper()
	b.press(entity+" · ", "\r")
	b.await(`document.querySelector(".cards") && ` + chartsReady)
}

func (b *tab) back() {
	b.t.Helper()
	evaluate[chromedp.Void](b, "history.back()")
	b.await(`document.querySelector(".board")`)
}

// awaitPaint waits until the chart whose data-key has some text has pixels of each of the theme's named colours.
func (b *tab) awaitPaint(chart string, colours ...string) {
	b.t.Helper()
	for _, colour := range colours {
		b.await(fmt.Sprintf(`((chart, colour) => {
			const canvas = [...document.querySelectorAll(".plot")].find(e => e.dataset.key.includes(chart)).querySelector("canvas");
			const hex = getComputedStyle(document.body).getPropertyValue("--" + colour);
			const wanted = [1, 3, 5].map(i => parseInt(hex.slice(i, i + 2), 16));
			if (!canvas) return false;
			const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
			copy.drawImage(canvas, 0, 0);
			const pixels = copy.getImageData(0, 0, canvas.width, canvas.height).data;
			for (let i = 0; i < pixels.length; i += 4) {
				if (pixels[i + 3] > 128 && wanted.every((level, j) => Math.abs(pixels[i + j] - level) < 6)) return true;
			}
		})(%q, %q)`, chart, colour))
	}
}
