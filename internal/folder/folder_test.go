package folder

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestANetworkFileSystemIsRefusedByName(t *testing.T) {
	require.ErrorContains(t, checkType("/mnt/locks", unix.NFS_SUPER_MAGIC), "/mnt/locks is on a network file system (NFS)")
	require.NoError(t, CheckLocal(t.TempDir()))
}

func TestFilesFollowTheFolderAndNotTheUmask(t *testing.T) {
	defer unix.Umask(unix.Umask(0))
	for _, umask := range []int{0, 0o077} {
		unix.Umask(umask)
		for folderMode, fileMode := range map[fs.FileMode]fs.FileMode{0o700: 0o600, 0o777: 0o600, 0o770 | fs.ModeSetgid: 0o660} {
			dir := filepath.Join(t.TempDir(), "space")
			require.NoError(t, Make(dir))
			requireMode(t, 0o700, dir)
			require.NoError(t, os.Chmod(dir, folderMode))
			require.NoError(t, Touch(filepath.Join(dir, "file")))
			requireMode(t, fileMode, filepath.Join(dir, "file"))
			entries, err := os.ReadDir(dir)
			require.NoError(t, err)
			require.Len(t, entries, 1)
		}
	}
}

func requireMode(t *testing.T, want fs.FileMode, path string) {
	info, err := os.Stat(path)
	require.NoError(t, err)
	require.Equal(t, want, info.Mode().Perm())
}
