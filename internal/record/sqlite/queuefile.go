package sqlite

import (
	"errors"
	"fmt"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/claim"
	"github.com/legacylock/legacylock/internal/folder"
	"github.com/legacylock/legacylock/internal/record"
)

// queueFileName is the database of a space's queues, in the space's folder.
const queueFileName = "queues.db"

var queueFormat = Format{Name: "queue store", ID: 0x4c4c5453, Version: 1} // "LLTS"

// The columns of queues are the fields of record.QueueState. An item's id is
// itemID's, so a queue's items lie together in order. originals has the data, as
// at the last syncpoint, of each item that an unsettled unit has rewritten.
const queueSchema = `
CREATE TABLE queues (
	id INTEGER PRIMARY KEY, name BLOB NOT NULL UNIQUE,
	items INTEGER NOT NULL, cursor INTEGER NOT NULL, recoverable INTEGER NOT NULL,
	unit INTEGER NOT NULL, settled INTEGER NOT NULL, deleted INTEGER NOT NULL);
CREATE INDEX unsettled ON queues (unit) WHERE unit <> 0;
CREATE TABLE items (id INTEGER PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE originals (id INTEGER PRIMARY KEY, data BLOB NOT NULL);`

// queueFile is one connection for all of a process's tasks. SQLite has one
// writer at a time anyway, and a mutex takes turns better than its retries do.
type queueFile struct {
	dir   string
	tasks int // guarded by queueFiles

	mu     sync.Mutex
	conn   *Conn
	id     inode
	gaveUp time.Time // when a wait for SQLite's lock last ran out
	folder int       // the descriptor that keeps the claim
}

var queueFiles struct {
	sync.Mutex
	byDir map[string]*queueFile
}

func openQueueFile(dir string, options Options) (*queueFile, error) {
	queueFiles.Lock()
	defer queueFiles.Unlock()
	f := queueFiles.byDir[dir]
	if f == nil {
		f = &queueFile{dir: dir}
		if err := f.open(options); err != nil {
			return nil, err
		}
		if queueFiles.byDir == nil {
			queueFiles.byDir = map[string]*queueFile{}
		}
		queueFiles.byDir[dir] = f
	}
	f.tasks++
	return f, nil
}

func (f *queueFile) open(options Options) (err error) {
	path := filepath.Join(f.dir, queueFileName)
	if err := folder.Touch(path); err != nil {
		return pathError(path, err)
	}
	// SQLite puts the log beside the file that a link leads to.
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return pathError(path, err)
	}
	if err := f.stake(target); err != nil {
		return err
	}
	if f.conn, err = Open(target, options); err != nil {
		return errors.Join(err, unix.Close(f.folder))
	}
	if err = f.conn.Ensure(queueFormat, queueSchema); err != nil {
		return errors.Join(err, f.close())
	}
	return nil
}

// stake records in the folder which file is in use under this name. A new file
// beside the log of a deleted one would be damaged by it.
func (f *queueFile) stake(path string) (err error) {
	var stat unix.Stat_t
	if err := unix.Stat(path, &stat); err != nil {
		return pathError(path, err)
	}
	if stat.Mode&unix.S_IFMT != unix.S_IFREG {
		return queueFormat.judge(path, 0, 0)
	}
	f.id = inodeOf(&stat)
	if f.folder, err = unix.Open(filepath.Dir(path), unix.O_RDONLY|unix.O_DIRECTORY|unix.O_CLOEXEC, 0); err != nil {
		return pathError(path, err)
	}
	if err = claim.Stake(f.folder, filepath.Base(path), stat.Ino); err == nil {
		return nil
	}
	_ = unix.Close(f.folder)
	if errors.Is(err, claim.ErrContested) {
		return queuesReplaced(path)
	}
	return pathError(path, err)
}

func queuesReplaced(path string) error {
	return record.Explain(record.ErrInUse,
		fmt.Sprintf("%s was deleted or replaced while programs were using it; those programs must end before any can use queues", path))
}

// use runs work with the connection to itself.
func (f *queueFile) use(work func(*Conn) error) error {
	asked := time.Now()
	f.mu.Lock()
	defer f.mu.Unlock()
	// What is written to a deleted file is lost.
	if !f.id.isAt(f.conn.path) {
		return queuesReplaced(f.conn.path)
	}
	// Tasks that line up behind a stopped process do not each wait it out in turn.
	if f.gaveUp.Sub(asked) > f.conn.options.patience()/2 {
		return stalled(f.conn.path)
	}
	err := work(f.conn)
	if errors.Is(err, record.ErrInUse) {
		f.gaveUp = time.Now()
	}
	return err
}

// sync needs no turn at the connection, so the process's other tasks go on.
func (f *queueFile) sync() error {
	if f.conn.options.SyncFull {
		return nil
	}
	return pathError(f.conn.path, syncPath(f.conn.path+walSuffix))
}

func (f *queueFile) release() error {
	queueFiles.Lock()
	defer queueFiles.Unlock()
	if f.tasks--; f.tasks > 0 {
		return nil
	}
	delete(queueFiles.byDir, f.dir)
	return f.close()
}

func (f *queueFile) close() error { return errors.Join(f.conn.Close(), unix.Close(f.folder)) }
