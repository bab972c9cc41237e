package lake

import (
	"sync"

	"github.com/klauspost/compress/zstd"
	parquetzstd "github.com/parquet-go/parquet-go/compress/zstd"
)

// checkedZstd is zstd with a checksum in each frame, which every decoder verifies. Parquet's own page checksums are
// not enough: parquet-go skips those of dictionaries, and many readers skip them all.
type checkedZstd struct{ parquetzstd.Codec }

var (
	codec checkedZstd

	encoder = sync.OnceValues(func() (*zstd.Encoder, error) {
		return zstd.NewWriter(nil, zstd.WithEncoderCRC(true), zstd.WithZeroFrames(true),
			zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(4*pageBytes))
	})
)

// Encode compresses one page.
func (*checkedZstd) Encode(dst, src []byte) ([]byte, error) {
	e, err := encoder()
	if err != nil {
		return nil, err
	}
	return e.EncodeAll(src, dst[:0]), nil
}
