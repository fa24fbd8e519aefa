package sqlite

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/claim"
	"github.com/legacylock/legacylock/internal/folder"
	"github.com/legacylock/legacylock/internal/record"
)

// Files is the store in which a file's name is a path.
type Files struct {
	space   uint64
	options Options
}

var _ record.Store = (*Files)(nil)

// NewFiles returns the store for a task of the lock space with this ID.
func NewFiles(space uint64, options Options) *Files { return &Files{space, options} }

// Find follows links of both kinds.
func (s *Files) Find(name string) (record.Identity, error) {
	var stat unix.Stat_t
	path, err := resolve(name)
	if err == nil {
		err = unix.Stat(path, &stat)
	}
	switch kind := stat.Mode & unix.S_IFMT; {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, unix.ENOTDIR), kind == unix.S_IFDIR:
		return record.Identity{}, fmt.Errorf("%s: %w", name, record.ErrNoFile)
	case err != nil:
		return record.Identity{}, pathError(name, err)
	case kind != unix.S_IFREG:
		return record.Identity{}, ksamFormat.judge(name, 0, 0)
	}
	id := inodeOf(&stat)
	if stat.Nlink > 1 {
		if home := string(attribute(path, homeAttribute)); id.isAt(home) {
			path = home
		}
	}
	return record.Identity{ID: id[:], Label: filepath.Base(path), Name: path}, nil
}

// resolve returns an absolute path with no symbolic links. It does not clean the
// name first, because a ".." after a link leads elsewhere.
func resolve(name string) (string, error) {
	if !filepath.IsAbs(name) {
		dir, err := unix.Getwd()
		if err != nil {
			return "", err
		}
		name = dir + "/" + name
	}
	return filepath.EvalSymlinks(name)
}

// SQLite names a log after the path that it was given, so all hard links must
// lead to one path. The file carries that path in this attribute. Where it
// cannot, the guard refuses a second name.
const homeAttribute = "user.legacylock.home"

// Open refuses a file that is not a whole KSAM file, and leaves it as it is.
func (s *Files) Open(identity record.Identity, write bool) (record.File, error) {
	if err := folder.CheckLocal(filepath.Dir(identity.Name)); err != nil {
		return nil, err
	}
	g, err := s.guard(identity)
	if err != nil {
		return nil, err
	}
	f := &file{guard: g, options: s.options}
	if err = f.open(write); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	setAttribute(g.path, homeAttribute, []byte(g.path))
	g.markLog()
	return f, nil
}

// Create makes the file under another name first, so that nobody sees half of one.
func (s *Files) Create(name string, layout record.Layout, replacing *record.Identity) (err error) {
	var path string
	if replacing != nil {
		g, err := s.guard(*replacing)
		if err != nil {
			return err
		}
		defer func() { _ = g.release() }()
		path = g.path
	} else {
		dir, base := filepath.Split(name)
		if path, err = resolve(dir + "."); err != nil {
			return pathError(dir, err)
		}
		path = filepath.Join(path, base)
	}
	if err := folder.CheckLocal(filepath.Dir(path)); err != nil {
		return err
	}
	draft := filepath.Join(filepath.Dir(path), fmt.Sprintf(".new-%x", rand.Uint64()))
	defer func() { _ = removeAll(draft, "", "-journal", walSuffix, shmSuffix) }()
	if err := makeEmpty(draft, path); err != nil {
		return pathError(path, err)
	}
	if err := s.format(draft, layout); errors.Is(err, record.ErrNoSpace) {
		return pathError(path, unix.ENOSPC)
	} else if err != nil {
		return err
	}
	setAttribute(draft, homeAttribute, []byte(path))
	return publish(draft, path, replacing != nil)
}

// makeEmpty makes a file with the permissions of the one at path, if there is
// one. Otherwise the umask decides, except that a group's folder is shared.
func makeEmpty(draft, path string) error {
	file, err := os.OpenFile(draft, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer file.Close()
	var old unix.Stat_t
	if unix.Stat(path, &old) == nil {
		// Only root can keep the owner.
		_, _ = file.Chown(-1, int(old.Gid)), file.Chown(int(old.Uid), -1)
		return file.Chmod(fs.FileMode(old.Mode).Perm() | 0o600)
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	least, err := folder.FileMode(filepath.Dir(path))
	if err != nil {
		return err
	}
	return file.Chmod(info.Mode() | least)
}

func (s *Files) format(path string, layout record.Layout) error {
	c, err := Open(path, s.options)
	if err != nil {
		return err
	}
	if err = c.Script(fmt.Sprint("PRAGMA page_size = ", pageSizeFor(layout))); err == nil {
		err = c.Ensure(ksamFormat, schema(layout))
	}
	if err == nil {
		// The log keeps the draft's name, so all must be in the database.
		err = c.Script(foldLog)
	}
	return errors.Join(err, c.Close())
}

func publish(draft, path string, replace bool) error {
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		return pathError(path, err)
	}
	defer dir.Close()
	// The claim keeps one build from removing the log of a file that another has just made.
	if err := claim.Stake(int(dir.Fd()), "build "+filepath.Base(path), rand.Uint64()); errors.Is(err, claim.ErrContested) {
		return fmt.Errorf("%s is %w: another process is building it", path, record.ErrInUse)
	} else if err != nil {
		return pathError(path, err)
	}
	if _, err := os.Lstat(path); err == nil && !replace {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			return fmt.Errorf("%s exists and is not a plain file; choose another name", path)
		}
		return fmt.Errorf("%s: %w", path, record.ErrExists)
	}
	// SQLite would apply an earlier file's log to this one.
	if err := removeAll(path, walSuffix, shmSuffix); err != nil {
		return pathError(path, err)
	}
	if replace {
		err = os.Rename(draft, path)
	} else if err = unix.Renameat2(unix.AT_FDCWD, draft, unix.AT_FDCWD, path, unix.RENAME_NOREPLACE); errors.Is(err, unix.EINVAL) {
		err = os.Link(draft, path)
	}
	return pathError(path, errors.Join(err, dir.Sync()))
}

func removeAll(path string, suffixes ...string) (errs error) {
	for _, suffix := range suffixes {
		if err := os.Remove(path + suffix); !errors.Is(err, fs.ErrNotExist) {
			errs = errors.Join(errs, err)
		}
	}
	return errs
}
