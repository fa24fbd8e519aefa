package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/settings"
)

type initVerb struct {
	Dir   string `arg:"" help:"The folder: new, empty, or already shared with the group."`
	Group string `required:"" placeholder:"G" help:"The group, by name or number."`
}

func (v *initVerb) Help() string {
	return `The group's members can lock against each other there, and share the KSAM files that are built there, whatever their
umask. Other accounts can neither read nor write. A space for one account needs no init: it is made on first use.`
}

// sharedMode makes each new file the group's, and keeps everyone else out.
const sharedMode = unix.S_ISGID | 0o770

func (v *initVerb) Run() error {
	if v.Dir == "" {
		return exitError{exitUsage, errors.New("the folder's name is empty")}
	}
	// The folder is the space, whichever one the environment names.
	s, err := settings.Read(func(name string) string { return map[string]string{"LEGACYLOCK_DIR": v.Dir}[name] })
	if err != nil {
		return err
	}
	gid, err := groupID(v.Group)
	if err != nil {
		return err
	}
	unix.Umask(0o022) // the group must be able to pass through the folders above
	if err := os.MkdirAll(filepath.Dir(s.Dir), 0o755); err != nil {
		return err
	}
	err = os.Mkdir(s.Dir, 0o700)
	made := err == nil
	if made || errors.Is(err, fs.ErrExist) {
		err = v.share(s.Dir, gid)
	}
	var b *backend.Backend
	if err == nil {
		b, err = backend.Create(s)
	}
	if err != nil {
		if made {
			_ = os.Remove(s.Dir)
		}
		return err
	}
	if closed := closedAncestor(s.Dir, gid); closed != "" {
		fmt.Fprintln(os.Stderr, resource.Printable(fmt.Sprintf("legacylock: warning: group %s cannot pass through %s; chmod it, or choose another place", v.Group, closed)))
	}
	_, err = fmt.Println(resource.Printable(fmt.Sprintf("group %s shares the lock space %s; set LEGACYLOCK_DIR to that in every job", v.Group, s.Dir)))
	return errors.Join(err, b.Close())
}

func groupID(name string) (uint32, error) {
	number := name
	if group, err := user.LookupGroup(name); err == nil {
		number = group.Gid
	}
	// The highest number tells chown to change nothing.
	gid, err := strconv.ParseUint(number, 10, 32)
	if err != nil || gid == 1<<32-1 {
		return 0, fmt.Errorf("there is no group %q; make it with groupadd", name)
	}
	return uint32(gid), nil
}

// share changes only an empty folder, so that a slip cannot give away /home or close /tmp.
func (v *initVerb) share(path string, gid uint32) error {
	dir, err := os.OpenFile(path, os.O_RDONLY|unix.O_DIRECTORY, 0)
	if err != nil {
		return err
	}
	defer dir.Close()
	shared := func() bool {
		var stat unix.Stat_t
		return unix.Fstat(int(dir.Fd()), &stat) == nil && stat.Gid == gid && stat.Mode&^unix.S_IFMT == sharedMode
	}
	if shared() {
		return nil
	}
	if names, _ := dir.Readdirnames(1); len(names) > 0 {
		return fmt.Errorf("%s has files in it, and is not shared with group %s; name a new or empty folder", path, v.Group)
	}
	if err = unix.Fchown(int(dir.Fd()), -1, int(gid)); err == nil {
		err = unix.Fchmod(int(dir.Fd()), sharedMode)
	}
	// The kernel drops the set-group-id bit in silence for an account that is not a member.
	if err == nil && !shared() {
		err = unix.EPERM
	}
	if err != nil {
		return fmt.Errorf("cannot give %s to group %s: %w; run this as root, or as a member who owns the folder", path, v.Group, err)
	}
	return nil
}

// closedAncestor returns a folder above dir whose mode keeps the group out, if there is one.
func closedAncestor(dir string, gid uint32) string {
	for dir != "/" {
		dir = filepath.Dir(dir)
		info, err := os.Stat(dir)
		if err != nil {
			continue
		}
		search := fs.FileMode(0o001)
		if info.Sys().(*syscall.Stat_t).Gid == gid {
			search = 0o010
		}
		if info.Mode()&search == 0 {
			return dir
		}
	}
	return ""
}
