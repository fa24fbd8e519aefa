// Package folder makes a space's folder and the files in it. The folder's
// permissions are the access control: its files are private, or a group's if
// it is set-group-id, whatever the umask.
package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// networkTypes are the file systems on which two hosts could each map a file
// and see different bytes.
var networkTypes = map[uint32]string{
	unix.NFS_SUPER_MAGIC:   "NFS",
	unix.SMB_SUPER_MAGIC:   "SMB",
	unix.SMB2_SUPER_MAGIC:  "SMB",
	unix.CIFS_SUPER_MAGIC:  "CIFS",
	unix.CEPH_SUPER_MAGIC:  "Ceph",
	unix.AFS_SUPER_MAGIC:   "AFS",
	unix.AFS_FS_MAGIC:      "AFS",
	unix.CODA_SUPER_MAGIC:  "Coda",
	unix.V9FS_MAGIC:        "9P",
	unix.OCFS2_SUPER_MAGIC: "OCFS2",
	unix.FUSE_SUPER_MAGIC:  "FUSE",
	0x01161970:             "GFS2",
	0x0bd00bd0:             "Lustre",
	0x47504653:             "GPFS",
}

// CheckLocal refuses a folder that is on a network file system.
func CheckLocal(dir string) error {
	var stat unix.Statfs_t
	if err := unix.Statfs(dir, &stat); err != nil {
		return &fs.PathError{Op: "open", Path: dir, Err: err}
	}
	return checkType(dir, uint32(stat.Type))
}

func checkType(dir string, fsType uint32) error {
	if name, remote := networkTypes[fsType]; remote {
		return fmt.Errorf("%s is on a network file system (%s), where shared memory is not shared; choose a folder on a local disk", dir, name)
	}
	return nil
}

// Make makes dir, private, unless it exists.
func Make(dir string) error {
	return os.MkdirAll(dir, 0o700)
}

// FileMode returns the permissions for a new file in dir.
func FileMode(dir string) (fs.FileMode, error) {
	info, err := os.Stat(dir)
	switch {
	case err != nil:
		return 0, err
	case info.Mode()&fs.ModeSetgid != 0 && info.Mode()&0o020 != 0:
		return 0o660, nil
	default:
		return 0o600, nil
	}
}

// Touch makes an empty file at path unless something is there. The file has its
// permissions before it has its name, so a kill cannot leave one that the rest
// of the group may not open.
func Touch(path string) error {
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	dir := filepath.Dir(path)
	mode, err := FileMode(dir)
	if err != nil {
		return err
	}
	draft, err := os.CreateTemp(dir, ".new-")
	if err != nil {
		return &fs.PathError{Op: "create", Path: path, Err: errors.Unwrap(err)}
	}
	if err = errors.Join(draft.Chmod(mode), draft.Close()); err == nil {
		if err = os.Link(draft.Name(), path); errors.Is(err, fs.ErrExist) {
			err = nil
		}
	}
	return errors.Join(err, os.Remove(draft.Name()))
}
