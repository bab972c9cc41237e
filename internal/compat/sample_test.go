package compat

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/nats-io/nats.go"

	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

// format1 holds what the first release stored: its tables in out, what show printed of them, and messages.
var format1 = testenv.Root("internal", "compat", "testdata", "format-1")

// furtherInputs are made up. With the quickstart's data they put rows in every table.
var furtherInputs = map[string]string{
	"rates.csv":  "date,tenor,zero_rate\n2025-05-16,1Y,0.04\n2025-05-16,5Y,0.042\n",
	"events.csv": "entity,date,type,value\nSIMULATED,2024-08-15,dividend,0.1\n",
	"surface.csv": "entity,date,expiry_years,strike,forward,discount,implied_vol\n" +
		"INDEX,2025-05-16,0.5,80,102,0.98,0.262\nINDEX,2025-05-16,0.5,90,102,0.98,0.232\nINDEX,2025-05-16,0.5,100,102,0.98,0.204\n" +
		"INDEX,2025-05-16,0.5,110,102,0.98,0.18\nINDEX,2025-05-16,2,80,108,0.92,0.238\nINDEX,2025-05-16,2,100,108,0.92,0.211\n" +
		"INDEX,2025-05-16,2,120,108,0.92,0.189\nINDEX,2025-05-16,2,140,108,0.92,0.175\n",
	"cds.csv": "entity,date,tenor,spread_bp,bid_bp,ask_bp\nBRK.B,2025-05-16,1Y,60,58,62\nBRK.B,2025-05-16,5Y,90,87,93\nBRK.B,2025-05-16,7Y,wide,,\n",
	"defaults.csv": "entity,date,horizon_years,default_rate\n" +
		"BB,2024-12-31,1,0.01\nBB,2024-12-31,3,0.04\nBB,2024-12-31,5,0.075\n",
	"matrix.csv": "date,from,to,horizon_years,probability\n" +
		"2024-12-31,A,A,1,0.93\n2024-12-31,A,B,1,0.06\n2024-12-31,A,C,1,0.008\n2024-12-31,A,D,1,0.002\n" +
		"2024-12-31,B,A,1,0.06\n2024-12-31,B,B,1,0.85\n2024-12-31,B,C,1,0.07\n2024-12-31,B,D,1,0.02\n" +
		"2024-12-31,C,A,1,0.01\n2024-12-31,C,B,1,0.12\n2024-12-31,C,C,1,0.67\n2024-12-31,C,D,1,0.2\n",
}

// fillEveryTable makes the folder out, in a new working folder, by the commands of a user.
func fillEveryTable(t *testing.T, flags ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	recal(t, "init", ".")
	for name, text := range furtherInputs {
		check(t, os.WriteFile(name, []byte(text), 0o600))
	}
	check(t, os.Remove("gm_ford_calls.csv"))
	run := append([]string{"run"}, flags...)
	recal(t, run...)
	check(t, os.WriteFile("cds.csv", []byte(strings.Replace(furtherInputs["cds.csv"], ",90,", ",91,", 1)), 0o600))
	recal(t, run...)
	recal(t, append([]string{"pin", "DB", "--reason", "checked", "--operator", "desk"}, flags...)...)
	check(t, os.WriteFile("book.txt", []byte("entity,exposure\nBRK.B,100\n"), 0o600))
	recal(t, "risk", "portfolio", "book.txt", "--asset-correlation", "0.2", "--name", "book")
}

// TestRecordTheSampleOfANewFormat writes format1 if it is absent. A sample that has been released is never written again.
func TestRecordTheSampleOfANewFormat(t *testing.T) {
	if _, err := os.Stat(format1); !errors.Is(err, fs.ErrNotExist) || os.Getenv("RECAL_PROMISE") == "" {
		t.Skip("there is nothing to record")
	}
	url := bustest.Server(t)
	finish := recordMessages(t, url)
	fillEveryTable(t, "--nats", url)
	finish()
	check(t, os.RemoveAll(filepath.Join("out", ".recal", "nats")))
	check(t, os.CopyFS(filepath.Join(format1, "out"), os.DirFS("out")))
	check(t, os.WriteFile(filepath.Join(format1, "show.jsonl"), []byte(recal(t, showAll...)), 0o600))
}

// recordMessages keeps the last message of each family that concerns the entity DB, and of each kind of market data.
func recordMessages(t *testing.T, url string) (finish func()) {
	t.Helper()
	connection, err := nats.Connect(url)
	check(t, err)
	var mu sync.Mutex
	kept := map[string][]byte{}
	_, err = connection.Subscribe(">", func(m *nats.Msg) {
		mu.Lock()
		defer mu.Unlock()
		body := unpacked(m.Data)
		words := strings.Split(strings.TrimPrefix(strings.TrimPrefix(m.Subject, schemas.SubjectPrefix), "$KV."), ".")
		switch family := words[0]; {
		case family == "market" && (kept["market."+words[1]] == nil || words[2] == "DB"):
			kept["market."+words[1]] = body
		case family != "market" && messageTypes[family] != nil && strings.Contains(string(body), `"entity":"DB"`):
			kept[family] = body
		}
	})
	check(t, errors.Join(err, connection.Flush()))
	return func() {
		check(t, connection.Flush())
		connection.Close()
		mu.Lock()
		defer mu.Unlock()
		check(t, os.MkdirAll(filepath.Join(format1, "messages"), 0o750))
		for name, body := range kept {
			check(t, os.WriteFile(filepath.Join(format1, "messages", name+".json"), append(body, '\n'), 0o600))
		}
	}
}

func unpacked(body []byte) []byte {
	reader, _ := zstd.NewReader(strings.NewReader(string(body))) // It fails only for its options.
	defer reader.Close()
	if text, err := io.ReadAll(reader); err == nil {
		return text
	}
	return body
}
