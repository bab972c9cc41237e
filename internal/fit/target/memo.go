package target

// Memo keeps what a fit has read from a view, for the further fits that a pull or a restart makes to the same one.
type Memo map[memoKey]any

type memoKey struct {
	view     *View
	settings *Settings
}

// Remember returns what read gives, which must depend only on the request's view and settings and must not be changed.
func Remember[T any](r *Request, read func() T) T {
	key := memoKey{r.View, r.Settings}
	value, kept := r.Memo[key].(T)
	if !kept {
		if value = read(); r.Memo != nil {
			r.Memo[key] = value
		}
	}
	return value
}
