/* A walk over 1,024 records, each made current of five currencies, beside ENQ and DEQ. */
#include <arpa/inet.h>
#include <legacylock.h>

#include "timing.h"

#define RECORDS 1024
static char names[RECORDS][17];
static legacylock_idms_ctrl idms;
static legacylock_dbms_ctrl dbms;

/* A page number and a line, as IDMS has them. */
static int32_t dbkey(long i) { return (int32_t)((75001 << 8) + i % RECORDS); }

static void plain(long i) { MUST(legacylock_idms_access(&idms, "OBTAIN", "EMPLOYEE", dbkey(i), NULL) == 0); }

static void entry(long i) {
    uint32_t key = htonl((uint32_t)dbkey(i));
    IDMSACCESS(&idms, "OBTAIN          ", "EMPLOYEE        ", &key, NULL);
    MUST(idms.error_status[2] == '0' && idms.error_status[3] == '0');
}

static void fetch(long i) {
    MUST(legacylock_dbms_access(&dbms, "FETCH", "PART", dbkey(i), NULL, NULL) == LEGACYLOCK_DBMS_SUCCESS);
}

static void pair(long i) {
    MUST(legacylock_enq(names[i % RECORDS], 16, 0) == 0 && legacylock_deq(names[i % RECORDS], 16, 0) == 0);
}

int main(void) {
    for (int i = 0; i < RECORDS; i++)
        snprintf(names[i], sizeof names[i], "EMPLOYEE%08d", i);
    MUST(legacylock_idms_bind(&idms, "EMPSS01") == 0 && legacylock_idms_ready(&idms, NULL, NULL) == 0);
    MUST(legacylock_dbms_bind(&dbms, "PARTSS1") & legacylock_dbms_ready(&dbms, NULL, NULL, 0) & 1);
    struct contender all[] = {
        {"plain", plain, 50000, 0}, {"entry", entry, 50000, 0}, {"dbms", fetch, 50000, 0}, {"pair", pair, 50000, 0}};
    race(all, sizeof all / sizeof *all);
    return 0;
}
