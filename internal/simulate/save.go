package simulate

import (
	"bytes"
	"errors"
	"os"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/schemas"
)

// Save writes records of one kind as a native CSV file.
func Save(path string, sets ...schemas.Records) error {
	var text bytes.Buffer
	writer := feeds.NewWriter(&text)
	for i := range sets {
		if err := writer.Write(&sets[i]); err != nil {
			return err
		}
	}
	return errors.Join(writer.Flush(), os.WriteFile(path, text.Bytes(), 0o600))
}
