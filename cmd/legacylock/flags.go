package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/settings"
)

// secondsFlag is written as the settings' limits are, or with units.
type secondsFlag time.Duration

func (s *secondsFlag) UnmarshalText(text []byte) error {
	limit, err := settings.Seconds(string(text))
	if err != nil {
		limit, err = time.ParseDuration(string(text))
	}
	if err != nil || limit < 0 || strings.TrimSpace(string(text)) == "" {
		return fmt.Errorf("%q is not a time; give seconds, such as 30 or 0.5, or use units, such as 10m or 2h", text)
	}
	*s = secondsFlag(limit)
	return nil
}

// terminalFlag refuses what lock.TerminalNamed would cut to another terminal's name.
type terminalFlag lock.Terminal

func (t *terminalFlag) UnmarshalText(text []byte) error {
	name := strings.TrimRight(string(text), " ")
	if name == "" || len(name) > lock.MaxTerminal {
		return fmt.Errorf("%q is not a terminal's name, which has 1 to %d bytes", text, lock.MaxTerminal)
	}
	*t = terminalFlag(lock.TerminalNamed(name))
	return nil
}

type taskFlag lock.TaskID

func (t *taskFlag) UnmarshalText(text []byte) error {
	id, err := strconv.ParseUint(string(text), 10, 64)
	if err != nil || id == 0 {
		return errors.New(strconv.Quote(string(text)) + ` is not a number from the TASK column of "legacylock locks"`)
	}
	*t = taskFlag(id)
	return nil
}
