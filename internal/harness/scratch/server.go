// Package scratch runs a PostgreSQL server for a test or a benchmark. The server
// and its files go when the process that started it does, however that ends.
package scratch

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"
)

// Role is the name of the role that programs log in as, and of the database that
// it owns. It is no superuser.
const Role = "legacylock"

// Options says how a server differs from the usual one, which listens on the
// loopback address and does not sync its files.
type Options struct {
	// Cache is a folder where a fresh cluster is kept for next time.
	Cache string
	// Settings are lines of postgresql.conf.
	Settings []string
}

// Server is a running server.
type Server struct {
	// Dir holds the cluster, the log and the superuser's socket.
	Dir      string
	Port     int
	Password string

	tools  *tools
	leash  io.Closer
	keeper *exec.Cmd
}

// Start makes a cluster and starts its server.
func Start(options Options) (_ *Server, err error) {
	s := &Server{Password: rand.Text()}
	if s.tools, err = findTools(); err != nil {
		return nil, err
	}
	if s.Dir, err = os.MkdirTemp("", "legacylock-postgres-"); err != nil {
		return nil, err
	}
	if err = s.startKeeper(); err != nil {
		return nil, errors.Join(err, os.RemoveAll(s.Dir))
	}
	if err = s.makeCluster(options.Cache); err == nil {
		err = s.listen(options.Settings)
	}
	if err == nil {
		// An MD5 password costs a login microseconds, where SCRAM costs milliseconds.
		_, err = s.Admin(fmt.Sprintf(`set password_encryption = md5; alter role %s password '%s'`, Role, s.Password))
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Server) data() string { return filepath.Join(s.Dir, "data") }

// startKeeper leaves a shell, outside this process's group, that waits for a
// pipe from this process to close and then clears everything away.
func (s *Server) startKeeper() (err error) {
	const script = `dir=$1; shift; read -r _; "$@" || { sleep 1; "$@"; }; rm -rf "$dir"`
	stop := s.tools.command("pg_ctl", "stop", "-D", s.data(), "-m", "immediate")
	s.keeper = exec.Command("sh", append([]string{"-c", script, "sh", s.Dir}, stop...)...)
	s.keeper.Dir, s.keeper.SysProcAttr = "/", &syscall.SysProcAttr{Setsid: true}
	if s.leash, err = s.keeper.StdinPipe(); err != nil {
		return err
	}
	return s.keeper.Start()
}

// listen starts the server on a free port. Someone else may take the port first, so it tries a few.
func (s *Server) listen(settings []string) (err error) {
	const rules = "local all all trust\nhost all all samenet md5\n"
	if err := os.WriteFile(filepath.Join(s.data(), "pg_hba.conf"), []byte(rules), 0o600); err != nil {
		return err
	}
	for range 3 {
		if s.Port, err = FreePort(); err != nil {
			return err
		}
		lines := append([]string{
			"listen_addresses = '127.0.0.1'", fmt.Sprint("port = ", s.Port), fmt.Sprintf("unix_socket_directories = '%s'", s.Dir),
			"max_connections = 300", "shared_buffers = 32MB", "fsync = off", "full_page_writes = off", "max_wal_size = 256MB",
			// Nothing is left in /dev/shm if the server is killed.
			"dynamic_shared_memory_type = mmap",
		}, settings...)
		if err := os.WriteFile(filepath.Join(s.data(), "postgresql.conf"), []byte(strings.Join(lines, "\n")+"\n"), 0o600); err != nil {
			return err
		}
		if err = s.Resume(); err == nil {
			break
		}
	}
	return err
}

// FreePort returns a loopback port that nothing was using a moment ago.
func FreePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}

// Resume starts the server after Halt.
func (s *Server) Resume() error {
	start := s.tools.command("pg_ctl", "start", "-w", "-t", "300", "-D", s.data(), "-l", filepath.Join(s.Dir, "log"))
	if err := run(start, ""); err != nil {
		return fmt.Errorf("%w\n%s", err, s.Log())
	}
	return nil
}

// Halt stops the server. The mode is fast, or immediate for what a crash would leave.
func (s *Server) Halt(mode string) error {
	return run(s.tools.command("pg_ctl", "stop", "-w", "-t", "300", "-D", s.data(), "-m", mode), "")
}

// Close stops the server and removes its files.
func (s *Server) Close() error { return errors.Join(s.leash.Close(), s.keeper.Wait()) }

// Log returns what the server has logged.
func (s *Server) Log() string {
	text, _ := os.ReadFile(filepath.Join(s.Dir, "log"))
	return string(text)
}

// URL is how programs reach the server at host, which is the loopback address if empty.
func (s *Server) URL(host string) string {
	return fmt.Sprintf("postgres://%s:%s@%s/%[1]s?sslmode=disable", Role, s.Password, net.JoinHostPort(cmp.Or(host, "127.0.0.1"), strconv.Itoa(s.Port)))
}

// Connect logs in to the programs' database as the superuser.
func (s *Server) Connect() (*pgconn.PgConn, error) {
	return pgconn.Connect(context.Background(), fmt.Sprintf("host=%s port=%d user=postgres dbname=%s", s.Dir, s.Port, Role))
}

// Admin is Ask on a connection of its own.
func (s *Server) Admin(sql string) (string, error) {
	conn, err := s.Connect()
	if err != nil {
		return "", err
	}
	defer conn.Close(context.Background())
	return Ask(conn, sql)
}

// Ask runs statements, and returns the last one's first value, if it has one.
func Ask(conn *pgconn.PgConn, sql string) (string, error) {
	results, err := conn.Exec(context.Background(), sql).ReadAll()
	if err != nil || len(results) == 0 || len(results[len(results)-1].Rows) == 0 {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}
