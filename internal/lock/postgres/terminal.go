package postgres

import (
	"sync"
	"time"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
)

// A killed task cannot say when it died, so a task with a terminal keeps
// promising to be seen again. The terminal's timeout runs from the promise that
// was not kept. A promise is for two beats, since a beat may wait its turn on
// the connection for one.
const (
	slowestBeat     = time.Second
	fastestBeat     = 25 * time.Millisecond
	beatsPerTimeout = 8
	beatsPerPromise = 2
)

func beatFor(timeout time.Duration) time.Duration {
	return min(max(timeout/beatsPerTimeout, fastestBeat), slowestBeat)
}

func promiseArg(beat time.Duration) link.Arg {
	return link.Big((beatsPerPromise * beat).Microseconds())
}

func (t *session) SetTerminal(terminal lock.Terminal) error {
	if terminal == t.profile.Terminal {
		return nil
	}
	if t.profile.Terminal != 0 {
		t.heartbeat.stop()
		t.heartbeat, t.profile.Terminal = nil, 0
		if err := t.insist(t.ask(`select leave_terminal($1)`, nil)); err != nil {
			return err
		}
	}
	if terminal == 0 {
		return nil
	}
	beat := beatFor(t.profile.KeepTimeout)
	err := t.ask(`select join_terminal($1, $2, $3)`, func(r *link.Row) {
		if stored := time.Duration(r.Int()) * time.Microsecond; stored > 0 {
			beat = min(beat, beatFor(stored))
		}
	}, link.Big(terminal), promiseArg(beat))
	if err == nil {
		t.profile.Terminal, t.heartbeat = terminal, startHeartbeat(t.conn, t.id, beat)
	}
	return err
}

// expire drops all that a terminal keeps, if its time has run out.
func (t *session) expire(terminal lock.Terminal) error {
	return t.ask(`select vouch($1), expire($2)`, nil, link.Big(terminal))
}

type heartbeat struct {
	beat  time.Duration
	mu    sync.Mutex
	timer *time.Timer // nil once stopped
}

func startHeartbeat(conn *link.Conn, task lock.TaskID, beat time.Duration) *heartbeat {
	h := &heartbeat{beat: beat}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.timer = time.AfterFunc(beat, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		if h.timer == nil {
			return
		}
		// The task learns of a broken connection at its next call.
		if conn.Aside(`update tasks set seen_until = clock_timestamp() + span($2) where id = $1`, link.Big(task), promiseArg(beat)) {
			h.timer.Reset(beat)
		}
	})
	return h
}

// stop returns when no beat will use the connection again.
func (h *heartbeat) stop() {
	if h == nil {
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.timer != nil {
		h.timer.Stop()
		h.timer = nil
	}
}
