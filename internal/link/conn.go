package link

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"strconv"
	"sync"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"
)

// Conn is one session on the server. Once it has broken it stays broken. Its
// methods are safe for concurrent use, and take turns.
type Conn struct {
	mu        sync.Mutex
	socket    *socket
	wire      *pgproto3.Frontend
	patience  time.Duration
	prepared  map[string]string // names, by text
	functions map[string]uint32 // OIDs, by name
	broken    error
	notified  bool
	answered  time.Time
	busy      bool // inside a transaction

	// These are used again by each exchange.
	call    pgproto3.FunctionCall
	values  [][]byte
	numbers []byte
	row     Row
	result  [1][]byte
}

func newConn(s *socket, secured io.ReadWriter, patience time.Duration) *Conn {
	return &Conn{socket: s, wire: pgproto3.NewFrontend(secured, secured), patience: patience, prepared: map[string]string{}, functions: map[string]uint32{}}
}

// Query runs a statement in one round trip, and calls visit, unless that is
// nil, for each row. Outside a transaction it has committed when it returns.
// The statement is prepared the first time. visit must not use the connection.
func (c *Conn) Query(sql string, visit func(*Row), args ...Arg) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.query(c.patience, sql, visit, args)
}

// QueryLong is Query for a statement that may take any time.
func (c *Conn) QueryLong(sql string, visit func(*Row), args ...Arg) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.query(forever, sql, visit, args)
}

// Aside runs a statement that can be done without, unless it would become part
// of someone else's transaction. It reports whether the connection still works.
func (c *Conn) Aside(sql string, args ...Arg) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.busy {
		_ = c.query(c.patience, sql, nil, args)
	}
	return c.broken == nil
}

func (c *Conn) query(patience time.Duration, sql string, visit func(*Row), args []Arg) error {
	if c.broken != nil {
		return c.broken
	}
	name, known := c.prepared[sql]
	if !known {
		name = "legacylock" + strconv.Itoa(len(c.prepared))
		parse := &pgproto3.Parse{Name: name, Query: sql}
		for _, arg := range args {
			parse.ParameterOIDs = append(parse.ParameterOIDs, arg.oid)
		}
		c.wire.SendParse(parse)
	}
	formats := []int16{pgproto3.BinaryFormat}
	c.wire.SendBind(&pgproto3.Bind{PreparedStatement: name, ParameterFormatCodes: formats, Parameters: c.encode(args), ResultFormatCodes: formats})
	c.wire.SendExecute(&pgproto3.Execute{})
	c.wire.SendSync(&pgproto3.Sync{})
	return c.exchange(patience, visit, func() { c.prepared[sql] = name })
}

// Call runs one of the schema's functions in one round trip, and gives visit its
// result as a row of one column. The server needs no plan for that, which makes
// it markedly cheaper than a Query. The arguments must have just the declared types.
func (c *Conn) Call(function string, visit func(*Row), args ...Arg) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.broken != nil {
		return c.broken
	}
	oid, known := c.functions[function]
	if !known {
		err := c.query(c.patience, `select convert_from($1, 'UTF8')::regproc::oid`, func(r *Row) { oid = uint32(r.Int()) }, []Arg{Bytes(function)})
		if err != nil {
			return err
		}
		c.functions[function] = oid
	}
	c.call.Function, c.call.Arguments, c.call.ResultFormatCode = oid, c.encode(args), pgproto3.BinaryFormat
	c.call.ArgFormatCodes = append(c.call.ArgFormatCodes[:0], pgproto3.BinaryFormat)
	c.wire.Send(&c.call)
	return c.exchange(c.patience, visit, func() {})
}

func (c *Conn) encode(args []Arg) [][]byte {
	c.values, c.numbers = c.values[:0], c.numbers[:0]
	for _, arg := range args {
		if arg.size > 0 {
			c.numbers = binary.BigEndian.AppendUint64(c.numbers, arg.number)
			arg.data = c.numbers[len(c.numbers)-int(arg.size):]
		}
		c.values = append(c.values, arg.data)
	}
	return c.values
}

// Script runs statements that have no parameters. The columns of its rows are text.
func (c *Conn) Script(sql string, visit func(*Row)) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.broken != nil {
		return c.broken
	}
	c.wire.SendQuery(&pgproto3.Query{String: sql})
	return c.exchange(c.patience, visit, func() {})
}

// exchange sends what is queued, and reads to the end of the answer.
func (c *Conn) exchange(patience time.Duration, visit func(*Row), parsed func()) (err error) {
	finished := false
	defer func() {
		// After a panic in visit, the rest of this answer would pass for the next.
		if !finished {
			_ = c.fail(errors.New("an exchange was cut short"))
		}
	}()
	c.socket.setPatience(patience)
	if err := c.wire.Flush(); err != nil {
		return c.fail(err)
	}
	for row := &c.row; ; {
		message, fault := c.receive()
		if refused, said := errors.AsType[*Refused](err); fault != nil && said {
			// A proxy gives its reason as a mere error, and then hangs up.
			return c.fail(errors.New(refused.Message))
		} else if fault != nil {
			return c.fail(fault)
		}
		switch m := message.(type) {
		case *pgproto3.ParseComplete:
			parsed()
		case *pgproto3.DataRow:
			if row.columns = m.Values; visit != nil {
				visit(row)
			}
		case *pgproto3.FunctionCallResponse:
			if c.result[0], row.columns = m.Result, c.result[:]; visit != nil {
				visit(row)
			}
		case *pgproto3.ErrorResponse:
			err = &Refused{m.Code, m.Message}
		case *pgproto3.ReadyForQuery:
			finished, c.busy, c.answered = true, m.TxStatus != 'I', time.Now()
			return err
		}
	}
}

// receive returns the next message, or an error if that ends the session.
func (c *Conn) receive() (pgproto3.BackendMessage, error) {
	message, err := c.wire.Receive()
	switch m := message.(type) {
	case *pgproto3.NotificationResponse:
		c.notified = true
	case *pgproto3.ErrorResponse:
		if isForeign(m.Code) {
			return nil, errSessionChanged
		} else if m.SeverityUnlocalized == "FATAL" || m.SeverityUnlocalized == "PANIC" {
			return nil, errors.New(m.Message)
		}
	}
	return message, err
}

func (c *Conn) fail(cause error) error {
	if c.broken == nil {
		c.broken = &Broken{plainly(cause)}
		_ = c.socket.Close()
	}
	return c.broken
}

// Sleep reports whether a notification has come since the last Sleep, and waits
// up to limit for one.
func (c *Conn) Sleep(limit time.Duration) (notified bool, _ error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for !c.notified && c.overhear(limit) {
		limit = 0
	}
	notified, c.notified = c.notified, false
	return notified, c.broken
}

// overhear reports whether the server said something unasked within limit.
func (c *Conn) overhear(limit time.Duration) bool {
	if c.broken != nil {
		return false
	}
	c.socket.setPatience(limit)
	err := c.socket.verify()
	if err == nil {
		_, err = c.receive()
	}
	if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		_ = c.fail(err)
	}
	return err == nil
}

// freshNews is how long an answer shows the session alive. It is less than news
// of an end would take to cross a network, and spares a busy task two system calls.
const freshNews = 100 * time.Microsecond

// Lost returns a *Broken if the server has said that the session is over, or
// the keepalives have failed. It sends nothing and does not wait for the server.
func (c *Conn) Lost() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for more := time.Since(c.answered) > freshNews; more; {
		more = c.overhear(0)
	}
	return c.broken
}

// Abandon ends the session because its state is in doubt, and returns a *Broken.
func (c *Conn) Abandon(cause error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if refused, ok := errors.AsType[*Refused](cause); ok {
		cause = errors.New(refused.Message)
	}
	return c.fail(cause)
}

// Close ends the session.
func (c *Conn) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.broken == nil {
		c.socket.setPatience(0)
		c.wire.Send(&pgproto3.Terminate{})
		_ = c.wire.Flush()
	}
	_ = c.fail(errors.New("the connection is closed"))
}

func (c *Conn) reusable() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.broken == nil && !c.busy
}
