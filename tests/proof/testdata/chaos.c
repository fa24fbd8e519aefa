/* Takes locks of all five systems at random until it is killed or told to finish.
 * It exits with an error if it ever shares what it should hold alone, or finds an
 * acknowledged write missing. Usage: chaos SEED */
#include "../../testdata/check.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>

/* What the locks guard. IDMS, DBMS and KEEP LONGTERM lock the same records. */
enum { ENQS = 0, RECORDS = 2, SEGMENTS = 4, FILE_LOCK = 6, QUEUE, THINGS };

/* The test reads the first two words. */
static struct {
    _Atomic long rounds, finish, deadlocks, version[THINGS], acknowledged[THINGS];
} *board;

struct hold {
    int thing, exclusive, file;
    long value;
    legacylock_idms_ctrl idms;
    legacylock_dbms_ctrl dbms;
    legacylock_dli_pcb pcb;
};

static int abended;

static void note_abend(const char *code, const char *message, void *context) {
    (void)code, (void)context;
    CHECK(strstr(message, "deadlock"));
    abended = 1;
}

/* Whether a request was granted. The only other outcome that is allowed is a deadlock. */
static int got(int status, int success, int deadlock) {
    CHECK(status == success || status == deadlock || abended);
    return status == success;
}

static void acknowledge(const struct hold *h) {
    _Atomic long *known = &board->acknowledged[h->thing];
    for (long old = *known; old < h->value && !__atomic_compare_exchange_n((long *)known, &old, h->value, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);)
        ;
}

static int enq_lock(struct hold *h) {
    h->exclusive = 1;
    return got(legacylock_enq(&h->thing, sizeof h->thing, LEGACYLOCK_LIFETIME_TASK), 0, 0);
}
static void enq_unlock(struct hold *h) { CHECK(legacylock_deq(&h->thing, sizeof h->thing, 0) == 0); }

static int idms_lock(struct hold *h) {
    CHECK(legacylock_idms_bind(&h->idms, "PROOF") == 0 && legacylock_idms_ready(&h->idms, "REGION", "SHARED UPDATE") == 0);
    return got(legacylock_idms_access(&h->idms, "OBTAIN", "ITEM", h->thing, NULL), 0, 329) &&
           (!h->exclusive || got(legacylock_idms_access(&h->idms, "MODIFY", "ITEM", h->thing, NULL), 0, 829));
}
static void idms_unlock(struct hold *h) { CHECK(legacylock_idms_finish(&h->idms) == 0); }

static void release_longterm(void) {
    CHECK(legacylock_idms_keep_longterm(&(legacylock_idms_ctrl){0}, &(legacylock_keep_request){.operation = "RELEASE", .longid = "ALL"}, NULL) == 0);
}

static int keep_lock(struct hold *h) {
    legacylock_keep_request request = {"SHARE", "ID", "ITEM", "", "WAIT"};
    if (h->exclusive)
        strcpy(request.operation, "EXCLUSIVE");
    if (!idms_lock(h) || !got(legacylock_idms_keep_longterm(&h->idms, &request, NULL), 0, 0))
        return 0;
    idms_unlock(h);
    return 1;
}
static void keep_unlock(struct hold *h) { (void)h, release_longterm(); }

static int dbms_lock(struct hold *h) {
    legacylock_dbms_bind(&h->dbms, "PROOF");
    CHECK(legacylock_dbms_ready(&h->dbms, "REGION", "CONCURRENT UPDATE", 1) == LEGACYLOCK_DBMS_SUCCESS);
    return got(legacylock_dbms_access(&h->dbms, h->exclusive ? "FIND FOR UPDATE" : "FIND", "ITEM", h->thing, NULL, NULL),
               LEGACYLOCK_DBMS_SUCCESS, LEGACYLOCK_DBMS_DEADLOCK);
}
static void dbms_unlock(struct hold *h) { CHECK(legacylock_dbms_commit(&h->dbms, 0) == LEGACYLOCK_DBMS_SUCCESS); }

static int dli_lock(struct hold *h) {
    memcpy(&h->pcb, h->exclusive ? "PROOF       A   " : "PROOF       G   ", sizeof h->pcb);
    CHECK(legacylock_dli_schedule(&h->pcb, "HDAM", NULL) == 0);
    return got(legacylock_dli_access("GU", &h->pcb, &(legacylock_dli_level){"ROOT", &h->thing, sizeof h->thing}, 1, 0), 0, 0);
}
static void dli_unlock(struct hold *h) { CHECK(legacylock_dli_term(&h->pcb) == 0); }

static int ksam_lock(struct hold *h) {
    char record[17] = {0};
    h->exclusive = 1;
    CHECK(legacylock_ksam_open_shared("COUNTER", LEGACYLOCK_KSAM_BOTH, LEGACYLOCK_KSAM_RANDOM, &h->file) == 0);
    if (!got(legacylock_ksam_lock(h->file, 1), 0, LEGACYLOCK_KSAM_DEADLOCK))
        return 0;
    CHECK(legacylock_ksam_read_by_key(h->file, record, 16, "K", 1, 0) == 0);
    CHECK((h->value = atol(record + 1)) >= board->acknowledged[h->thing]);
    return 1;
}
static void ksam_unlock(struct hold *h) {
    char record[32];
    snprintf(record, sizeof record, "K%015ld", ++h->value);
    CHECK(legacylock_ksam_rewrite(h->file, record, 16) == 0);
    acknowledge(h);
    CHECK(legacylock_ksam_unlock(h->file) == 0 && legacylock_ksam_close(h->file) == 0);
}

static long item(int number) {
    long value;
    CHECK(legacylock_readq("COUNTER", &value, &(size_t){sizeof value}, number, NULL) == 0);
    return value;
}

/* Items 1 and 2 are equal at every syncpoint. Writing item 3 enqueues. */
static int queue_lock(struct hold *h) {
    h->exclusive = 1;
    if (!got(legacylock_rewriteq("COUNTER", "x", 1, 3), 0, 0))
        return 0;
    CHECK((h->value = item(1)) == item(2) && h->value++ >= board->acknowledged[h->thing]);
    CHECK(legacylock_rewriteq("COUNTER", &h->value, sizeof h->value, 1) == 0);
    return 1;
}
static void queue_unlock(struct hold *h) {
    CHECK(legacylock_rewriteq("COUNTER", &h->value, sizeof h->value, 2) == 0 && legacylock_syncpoint() == 0);
    acknowledge(h);
}

static const struct way {
    int (*lock)(struct hold *);
    void (*unlock)(struct hold *);
    int first, count;
    /* Two ways of one family end together, so they are not nested. */
    char family;
} ways[] = {
    {enq_lock, enq_unlock, ENQS, 2, 0},       {idms_lock, idms_unlock, RECORDS, 2, 0},    {keep_lock, keep_unlock, RECORDS, 2, 'k'},
    {dbms_lock, dbms_unlock, RECORDS, 2, 0},  {ksam_lock, ksam_unlock, FILE_LOCK, 1, 0},  {dli_lock, dli_unlock, SEGMENTS, 2, 'u'},
    {queue_lock, queue_unlock, QUEUE, 1, 'u'},
};

/* Holds one thing, and perhaps another inside it. Returns 0 after a deadlock. */
static int visit(const struct way *outer, int outer_thing) {
    static struct hold holds[2];
    struct hold *h = &holds[outer != NULL];
    const struct way *way = &ways[rand() % (int)(sizeof ways / sizeof *ways)];
    h->thing = way->first + rand() % way->count;
    h->exclusive = rand() % 2;
    if (outer && (h->thing == outer_thing || (way->family && way->family == outer->family)))
        return 1;
    if (!way->lock(h))
        return 0;
    /* An exclusive holder moves the version, so anyone who overlaps with one sees it move. */
    _Atomic long *version = &board->version[h->thing];
    long mine = h->exclusive ? ++*version : *version;
    if (!outer && rand() % 2 && !visit(way, h->thing))
        return 0;
    sched_yield();
    CHECK((h->exclusive ? (*version)++ : *version) == mine);
    way->unlock(h);
    return 1;
}

int main(int argc, char **argv) {
    int fd = open("board", O_RDWR);
    CHECK(argc == 2 && fd >= 0);
    CHECK((board = mmap(NULL, sizeof *board, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0)) != MAP_FAILED);
    pid_t test = getppid();
    srand((unsigned)atoi(argv[1]));
    legacylock_on_abend(note_abend, NULL);
    /* The last process on this terminal may have been killed with a longterm lock. */
    for (release_longterm(); !board->finish && getppid() == test; board->rounds++) {
        abended = 0;
        if (!visit(NULL, 0)) {
            board->deadlocks++;
            release_longterm();
            CHECK(legacylock_syncpoint_rollback() == 0 && legacylock_end_task() == 0);
        }
    }
    return 0;
}
