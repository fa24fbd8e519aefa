package harness

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness/wire"
)

// Actor is a process that has loaded the library and makes the calls that the
// test gives it, as a C program would.
type Actor struct {
	*Process
	requests *gob.Encoder
	replies  chan wire.Reply
	blocks   map[string][]byte
	// args is the parameters of the call that has not been finished.
	args []wire.Arg
}

// Actor starts an actor. Its program name is name in upper case.
func (s *Space) Actor(name string) *Actor {
	s.T.Helper()
	cmd := exec.Command(Path(s.T, "build", "actor"), Library(s.T))
	cmd.Args[0] = strings.ToUpper(name)
	replies, send, err := os.Pipe()
	require.NoError(s.T, err)
	defer send.Close()
	cmd.ExtraFiles = []*os.File{send}
	// Two Go runtimes would each take the other's preemption signals.
	a := &Actor{Process: s.With("GODEBUG=asyncpreemptoff=1").StartCommand(cmd), replies: make(chan wire.Reply, 1), blocks: map[string][]byte{}}
	a.space, a.requests = s, gob.NewEncoder(a.Stdin)
	go func() {
		defer close(a.replies)
		defer replies.Close()
		for decoder := gob.NewDecoder(replies); ; {
			var reply wire.Reply
			if decoder.Decode(&reply) != nil {
				return
			}
			a.replies <- reply
		}
	}()
	return a
}

// Block returns the actor's block of that name, zeroed the first time. It has
// the same address in every call.
func (a *Actor) Block(name string, size int) []byte {
	if a.blocks[name] == nil {
		a.blocks[name] = make([]byte, size)
	}
	return a.blocks[name]
}

// Ref passes bytes by reference, or NULL if there are none.
func (a *Actor) Ref(data []byte) wire.Arg {
	for name, block := range a.blocks {
		if len(data) > 0 && &data[0] == &block[0] {
			return wire.Arg{Bytes: data, Home: "block " + name}
		}
	}
	return wire.Arg{Bytes: data}
}

// Value passes an integer or an address by value.
func Value[T ~int | ~int64 | ~uint64](value T) wire.Arg { return wire.Arg{Value: uint64(value)} }

// Begin starts a call whose parameters are all by reference. Those left off are NULL.
func (a *Actor) Begin(symbol string, parameters ...[]byte) {
	a.space.T.Helper()
	args := make([]wire.Arg, len(parameters))
	for i, data := range parameters {
		args[i] = a.Ref(data)
	}
	a.BeginArgs(symbol, args...)
}

// BeginArgs starts any call, of the library or of libc.
func (a *Actor) BeginArgs(symbol string, args ...wire.Arg) {
	a.space.T.Helper()
	a.args = args
	require.NoError(a.space.T, a.requests.Encode(wire.Request{Symbol: symbol, Args: args}), a.describe())
}

// Waits reports whether the call that was begun waits for a lock, rather than
// returning or ending the process.
func (a *Actor) Waits() bool {
	a.space.T.Helper()
	return a.waitsUnless(func() bool { return len(a.replies) > 0 || a.Ended() })
}

// Finish waits for the call that was begun, and copies its parameters back.
// It returns the result as a C int, or false if the process ended instead.
func (a *Actor) Finish() (result int, returned bool) {
	a.space.T.Helper()
	var reply wire.Reply
	select {
	case reply, returned = <-a.replies:
	case <-time.After(Deadline):
		require.FailNow(a.space.T, "the call does not return", a.describe())
	}
	if !returned {
		a.Wait()
	}
	for i, data := range reply.Bytes {
		copy(a.args[i].Bytes, data)
	}
	return int(int32(reply.Result)), returned
}

// Return is Finish for a call that must return.
func (a *Actor) Return() int {
	a.space.T.Helper()
	result, returned := a.Finish()
	if !returned {
		require.FailNow(a.space.T, "the actor ended during a call", a.describe())
	}
	return result
}

// Call is Begin and Return.
func (a *Actor) Call(symbol string, parameters ...[]byte) int {
	a.space.T.Helper()
	a.Begin(symbol, parameters...)
	return a.Return()
}

// CallArgs is BeginArgs and Return.
func (a *Actor) CallArgs(symbol string, args ...wire.Arg) int {
	a.space.T.Helper()
	a.BeginArgs(symbol, args...)
	return a.Return()
}

// Message returns LLMESSAGE's text.
func (a *Actor) Message() string {
	a.space.T.Helper()
	text := make([]byte, 200)
	a.Call("LLMESSAGE", text)
	return string(bytes.TrimRight(text, " "))
}

// Exit calls C's exit.
func (a *Actor) Exit(status int) {
	a.space.T.Helper()
	a.BeginArgs("exit", Value(status))
	require.Equal(a.space.T, status, a.Wait(), a.describe())
}

// Half returns a halfword.
func Half(n int) []byte { return binary.BigEndian.AppendUint16(nil, uint16(n)) }

// Full returns a fullword.
func Full(n int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(n)) }

// Double returns a doubleword.
func Double(n int64) []byte { return binary.BigEndian.AppendUint64(nil, uint64(n)) }

// Number reads a halfword, fullword or doubleword.
func Number(data []byte) int {
	n := int(int8(data[0]))
	for _, b := range data[1:] {
		n = n<<8 | int(b)
	}
	return n
}

// Text returns an X(size).
func Text(text string, size int) []byte {
	field := bytes.Repeat([]byte{' '}, size)
	copy(field, text)
	return field
}

// String returns a C string.
func String(text string) []byte { return append([]byte(text), 0) }

// Flag returns a flag.
func Flag(yes bool) []byte {
	if yes {
		return []byte("Y")
	}
	return []byte("N")
}
