package lake

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

const (
	requestTimeout = 2 * time.Minute
	// blockBytes of an object are fetched at a time, so that reading a footer does not cost the whole file.
	blockBytes = 1 << 20
)

var (
	// errChanged is the answer to a request whose condition on the object did not hold.
	errChanged = errors.New("another process has changed it")
	// errConflict leaves the condition untested, so the request may be repeated.
	errConflict = errors.New("another process tried to change it at the same moment")
)

// bucket is a store under a prefix of an S3 bucket. It relies on what S3 promises: a write is atomic, durable once
// acknowledged, and seen by every later read and listing.
type bucket struct {
	client       *minio.Client
	keys         *credentials.Credentials
	name, prefix string
	// leaseTerm is how long a lease outlives its holder, and patience how long a writer waits for one.
	leaseTerm, patience time.Duration
	// tenure is the lease in hand, if any.
	tenure atomic.Pointer[tenure]
	// probed says that the store has been seen to honour conditional writes.
	probed atomic.Bool
}

func (b *bucket) key(name string) string {
	return strings.TrimPrefix(path.Join("/", b.prefix, name), "/")
}

func (b *bucket) locate(name string) string { return "s3://" + path.Join(b.name, b.prefix, name) }

// request runs one call about a file, and words its error.
func (b *bucket) request(ctx context.Context, name string, call func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	err := call(ctx)
	switch response := minio.ToErrorResponse(err); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	case response.Code == minio.NoSuchKey:
		err = fs.ErrNotExist
	case response.StatusCode == http.StatusPreconditionFailed:
		err = errChanged
	case response.Code == "ConditionalRequestConflict":
		err = errConflict
	default:
		err = errors.New(b.redact(err.Error()))
	}
	return fmt.Errorf("%s: %w", b.locate(name), err)
}

// change is request for a call that only the holder of the lease may make. It is cut off if the lease lapses.
func (b *bucket) change(name string, call func(context.Context) error) error {
	held := b.tenure.Load()
	if held == nil || !held.valid() {
		return fmt.Errorf("%s: %w", b.locate(name), errLeaseLost)
	}
	return b.request(held.ctx, name, call)
}

func (b *bucket) list(folder string) (entries []entry, err error) {
	prefix := strings.TrimPrefix(b.key(folder)+"/", "/")
	err = b.request(context.Background(), folder, func(ctx context.Context) error {
		for info := range b.client.ListObjectsIter(ctx, b.name, minio.ListObjectsOptions{Prefix: prefix}) {
			if info.Err != nil {
				return info.Err
			}
			if name, isFolder := strings.CutSuffix(strings.TrimPrefix(info.Key, prefix), "/"); name != "" {
				entries = append(entries, entry{name, info.Size, isFolder})
			}
		}
		return ctx.Err()
	})
	slices.SortFunc(entries, func(a, b entry) int { return strings.Compare(a.name, b.name) })
	return entries, err
}

func (b *bucket) put(name string, data []byte) error {
	return b.change(name, func(ctx context.Context) error {
		_, err := b.upload(ctx, name, data, minio.PutObjectOptions{})
		return err
	})
}

func (b *bucket) upload(ctx context.Context, name string, data []byte, options minio.PutObjectOptions) (etag string, err error) {
	// The MD5 sum guards the body, in place of signed chunks, which not every store knows.
	options.DisableMultipart, options.SendContentMd5, options.DisableContentSha256 = true, true, true
	info, err := b.client.PutObject(ctx, b.name, b.key(name), bytes.NewReader(data), int64(len(data)), options)
	return info.ETag, err
}

// move may leave both files, which a journal's next turn puts right.
func (b *bucket) move(from, to string) error {
	err := b.change(to, func(ctx context.Context) error {
		_, err := b.client.CopyObject(ctx,
			minio.CopyDestOptions{Bucket: b.name, Object: b.key(to)}, minio.CopySrcOptions{Bucket: b.name, Object: b.key(from)})
		return err
	})
	if err != nil {
		return err
	}
	return b.remove(from)
}

func (b *bucket) remove(name string) error {
	return b.change(name, func(ctx context.Context) error {
		return b.client.RemoveObject(ctx, b.name, b.key(name), minio.RemoveObjectOptions{})
	})
}

func (*bucket) sync(...string) error { return nil }

func (b *bucket) open(name string) (object, error) {
	file := &bucketFile{bucket: b, name: name, blocks: map[int64][]byte{}}
	err := b.request(context.Background(), name, func(ctx context.Context) error {
		info, err := b.client.StatObject(ctx, b.name, b.key(name), minio.StatObjectOptions{})
		file.bytes, file.etag = info.Size, info.ETag
		return err
	})
	if err != nil {
		return nil, err
	}
	return file, nil
}

func (b *bucket) download(ctx context.Context, name string, options minio.GetObjectOptions) (data []byte, etag string, err error) {
	err = b.request(ctx, name, func(ctx context.Context) error {
		body, info, _, err := minio.Core{Client: b.client}.GetObject(ctx, b.name, b.key(name), options)
		if err != nil {
			return err
		}
		defer body.Close()
		etag = info.ETag
		data, err = io.ReadAll(body)
		return err
	})
	return data, etag, err
}

// bucketFile is one version of an object. Reading it fails once another has taken its place.
type bucketFile struct {
	bucket     *bucket
	name, etag string
	bytes      int64
	blocks     map[int64][]byte
}

func (f *bucketFile) size() int64 { return f.bytes }

func (*bucketFile) Close() error { return nil }

func (f *bucketFile) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		at := offset + int64(n)
		if at < 0 || at >= f.bytes {
			return n, io.EOF
		}
		block, err := f.block(at - at%blockBytes)
		if err != nil {
			return n, err
		}
		n += copy(p[n:], block[at%blockBytes:])
	}
	return n, nil
}

func (f *bucketFile) block(start int64) ([]byte, error) {
	if block, ok := f.blocks[start]; ok {
		return block, nil
	}
	end := min(start+blockBytes, f.bytes)
	var options minio.GetObjectOptions
	if err := options.SetRange(start, end-1); err != nil {
		return nil, err
	}
	block, etag, err := f.bucket.download(context.Background(), f.name, options)
	if errors.Is(err, fs.ErrNotExist) || err == nil && (etag != f.etag || int64(len(block)) != end-start) {
		err = errChanged
	}
	if err != nil {
		return nil, err
	}
	f.blocks[start] = block
	return block, nil
}
