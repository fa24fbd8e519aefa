package tests

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/harness/scratch"
)

// deadPort reserves a loopback port on which nothing listens.
func deadPort(t *testing.T) string {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	require.NoError(t, err)
	t.Cleanup(func() { _ = unix.Close(fd) })
	require.NoError(t, unix.Bind(fd, &unix.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}))
	bound, err := unix.Getsockname(fd)
	require.NoError(t, err)
	return fmt.Sprint("127.0.0.1:", bound.(*unix.SockaddrInet4).Port)
}

// mutePort accepts connections and never says a word.
func mutePort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	return listener.Addr().String()
}

func TestPostgresThatCannotBeUsedIsAStatusAndAMessage(t *testing.T) {
	t.Parallel()
	const secret = "s3cret"
	server, dead := harness.SharedServer(t), deadPort(t)
	url := func(rest string) string { return "LEGACYLOCK_POSTGRES=postgres://" + rest }
	live := fmt.Sprint("127.0.0.1:", server.Port)
	newer, foreign := server.NewSpace(t), server.NewSpace(t)
	newer.Check()
	server.Ask(t, fmt.Sprintf(`update %s.version set version = 2; create schema %s authorization legacylock;
		set local role legacylock; create table %[2]s.version (release text)`, newer.Schema(), foreign.Schema()))
	for name, c := range map[string]struct{ variable, says string }{
		"no URL":              {"LEGACYLOCK_POSTGRES=me:" + secret + "@" + dead, "not a PostgreSQL URL"},
		"a bad port":          {url("me:" + secret + "@127.0.0.1:port/db"), "invalid port"},
		"a bad escape":        {url("me:" + secret + "%zz@" + dead + "/db"), "the form is"},
		"a bad option":        {url("me@" + dead + "/db?password=" + secret + "&sslmode=" + secret), "TLS"},
		"an @ unescaped":      {url("me:x@" + secret + "@" + dead + "/db"), "%40"},
		"a / unescaped":       {url("127.0.0.1:x/" + secret + "@" + dead + "/db"), "%2F"},
		"an & for the ?":      {url("me@" + dead + "/db&password=" + secret), "write ? before"},
		"an @ in a parameter": {url("db?user=me&password=" + secret + "@" + dead), "write ? before"},
		"server down":         {url("me:" + secret + "@" + dead + "/db"), dead + " (LEGACYLOCK_POSTGRES): connection refused"},
		"server mute":         {url("me:" + secret + "@" + mutePort(t) + "/db"), "does not answer"},
		"a wrong password":    {url("legacylock:" + secret + "@" + live + "/legacylock"), "password authentication failed"},
		"a wrong database":    {url("legacylock:" + server.Password + "@" + live + "/payroll"), `database "payroll" does not exist`},
		"no right to make":    {url("legacylock:" + server.Password + "@" + live + "/postgres"), "grant it CREATE"},
		"a newer schema":      {"LEGACYLOCK_POSTGRES_SCHEMA=" + newer.Schema(), "version 2, which is newer"},
		"a foreign schema":    {"LEGACYLOCK_POSTGRES_SCHEMA=" + foreign.Schema(), "is not legacylock's"},
		"a bad schema name":   {`LEGACYLOCK_POSTGRES_SCHEMA=a";b`, "LEGACYLOCK_POSTGRES_SCHEMA"},
		"a short timeout":     {"LEGACYLOCK_POSTGRES_TIMEOUT=9", "LEGACYLOCK_POSTGRES_TIMEOUT"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := server.NewSpace(t).With(c.variable, "LEGACYLOCK_TRACE=stderr").Actor("a")
			a.Message() // it has started
			start := time.Now()
			require.Equal(t, codes.IOErr, tryENQ(a, "R"))
			require.Less(t, time.Since(start), 10*time.Second)
			require.Contains(t, a.Message(), c.says)
			a.Exit(0)
			require.Contains(t, a.Stderr(), c.says)
			require.NotContains(t, a.Stderr(), secret)
			require.NotContains(t, a.Stderr(), server.Password)
		})
	}
}

func TestPostgresDownIsEachSystemsFailure(t *testing.T) {
	t.Parallel()
	harness.NewPostgresSpace(t).Play(`
		a: env LEGACYLOCK_POSTGRES=postgres://me@` + deadPort(t) + `/db
		a: ENQ R            -> IOERR
		a: WRITEQ Q x       -> IOERR
		a: CKOPENSHR STOCK  -> 9/175
		a: message          -> "connection refused"`)
}

func TestPostgresTriesTheNextHost(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	otherHolding(server.NewSpace(t).With("LEGACYLOCK_POSTGRES="+strings.Replace(server.URL(""), "@", "@"+deadPort(t)+",", 1)), "R")
}

func TestPostgresSchemaIsMadeOnceWhenManyStart(t *testing.T) {
	t.Parallel()
	space := harness.NewPostgresSpace(t)
	var actors []*harness.Actor
	var eibs []harness.EIB
	for range 12 {
		actors = append(actors, space.Actor("a"))
		actors[len(actors)-1].Message()
	}
	for _, a := range actors {
		eibs = append(eibs, beginENQ(a, "R", true))
	}
	outcomes := map[codes.Resp]int{}
	for n, a := range actors {
		a.Return()
		outcomes[eibs[n].Resp()]++
	}
	require.Equal(t, map[codes.Resp]int{codes.Normal: 1, codes.EnqBusy: 11}, outcomes)
	require.NoDirExists(t, space.Env["LEGACYLOCK_DIR"])
}

// The role may make no schema, has two connections, and has settings that would each break a lock.
func TestPostgresNeedsOnlyASchemaOfItsOwn(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	space := server.NewSpace(t)
	role := "humble_" + space.Schema()
	server.Ask(t, fmt.Sprintf(`create role %[1]s login connection limit 2 password 'p@ss/wörd'; create schema %s authorization %[1]s;
		alter role %[1]s set default_transaction_isolation = serializable; alter role %[1]s set search_path = public;
		alter role %[1]s set lock_timeout = 1; alter role %[1]s set idle_session_timeout = '20s'`, role, space.Schema()))
	address := fmt.Sprintf("@127.0.0.1:%d/legacylock", server.Port)
	a := otherHolding(space.With("LEGACYLOCK_POSTGRES=postgresql://"+role+":p%40ss%2Fwörd"+address), "R")

	// The host sets the password after the library is loaded, as SET ENVIRONMENT does.
	space = space.With("LEGACYLOCK_POSTGRES=postgres://" + role + address)
	b := space.With("PGPASSWORD=stale").Actor("b")
	b.Call("setenv", harness.String("PGPASSWORD"), harness.String("p@ss/wörd"), []byte("overwrite"))
	require.Equal(t, codes.EnqBusy, tryENQ(b, "R"))

	c := space.With("PGPASSWORD=p@ss/wörd").Actor("c")
	require.Equal(t, codes.NoSpace, tryENQ(c, "R"))
	require.Contains(t, c.Message(), "too many connections")
	a.Exit(0)
	require.Equal(t, codes.Normal, tryENQ(c, "R"))
}

func TestPostgresOverTLS(t *testing.T) {
	t.Parallel()
	server := harness.NewServer(t, scratch.Options{})
	public, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	require.NoError(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	require.NoError(t, err)
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	file := serversFile(t, server, "tls.pem", string(both))
	for _, setting := range []string{"ssl = on", "ssl_cert_file = '" + file + "'", "ssl_key_file = '" + file + "'"} {
		server.Ask(t, "alter system set "+setting)
	}
	server.Restart(t, "fast")
	server.NewSpace(t).With("LEGACYLOCK_POSTGRES=" + strings.Replace(server.URL(""), "disable", "verify-full&sslrootcert="+file, 1)).Play(`
		a: ENQ R  -> NORMAL
		b: ENQ R  -> waits
		c: env LEGACYLOCK_WAIT_LIMIT=0.2
		c: ENQ R  -> abend AKCS
		a: DEQ R  -> NORMAL
		b: resumes -> NORMAL`)
}

// serversFile writes a file that is private to the account that the server runs as.
func serversFile(t *testing.T, server *harness.Server, name, content string) string {
	path := filepath.Join(server.Dir, name)
	command := server.Unprivileged("sh", "-c", `umask 077; cat >"$1"`, "sh", path)
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin = strings.NewReader(content)
	require.NoError(t, cmd.Run())
	return path
}

func TestPostgresBehindAProxy(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	port, err := scratch.FreePort()
	require.NoError(t, err)
	target := fmt.Sprintf("host=127.0.0.1 port=%d dbname=legacylock", server.Port)
	config := serversFile(t, server, fmt.Sprint("pgbouncer", port), fmt.Sprintf(`[databases]
transaction = %[1]s pool_mode=transaction
statement = %[1]s pool_mode=statement
session = %[1]s pool_mode=session
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_file = %s
`, target, port, serversFile(t, server, fmt.Sprint("users", port), fmt.Sprintf("%q %q\n", scratch.Role, server.Password))))
	space := server.NewSpace(t)
	// The shell stops the proxy when the test's end of its input closes, however the test ends.
	command := server.Unprivileged("sh", "-c", `PATH=$PATH:/usr/sbin; pgbouncer "$1" 2>&1 & read -r _; kill $!`, "sh", config)
	proxy := space.Start(command[0], command[1:]...)
	defer func() {
		require.NoError(t, proxy.Stdin.Close())
		proxy.Wait()
	}()
	proxy.AwaitOutput("process up")
	through := func(pool string) string {
		return fmt.Sprintf("LEGACYLOCK_POSTGRES=postgres://legacylock:%s@127.0.0.1:%d/%s", server.Password, port, pool)
	}
	for pool, says := range map[string]string{"transaction": "a proxy is pooling transactions", "statement": "statement pooling"} {
		a := space.With(through(pool)).Actor("a")
		require.Equal(t, codes.IOErr, tryENQ(a, "R"))
		require.Contains(t, a.Message(), says)
	}
	// The proxy keeps its sessions after their clients have gone.
	space.Outlive = nil
	space.With(through("session")).Play(`
		a: ENQ R   -> NORMAL
		b: ENQ R   -> waits
		a: kill
		b: resumes -> NORMAL`)
}

func TestPostgresScratchServerGoesWithAKilledTest(t *testing.T) {
	const child = "SCRATCH_SERVER_CHILD"
	if os.Getenv(child) != "" {
		fmt.Println(harness.SharedServer(t).Dir, "started")
		_, _ = os.Stdin.Read(make([]byte, 1))
		return
	}
	t.Parallel()
	space := harness.NewSpace(t).With(child + "=yes")
	space.Dir = harness.Path(t, "tests")
	p := space.Start(os.Args[0], "-test.run=^"+t.Name()+"$")
	p.AwaitOutput(" started")
	dir, _, _ := strings.Cut(p.Stdout(), " ")
	lockFile, err := os.ReadFile(filepath.Join(dir, "data", "postmaster.pid"))
	require.NoError(t, err)
	p.Kill()
	harness.Await(t, "the server and its files are gone", func() bool {
		// The server may stay a zombie, which has no command line.
		command, _ := os.ReadFile("/proc/" + strings.Fields(string(lockFile))[0] + "/cmdline")
		_, err := os.Stat(dir)
		return os.IsNotExist(err) && !strings.Contains(string(command), dir)
	})
}
