// Package wire is what a test and its actors say to each other, in gob.
package wire

// Arg is one parameter: a pointer to Bytes, or Value itself if there are none.
type Arg struct {
	Bytes []byte
	// Home, if set, gives the bytes the same address in every call that names it.
	Home  string
	Value uint64
}

// Request calls a function of the library or of libc.
type Request struct {
	Symbol string
	Args   []Arg
}

// Reply is the function's result, and each parameter's bytes after the call.
type Reply struct {
	Result uint64
	Bytes  [][]byte
}
