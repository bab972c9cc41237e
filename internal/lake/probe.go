package lake

import (
	"context"

	"github.com/minio/minio-go/v7"
)

const probeFile = ".recal/probe"

// Probe shows whether the store takes a write. It takes no lock, so a busy store passes.
func (l *Lake) Probe(ctx context.Context) error {
	data := []byte("writable\n")
	b, inBucket := l.store.(*bucket)
	if !inBucket {
		return l.store.put(probeFile, data)
	}
	return b.request(ctx, probeFile, func(ctx context.Context) error {
		_, err := b.upload(ctx, probeFile, data, minio.PutObjectOptions{})
		return err
	})
}
