package bus

import (
	"hash/maphash"
	"sync"

	"github.com/recal/recal/schemas"
)

// handoverBytes of JSON may stand behind the results that wait. It is two deliveries.
const handoverBytes = 2 * deliveryBytes

var handoverSeed = maphash.MakeSeed()

// handover spares a command's publisher from decoding what its own workers encoded. Results still go through the
// stream, and are found here by the body that it delivers, so one that the stream did not keep is never used.
type handover struct {
	mu sync.Mutex
	// request is the command's, and is empty in a standing service.
	request string
	waiting map[uint64]*schemas.Results
	bytes   int
}

func (h *handover) open(request string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.request, h.waiting, h.bytes = request, map[uint64]*schemas.Results{}, 0
}

// offer keeps results if there is room. A single fit is not worth it, and may point into a large chain.
func (h *handover) offer(request string, body []byte, results *schemas.Results) {
	key, size := maphash.Bytes(handoverSeed, body), weight(body)
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.waiting != nil && request == h.request && len(results.Results) > 1 && h.bytes+size <= handoverBytes && h.waiting[key] == nil {
		h.waiting[key], h.bytes = results, h.bytes+size
	}
}

// take returns, once, the results that a body encodes, or else nil.
func (h *handover) take(body []byte) *schemas.Results {
	key := maphash.Bytes(handoverSeed, body)
	h.mu.Lock()
	defer h.mu.Unlock()
	results := h.waiting[key]
	if results != nil {
		delete(h.waiting, key)
		h.bytes -= weight(body)
	}
	return results
}
