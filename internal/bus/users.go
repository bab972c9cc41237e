package bus

import (
	"fmt"
	"slices"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/recal/recal/internal/bus/readonly"
	"github.com/recal/recal/internal/secure"
)

// User may connect to the embedded server.
type User struct {
	Name     string        `yaml:"name"`
	Password secure.Secret `yaml:"password"`
	Role     Role          `yaml:"role"`
}

// Role says what a user may do.
type Role string

// The roles.
const (
	// RoleService may do anything, as recal's own processes must.
	RoleService Role = "service"
	// RolePricer may read, watch and query published results.
	RolePricer Role = "pricer"
	// RolePusher may push quotes.
	RolePusher Role = "pusher"
)

// localUser is the service that embeds the server, and the commands that find it through its address file.
const localUser = "recal-local"

// Permissions returns the subjects that a role may use, or nil if it may use all.
func (r Role) Permissions() *server.Permissions {
	if r == RoleService {
		return nil
	}
	publish, replies := readonly.Permissions()
	if r == RolePusher {
		publish = []string{pushPrefix + ">"}
	}
	return &server.Permissions{
		Publish:   &server.SubjectPermission{Allow: publish},
		Subscribe: &server.SubjectPermission{Allow: replies},
	}
}

func validateUsers(users []User) error {
	for i, user := range users {
		namesake := func(other User) bool { return other.Name == user.Name }
		switch {
		case user.Name == "" || !user.Password.Given():
			return fmt.Errorf("users, entry %d: give a name and a password", i+1)
		case user.Name == localUser || slices.ContainsFunc(users[:i], namesake):
			return fmt.Errorf("users: the name %q is taken", user.Name)
		case !slices.Contains([]Role{RoleService, RolePricer, RolePusher}, user.Role):
			return fmt.Errorf("users: the role of %s must be %s, %s or %s", user.Name, RoleService, RolePricer, RolePusher)
		}
	}
	return nil
}

// serverUsers returns nil if no user is configured, which leaves the server open to this machine.
func serverUsers(users []User, localPassword string) ([]*server.User, error) {
	if len(users) == 0 {
		return nil, nil
	}
	known := []*server.User{{Username: localUser, Password: localPassword}}
	for _, user := range users {
		password, err := user.Password.Read()
		if err != nil {
			return nil, fmt.Errorf("nats: the password of %s: %w", user.Name, err)
		}
		known = append(known, &server.User{Username: user.Name, Password: password, Permissions: user.Role.Permissions()})
	}
	return known, nil
}
