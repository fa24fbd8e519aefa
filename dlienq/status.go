package dlienq

import (
	"errors"
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/task"
)

// StatusOf returns the PCB status that reports err.
func StatusOf(err error) codes.DLI {
	status, explicit := codes.Of[codes.DLI](err)
	switch {
	case err == nil:
		return codes.DLIOK
	case explicit:
		return status
	case errors.Is(err, codes.ErrParameter):
		return codes.DLIBadPath
	default:
		return codes.DLIFailure
	}
}

func badParameter(format string, args ...any) error { //nolint:forbidigo // fmt's own signature
	return fmt.Errorf("%w: %s", codes.ErrParameter, fmt.Sprintf(format, args...))
}

func abendIfStuck(err error) error { return task.AbendIfStuck(codes.AbendDLIDeadlock, err) }
