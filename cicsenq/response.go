package cicsenq

import (
	"errors"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/task"
)

// Response is EIBRESP and EIBRESP2.
type Response struct {
	Resp  codes.Resp
	Resp2 int32
}

// ResponseTo returns the response that reports err.
func ResponseTo(err error) Response {
	if err == nil {
		return Response{}
	}
	response, explicit := codes.Of[Response](err)
	switch {
	case explicit:
		return response
	case errors.Is(err, codes.ErrParameter):
		return Response{Resp: codes.Invreq}
	case errors.Is(err, lock.ErrBusy):
		return Response{Resp: codes.EnqBusy}
	case errors.Is(err, lock.ErrNoStorage):
		return Response{Resp: codes.NoSpace}
	default:
		return Response{Resp: codes.IOErr}
	}
}

// LengthError is the LENGERR of ENQ and DEQ.
func LengthError(cause error) error { return codes.Fail(Response{codes.LengErr, 1}, cause) }

// Abend is EXEC CICS ABEND.
func Abend(code string) error {
	if code == "" {
		code = "????"
	}
	return &task.Abend{Code: code, Cause: errors.New("the program asked for it")}
}

func abendIfStuck(err error) error { return task.AbendIfStuck(codes.AbendCICSDeadlock, err) }
