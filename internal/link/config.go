package link

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/legacylock/legacylock/internal/settings"
)

const (
	// connectLimit keeps a server that does not answer from taking 10 seconds to report.
	connectLimit = 7 * time.Second

	defaultTimeout = 30 * time.Second
	leastTimeout   = 10 * time.Second
	mostTimeout    = 24 * time.Hour

	defaultSchema = "legacylock"
	maxSchemaName = 63
)

// limits says how long each side bears the other's silence.
type limits struct {
	total          time.Duration // until a vanished host's locks are free
	server, client time.Duration
	probe          time.Duration // between keepalives
}

// limitsFor divides the total. The server's clock starts again if it sends
// something into the silence, so it may wait twice its limit. The two sides
// last heard each other at most a probe apart, and the client gives up two
// probes sooner: it never believes in locks that the server has freed.
func limitsFor(total time.Duration) limits {
	probe := max(total/30, time.Second).Truncate(time.Second)
	server := (total * 2 / 5).Truncate(probe)
	return limits{total: total, server: server, client: server - 2*probe, probe: probe}
}

func variable(s *settings.Settings, name string) string {
	return strings.TrimRight(s.Getenv(name), " ")
}

func readLimits(s *settings.Settings) (limits, error) {
	const name = "LEGACYLOCK_POSTGRES_TIMEOUT"
	value := variable(s, name)
	if value == "" {
		return limitsFor(defaultTimeout), nil
	}
	total, err := settings.Seconds(value)
	if err != nil || total < leastTimeout || total > mostTimeout {
		return limits{}, fmt.Errorf("%s=%q: expected a number of seconds from %.0f to %.0f", name, value, leastTimeout.Seconds(), mostTimeout.Seconds())
	}
	return limitsFor(total), nil
}

// readSchema returns a name that needs no escaping in SQL.
func readSchema(s *settings.Settings) (string, error) {
	const name = "LEGACYLOCK_POSTGRES_SCHEMA"
	schema := cmp.Or(variable(s, name), defaultSchema)
	if len(schema) > maxSchemaName || strings.Trim(schema, "abcdefghijklmnopqrstuvwxyz0123456789_") != "" {
		return "", fmt.Errorf("%s=%q: expected up to %d small letters, digits and underscores", name, schema, maxSchemaName)
	}
	return schema, nil
}

// adoptEnvironment brings the variables that pgconn reads from Go's copy of the
// environment into line with the host's, which may have changed since the
// library was loaded.
func adoptEnvironment(getenv func(string) string) {
	const names = `PGHOST PGPORT PGDATABASE PGUSER PGPASSWORD PGPASSFILE PGAPPNAME PGCONNECT_TIMEOUT PGSSLMODE PGSSLKEY
		PGSSLCERT PGSSLCERTMODE PGSSLSNI PGSSLROOTCERT PGSSLPASSWORD PGSSLNEGOTIATION PGTARGETSESSIONATTRS PGSERVICE
		PGSERVICEFILE PGOPTIONS PGCHANNELBINDING PGREQUIREAUTH`
	for name := range strings.FieldsSeq(names) {
		switch value := getenv(name); value {
		case os.Getenv(name):
		case "":
			_ = os.Unsetenv(name)
		default:
			_ = os.Setenv(name, value)
		}
	}
}

// readURL never repeats any part of a URL that it refuses: in a malformed one
// the password may be anywhere.
func readURL(s *settings.Settings) (*pgconn.Config, error) {
	refuse := func(why string) (*pgconn.Config, error) {
		return nil, fmt.Errorf("LEGACYLOCK_POSTGRES: %s; the form is postgres://USER:PASSWORD@HOST:PORT/DATABASE", why)
	}
	rest, isURL := strings.CutPrefix(s.Postgres, "postgres://")
	if !isURL {
		rest, isURL = strings.CutPrefix(s.Postgres, "postgresql://")
	}
	if !isURL {
		return refuse("not a PostgreSQL URL")
	}
	if at := strings.LastIndexByte(rest, '@'); at >= 0 && strings.ContainsAny(rest[:at], "@/") {
		return refuse("write @ as %40 and / as %2F in a name or a password")
	}
	// A misplaced password would pass for a user, a host or a database, which messages name.
	address, _, _ := strings.Cut(rest[strings.IndexByte(rest, '@')+1:], "?")
	if user, _, _ := strings.Cut(rest[:strings.IndexByte(rest, '@')+1], ":"); strings.Contains(user+address, "password=") {
		return refuse("write ? before the parameters, and @ as %40 in them")
	}
	adoptEnvironment(s.Getenv)
	config, err := pgconn.ParseConfig(s.Postgres)
	if err != nil {
		return refuse(parseFault(err))
	}
	hosts := map[string]bool{fmt.Sprint(config.Host, ":", config.Port): true}
	for _, other := range config.Fallbacks {
		hosts[fmt.Sprint(other.Host, ":", other.Port)] = true
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectLimit / time.Duration(len(hosts))
	}
	if config.ValidateConnect == nil && len(hosts) > 1 {
		config.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsPrimary
	}
	if config.RuntimeParams["application_name"] == "" {
		config.RuntimeParams["application_name"] = ApplicationName(os.Getpid())
	}
	return config, nil
}

// ApplicationName is how the server lists a process's connections.
func ApplicationName(pid int) string { return fmt.Sprint("legacylock pid ", pid) }

// parseFault returns pgconn's own words, without the input that it quotes.
func parseFault(err error) string {
	parse, ok := errors.AsType[*pgconn.ParseConfigError](err)
	if !ok {
		return "the URL cannot be read"
	}
	if file, ok := errors.AsType[*fs.PathError](err); ok {
		return file.Error()
	}
	parse.ConnString = ""
	why := strings.TrimPrefix(parse.Error(), "cannot parse ``: ")
	if end := strings.IndexAny(why, `(:"`); end >= 0 {
		why = why[:end]
	}
	return strings.TrimSpace(why)
}
