// Capi is the C boundary of liblegacylock: bytes in, Go values out. It holds no
// locking rules.
//
// Each entry point has a C half, which describes the caller's parameters in a
// frame (shim.h), and a Go half, which reads them through a caller (args.go),
// calls one system, and reports the outcome in that system's way.
//
// legacylock.h here is a link, so that Go's build cache sees the header change.
package main

// #cgo CFLAGS: -std=gnu11 -Wall -Wextra -Werror -Wno-unused-parameter
import "C"

func main() {}
