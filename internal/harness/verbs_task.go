package harness

func init() {
	silent := func(int) []string { return nil }
	addVerbs(map[string]Verb{
		// ENDTASK
		"ENDTASK": func(a *Actor, _ *Words) func(int) []string {
			a.Begin("LLENDTASK")
			return silent
		},
		// TERMINAL [id]
		"TERMINAL": func(a *Actor, words *Words) func(int) []string {
			a.Begin("LLTERMINAL", Text(words.Next(), 8))
			return silent
		},
	})
}
