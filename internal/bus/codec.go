package bus

import (
	"bytes"
	"fmt"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/segmentio/encoding/json" // It reads and writes what encoding/json does, in a third of the time.

	"github.com/recal/recal/internal/num/spare"
	"github.com/recal/recal/schemas"
)

const (
	// packFrom is the size from which a body is compressed. That costs less than syncing and caching it whole.
	packFrom = 32 << 10
	// maxUnpacked bounds what one message may make a reader allocate.
	maxUnpacked = 1 << 30
)

var (
	zstdMagic = []byte{0x28, 0xB5, 0x2F, 0xFD}

	// Neither fails with these options.
	packer = sync.OnceValue(func() *zstd.Encoder {
		encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<18))
		return encoder
	})
	unpacker = sync.OnceValue(func() *zstd.Decoder {
		decoder, _ := zstd.NewReader(nil, zstd.WithDecoderMaxMemory(maxUnpacked))
		return decoder
	})
)

type message interface{ Header() *schemas.Message }

func encode(m message) ([]byte, error) {
	m.Header().Version = schemas.Version
	return json.Marshal(m)
}

var texts spare.Slices[byte]

// encodePacked is encode and pack, without a copy of the JSON that only the compressor would read.
func encodePacked(m message) ([]byte, error) {
	m.Header().Version = schemas.Version
	text, err := json.Append(texts.Get(0), m, json.EscapeHTML|json.SortMapKeys)
	defer texts.Put(text)
	if err != nil || len(text) < packFrom {
		return bytes.Clone(text), err
	}
	return pack(text), nil
}

// pack compresses a body that is large.
func pack(body []byte) []byte {
	if len(body) < packFrom {
		return body
	}
	return packer().EncodeAll(body, make([]byte, 0, len(body)/4))
}

func isPacked(body []byte) bool { return bytes.HasPrefix(body, zstdMagic) }

// unpackedSize returns the size of a body's JSON.
func unpackedSize(body []byte) int {
	var frame zstd.Header
	if frame.Decode(body) != nil {
		return len(body)
	}
	return int(min(frame.FrameContentSize, maxUnpacked))
}

// decode reads a body, packed or not.
func decode(body []byte, m message) (err error) {
	if isPacked(body) {
		body, err = unpacker().DecodeAll(body, nil)
	}
	if err == nil {
		err = json.Unmarshal(body, m)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	if version := m.Header().Version; version != schemas.Version {
		return fmt.Errorf("the message has format %d and this program reads format %d", version, schemas.Version)
	}
	return nil
}
