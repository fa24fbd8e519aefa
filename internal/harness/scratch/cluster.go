package scratch

import (
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
)

// tools is where PostgreSQL's programs are, and whom they run as.
type tools struct {
	dir string
	// account is nil unless this process is root, whom the server refuses.
	account *user.User
}

func findTools() (*tools, error) {
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if path, err := exec.LookPath("initdb"); err == nil {
		found = append(found, path)
	}
	if len(found) == 0 {
		return nil, errors.New("there is no initdb; install PostgreSQL 15 or later")
	}
	initdb, err := filepath.EvalSymlinks(found[len(found)-1])
	t := &tools{dir: filepath.Dir(initdb)}
	if err == nil && os.Geteuid() == 0 {
		t.account, err = user.Lookup("nobody")
	}
	return t, err
}

func (t *tools) command(program string, args ...string) []string {
	return t.unprivileged(append([]string{filepath.Join(t.dir, program)}, args...))
}

func (t *tools) unprivileged(command []string) []string {
	if t.account == nil {
		return command
	}
	return append([]string{"setpriv", "--reuid", t.account.Uid, "--regid", t.account.Gid, "--clear-groups"}, command...)
}

// Unprivileged returns a command that runs as the server does.
func (s *Server) Unprivileged(command ...string) []string { return s.tools.unprivileged(command) }

// Client returns a command that runs one of PostgreSQL's programs as the superuser.
func (s *Server) Client(program string, args ...string) *exec.Cmd {
	login := []string{"-h", s.Dir, "-p", fmt.Sprint(s.Port), "-U", "postgres", "-d", Role}
	return exec.Command(filepath.Join(s.tools.dir, program), append(login, args...)...)
}

func (t *tools) give(dir string) error {
	if t.account == nil {
		return nil
	}
	return run([]string{"chown", "-R", t.account.Uid + ":" + t.account.Gid, dir}, "")
}

func run(command []string, input string) error {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.Stdin = "/", strings.NewReader(input)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "PG") })
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%v: %w\n%s", command, err, out)
	}
	return nil
}

// makeCluster copies a cached cluster, which is several times quicker than initdb.
func (s *Server) makeCluster(cache string) error {
	program, err := os.Stat(filepath.Join(s.tools.dir, "postgres"))
	if err != nil {
		return err
	}
	release := crc32.ChecksumIEEE(fmt.Append(nil, s.tools.dir, program.Size(), program.ModTime().Unix(), os.Geteuid()))
	cached := filepath.Join(cache, fmt.Sprintf("postgres-%08x.tar", release))
	if _, err := os.Stat(cached); err == nil {
		return errors.Join(run([]string{"tar", "-C", s.Dir, "-xf", cached}, ""), s.tools.give(s.Dir))
	}
	if err := s.initdb(); err != nil {
		return err
	}
	partial := cached + "." + filepath.Base(s.Dir)
	if err := run([]string{"tar", "-C", s.Dir, "-cf", partial, "data"}, ""); err != nil {
		return err
	}
	return os.Rename(partial, cached)
}

func (s *Server) initdb() error {
	if err := s.tools.give(s.Dir); err != nil {
		return err
	}
	err := run(s.tools.command("initdb", "-D", s.data(), "-U", "postgres", "-E", "UTF8", "--no-locale", "--no-sync", "--wal-segsize", "2"), "")
	if err != nil {
		return err
	}
	return run(s.tools.command("postgres", "--single", "-F", "-c", "exit_on_error=on", "-D", s.data(), "postgres"),
		fmt.Sprintf("create role %[1]s login\ncreate database %[1]s owner %[1]s\n", Role))
}
