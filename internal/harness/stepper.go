package harness

// Stepper returns a function that plays one step of a scenario. The actors live
// on between steps, so a test can interleave them with a program of its own.
func (s *Space) Stepper() func(step string) {
	return (&play{space: s, roles: map[string]*role{}}).step
}
