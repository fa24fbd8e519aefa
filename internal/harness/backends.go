package harness

import "testing"

// Backend is somewhere that a space can live.
type Backend struct {
	Name string
	// OneHost is set for the back end that has no server.
	OneHost  bool
	NewSpace func(testing.TB) *Space
}

// Backends lists every back end.
func Backends() []Backend {
	return []Backend{
		{Name: "shm", OneHost: true, NewSpace: NewSpace},
		{Name: "postgres", NewSpace: NewPostgresSpace},
	}
}

// EachBackend runs a test once on each back end.
func EachBackend(t *testing.T, test func(*testing.T, *Space)) {
	for _, b := range Backends() {
		t.Run(b.Name, func(t *testing.T) { test(t, b.NewSpace(t)) })
	}
}
