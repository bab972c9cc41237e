package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/recal/recal/internal/secure"
)

// guard decides who may make a request.
type guard struct {
	keys      []key
	crossSite http.CrossOriginProtection
}

// key is a digest of what a user presents, so that comparisons take the same time whatever its length.
type key struct {
	digest [sha256.Size]byte
	role   Role
}

func bearerDigest(token string) [sha256.Size]byte { return sha256.Sum256([]byte("bearer " + token)) }

func basicDigest(name, password string) [sha256.Size]byte {
	return sha256.Sum256([]byte("basic " + name + ":" + password))
}

func newGuard(users []User) (*guard, error) {
	g := new(guard)
	owners := map[[sha256.Size]byte]string{}
	for _, user := range users {
		token, tokenErr := user.Token.Read()
		password, passwordErr := user.Password.Read()
		if err := errors.Join(tokenErr, passwordErr); err != nil {
			return nil, fmt.Errorf("http: the secret of %s: %w", user.Name, err)
		}
		digest := bearerDigest(token)
		if user.Password.Given() {
			digest = basicDigest(user.Name, password)
		}
		if owner, taken := owners[digest]; taken {
			return nil, fmt.Errorf("http: %s and %s have the same token; give each its own", owner, user.Name)
		}
		owners[digest] = user.Name
		g.keys = append(g.keys, key{digest, user.Role})
	}
	return g, nil
}

// roleOf returns the empty role for a stranger.
func (g *guard) roleOf(r *http.Request) (role Role) {
	var presented [sha256.Size]byte
	if name, password, ok := r.BasicAuth(); ok {
		presented = basicDigest(name, password)
	} else if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "bearer") {
		presented = bearerDigest(strings.TrimSpace(token))
	}
	for _, key := range g.keys {
		if subtle.ConstantTimeCompare(presented[:], key.digest[:]) == 1 {
			role = key.role
		}
	}
	return role
}

// admit answers a request that it does not admit.
func (g *guard) admit(w http.ResponseWriter, r *http.Request) bool {
	open, role := len(g.keys) == 0, g.roleOf(r)
	switch {
	// A web page can point a name of its own at 127.0.0.1, but its requests then carry that name.
	case open && !secure.Loopback(r.Host):
		refuse(w, http.StatusForbidden, "without http.users, the server answers only to localhost and loopback addresses")
	case g.crossSite.Check(r) != nil:
		refuse(w, http.StatusForbidden, "a page of another site may not write here")
	case open:
		return true
	case role == "":
		w.Header()["Www-Authenticate"] = []string{`Basic realm="recal", charset="UTF-8"`, `Bearer realm="recal"`}
		refuse(w, http.StatusUnauthorized, "give a bearer token, or a name and password")
	case writes(r) && role != RoleWrite:
		refuse(w, http.StatusForbidden, "this needs a user with the role write")
	default:
		return true
	}
	return false
}

func writes(r *http.Request) bool { return r.Method != http.MethodGet && r.Method != http.MethodHead }

func refuse(w http.ResponseWriter, status int, reason string) {
	w.Header().Set("Content-Type", "application/json")
	if status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(map[string]string{"error": reason}) // The client may have gone.
}
