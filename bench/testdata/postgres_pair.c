/* An uncontended ENQ and DEQ beside PostgreSQL's own advisory lock and unlock,
 * prepared, through libpq to the same address. */
#define _GNU_SOURCE
#include <legacylock.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <postgresql/libpq-fe.h>
#include <sys/socket.h>

#include "timing.h"

enum { NAMES = 1024, NAME_SIZE = 16 };
static char names[NAMES][NAME_SIZE + 1];
static PGconn *peer;

static void ours(long i) {
    MUST(legacylock_enq(names[i % NAMES], NAME_SIZE, 0) == 0 && legacylock_deq(names[i % NAMES], NAME_SIZE, 0) == 0);
}

static void call(const char *statement, const char *key) {
    PGresult *result = PQexecPrepared(peer, statement, 1, &key, NULL, NULL, 0);
    MUST(PQresultStatus(result) == PGRES_TUPLES_OK);
    PQclear(result);
}

static void advisory(long i) {
    call("lock", names[i % NAMES]);
    call("unlock", names[i % NAMES]);
}

/* The kernel's count of the segments with data that this process has sent. */
static double segments_sent(void) {
    double total = 0;
    for (int fd = 0; fd < 64; fd++) {
        struct tcp_info info;
        socklen_t size = sizeof info;
        if (getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &size) == 0)
            total += info.tcpi_data_segs_out;
    }
    return total;
}

int main(void) {
    for (int i = 0; i < NAMES; i++)
        snprintf(names[i], sizeof names[i], "%016d", i);
    ours(0);
    double before = segments_sent();
    for (long i = 0; i < NAMES; i++)
        ours(i);
    printf("trips %f\n", (segments_sent() - before) / NAMES / 2);

    peer = PQconnectdb(getenv("LEGACYLOCK_POSTGRES"));
    MUST(PQstatus(peer) == CONNECTION_OK);
    PQclear(PQprepare(peer, "lock", "select pg_advisory_lock($1::bigint)", 1, NULL));
    PQclear(PQprepare(peer, "unlock", "select pg_advisory_unlock($1::bigint)", 1, NULL));
    /* The turns are of about equal length, or the shorter would more often miss a slow spell. */
    struct contender contenders[] = {{"ours", ours, NAMES, 0}, {"advisory", advisory, 3 * NAMES, 0}};
    race(contenders, 2);
    return 0;
}
