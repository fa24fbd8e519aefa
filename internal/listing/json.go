package listing

import (
	"bufio"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

// Scripts are written against these fields: add to them, and change none.
type jsonParty struct {
	// Task is a string because not every reader of JSON keeps 64 bits.
	Task     lock.TaskID `json:"task,omitempty,string"`
	Program  string      `json:"program,omitempty"`
	Host     string      `json:"host,omitempty"`
	Process  int         `json:"pid,omitempty"`
	Terminal string      `json:"terminal,omitempty"`
}

type jsonBlocker struct {
	jsonParty
	State      string `json:"state"`
	Mode       string `json:"mode"`
	LongtermID string `json:"longterm_id,omitempty"`
}

type jsonEntry struct {
	System   string `json:"system"`
	Resource string `json:"resource"`
	Key      string `json:"key"`
	jsonBlocker
	Since     string        `json:"since"`
	Age       int64         `json:"age_seconds"`
	BlockedBy []jsonBlocker `json:"blocked_by,omitzero"`
}

func claimJSON(e *lock.Entry) jsonBlocker {
	p := &e.Party
	party := jsonParty{p.Task, resource.Printable(p.Program), resource.Printable(p.Host), p.Process, resource.Printable(p.Terminal.String())}
	return jsonBlocker{party, stateOf(e), e.Claim.Mode.String(), resource.Printable(e.KeepID)}
}

// WriteJSON writes one object, with each entry once and on a line of its own.
func (l *Listing) WriteJSON(w io.Writer) error {
	out := bufio.NewWriterSize(w, 64<<10)
	_, _ = fmt.Fprintf(out, `{"time":"%s","locks":[`, l.now.UTC().Format(time.RFC3339))
	separator := "\n"
	write := func(e *lock.Entry, blockers []*node) error {
		entry := jsonEntry{
			System: resource.System(e.Resource.Kind), Resource: resource.Describe(&e.Resource),
			Key:         hex.EncodeToString(append([]byte{byte(e.Resource.Kind)}, e.Resource.Name...)),
			jsonBlocker: claimJSON(e), Since: e.Since.UTC().Format(time.RFC3339), Age: int64(Age(e, l.now) / time.Second),
		}
		if e.Claim.Waiting() {
			entry.BlockedBy = make([]jsonBlocker, len(blockers))
			for i, blocker := range blockers {
				entry.BlockedBy[i] = claimJSON(&blocker.Entry)
			}
		}
		text, err := json.Marshal(&entry)
		if err == nil {
			_, _ = out.WriteString(separator)
			_, err = out.Write(text)
		}
		separator = ",\n"
		return err
	}
	for _, n := range l.contended {
		if err := write(&n.Entry, n.blockers); err != nil {
			return err
		}
	}
	for e := range l.uncontended(l.quiet.ordered) {
		if err := write(e, nil); err != nil {
			return err
		}
	}
	_, _ = out.WriteString("\n]}\n")
	return out.Flush()
}
