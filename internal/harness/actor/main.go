// Actor loads the built library through purego and makes the calls that a test
// sends it. It is a process of its own because the library's Go runtime must
// not share one with the tests, and so that it can be killed.
package main

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"unsafe"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/harness/wire"
)

// A task is a thread.
func init() { runtime.LockOSThread() }

func main() {
	library, err := purego.Dlopen(os.Args[1], purego.RTLD_NOW)
	check(err)
	requests, replies := gob.NewDecoder(os.Stdin), gob.NewEncoder(os.NewFile(3, "replies"))
	for {
		var request wire.Request
		if err := requests.Decode(&request); errors.Is(err, io.EOF) {
			request = wire.Request{Symbol: "exit", Args: []wire.Arg{{}}}
		} else {
			check(err)
		}
		function, err := purego.Dlsym(library, request.Symbol)
		check(err)
		check(replies.Encode(call(function, request.Args)))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal("actor: ", err)
	}
}

func call(function uintptr, args []wire.Arg) wire.Reply {
	// Parameters that a test leaves off are NULL.
	const most = 8
	var words [most]uintptr
	reply := wire.Reply{Bytes: make([][]byte, len(args))}
	for i, arg := range args {
		if words[i] = uintptr(arg.Value); len(arg.Bytes) > 0 {
			if arg.Home == "" {
				arg.Home = fmt.Sprint("parameter ", i)
			}
			reply.Bytes[i] = place(arg.Home, arg.Bytes)
			words[i] = uintptr(unsafe.Pointer(&reply.Bytes[i][0]))
		}
	}
	result, _, _ := purego.SyscallN(function, words[:]...)
	reply.Result = uint64(result)
	return reply
}

var homes = map[string][]byte{}

// place copies data to the very end of a mapping, so that a call that reads or
// writes one byte too many faults. Odd sizes are unaligned as well.
func place(home string, data []byte) []byte {
	if page := os.Getpagesize(); len(homes[home]) < len(data) {
		size := (len(data)/page + 1) * page
		mapping, err := unix.Mmap(-1, 0, size+page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
		check(err)
		check(unix.Mprotect(mapping[size:], unix.PROT_NONE))
		homes[home] = mapping[:size]
	}
	placed := homes[home][len(homes[home])-len(data):]
	copy(placed, data)
	return placed
}
