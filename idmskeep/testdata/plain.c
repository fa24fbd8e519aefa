/* The plain IDMS functions and #KEEP's exits. The argument picks a part. */
#include "../../tests/testdata/check.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>

static legacylock_idms_ctrl one, two;
static char taken[8];

static void nwtxit(void) { strcat(taken, "N"); }
static void deadxit(void) { strcat(taken, "D"); }
static void error(void) { strcat(taken, "E"); }
static void abended(const char *code, const char *message, void *context) {
    CHECK(strcmp(code, "KPDL") == 0 && strstr(message, "deadlock") && !context);
    strcat(taken, "A");
}

static void begin(legacylock_idms_ctrl *ctrl) {
    CHECK(legacylock_idms_bind(ctrl, "empss01") == 0 && legacylock_idms_ready(ctrl, NULL, "shared update") == 0);
}

static int keep(const char *operation, const char *id, int *flags) {
    legacylock_keep_request request = {.current = "EMPLOYEE"};
    memcpy(request.operation, operation, strlen(operation));
    memcpy(request.longid, id, strlen(id));
    return legacylock_idms_keep_longterm(&one, &request, flags);
}

static void calls(void) {
    int32_t key = 0;
    int flags = -1;
    CHECK(legacylock_idms_commit(&one, 0) == 1877 && memcmp(one.error_status, "1877", 4) == 0);
    begin(&one);
    CHECK(legacylock_idms_current(&one, NULL, &key) == 1506 && key == 0);
    CHECK(legacylock_idms_access(&one, "OBTAIN", "EMPLOYEE", INT32_MIN, NULL) == 0);
    CHECK(memcmp(one.error_status, "0000\x80\0\0\0EMPLOYEE        EMP-REGION      ", 40) == 0);
    CHECK(legacylock_idms_access(&one, "OBTAIN", "EMPLOYEE", 7, "") == 0);
    CHECK(legacylock_idms_current(&one, "DEPT-EMPLOYEE", &key) == 0 && key == INT32_MIN);
    CHECK(legacylock_idms_current(&one, NULL, NULL) == 0 && one.dbkey[3] == 7);
    CHECK(keep("NOTIFY", "SIXTEEN-BYTE-ID!", &flags) == 0 && flags == 0);
    CHECK(legacylock_idms_access(&one, "MODIFY", "EMPLOYEE", 7, " EMP-EXPERTISE  DEPT-EMPLOYEE") == 0);
    CHECK(keep("UPGRADEEXCLUSIVE", "SIXTEEN-BYTE-ID!", &flags) == 0 && flags == LEGACYLOCK_KEEP_MODIFIED);
    CHECK(keep("TEST", "SIXTEEN-BYTE-ID!", NULL) == 0);
    CHECK(keep("TEST", "OTHER", &flags) == LEGACYLOCK_KEEP_NO_ID && flags == LEGACYLOCK_KEEP_MODIFIED);
    CHECK(legacylock_idms_commit(&one, 0) == 0 && legacylock_idms_keep_current(&one, NULL, 1) == 0);

    /* Nothing bad costs the lock. */
    CHECK(legacylock_idms_bind(NULL, "EMPSS01") == 1431 && says("ctrl is missing"));
    CHECK(legacylock_idms_bind(&two, NULL) == 1431 && legacylock_idms_bind(&two, "EMPSS01XX") == 1431);
    CHECK(legacylock_idms_ready(NULL, NULL, NULL) == 931 && legacylock_idms_current(NULL, NULL, NULL) == 1531);
    CHECK(legacylock_idms_access(NULL, "ERASE", "EMPLOYEE", 7, NULL) == 231);
    CHECK(legacylock_idms_access(&one, NULL, "EMPLOYEE", 7, NULL) == 31 && says("verb is missing"));
    CHECK(legacylock_idms_access(&one, "ERASE", NULL, 7, NULL) == 231 && says("record is missing"));
    CHECK(legacylock_idms_access(&one, "ERASE", "EMPLOYEE         ", 7, NULL) == 231);
    CHECK(legacylock_idms_keep_current(NULL, NULL, 0) == 631 && legacylock_idms_keep_longterm(&one, NULL, NULL) == 5131);
    CHECK(legacylock_idms_commit(NULL, 1) == 1831 && legacylock_idms_rollback(NULL, 0) == 1931);
    CHECK(legacylock_idms_finish(NULL) == 131);
    IDMSACCESS(&one, "ERASE", "EMPLOYEE", NULL, NULL);
    CHECK(memcmp(one.error_status, "0231", 4) == 0 && says("dbkey is missing"));
    begin(&two);
    CHECK(legacylock_idms_access(&two, "FIND", "EMPLOYEE", 7, NULL) == 329);

    CHECK(legacylock_idms_rollback(&one, 1) == 0 && legacylock_idms_current(&one, NULL, NULL) == 1506);
    CHECK(legacylock_idms_access(&one, "FIND", "EMPLOYEE", 7, NULL) == 0 && legacylock_idms_commit(&one, 1) == 0);
    CHECK(legacylock_idms_current(&one, NULL, NULL) == 1506);
    CHECK(legacylock_idms_rollback(&one, 0) == 0 && legacylock_idms_finish(&one) == 177 && legacylock_idms_finish(&two) == 0);
}

static void expect(const char *operation, const char *wait, legacylock_keep_exits exits, int register15, const char *calls) {
    legacylock_keep_request request = {.longid = "K", .current = "EMPLOYEE"};
    unsigned char register0[4] = {9, 9, 9, 9};
    memcpy(request.operation, operation, strlen(operation));
    memcpy(request.wait, wait, strlen(wait));
    taken[0] = 0;
    CHECK(legacylock_hash_keep(&request, register0, &exits) == register15);
    CHECK(strcmp(taken, calls) == 0);
    CHECK(memcmp(register0, register15 ? "\11\11\11\11" : "\0\0\0\0", 4) == 0);
}

static void exits(void) {
    const legacylock_keep_exits all = {nwtxit, deadxit, error}, last = {.error = error}, none = {0};
    /* The other run unit's shared lock makes an exclusive one a deadlock. */
    begin(&two);
    CHECK(legacylock_idms_access(&two, "FIND", "EMPLOYEE", 7, NULL) == 0);
    begin(&one);
    CHECK(legacylock_idms_access(&one, "FIND", "EMPLOYEE", 7, NULL) == 0);
    expect("NOTIFY", "", all, 0, "");
    expect("EXCLUSIVE", "NOWAIT", all, 49, "N");
    expect("EXCLUSIVE", "NOWAIT", last, 49, "E");
    expect("EXCLUSIVE", "NOWAIT", none, 49, "");
    expect("EXCLUSIVE", "NODEADLOCK", all, 1, "D");
    expect("EXCLUSIVE", "NODEADLOCK", last, 1, "E");
    expect("UPGRADEEXCLUSIVE", "WAIT", all, 1, "D");
    expect("LOOK", "", all, 31, "E");
    expect("TEST", "", (legacylock_keep_exits){(void (*)(void))0x2020202020202020, NULL, error}, 31, "E");
    expect("TEST", "", (legacylock_keep_exits){.error = (void (*)(void))1}, 31, "");
    CHECK(legacylock_hash_keep(NULL, taken, NULL) == 31 && says("request is missing"));
    CHECK(legacylock_hash_keep(&(legacylock_keep_request){.operation = "RELEASE", .longid = "K"}, NULL, NULL) == 31);
    expect("TEST", "", all, 0, "");
    /* ERROR does not stand in for DEADXIT under WAIT. */
    legacylock_on_abend(abended, NULL);
    expect("EXCLUSIVE", "WAIT", last, 51, "AE");
    expect("TEST", "", all, 21, "E");
    CHECK(legacylock_idms_finish(&one) == 177);
}

static void forked(void) {
    static const char *const verbs[] = {"FIND",    "obtain",     "GET",    "STORE", "MODIFY",
                                        "CONNECT", "DISCONNECT", "PREFIX", "ERASE", "Erase-Logical ", "FINDS"};
    int major[11], status;
    for (int i = 0; i < 11; i++)
        major[i] = legacylock_idms_access(&one, verbs[i], "EMPLOYEE", 7, NULL) / 100;
    begin(&one);
    if (fork() == 0) {
        for (int i = 0; i < 11; i++)
            CHECK(legacylock_idms_access(&one, verbs[i], "EMPLOYEE", 7, NULL) == 100 * major[i] + 51);
        CHECK(legacylock_idms_bind(&two, "EMPSS01") == 1451 && legacylock_idms_ready(&one, NULL, NULL) == 951);
        CHECK(legacylock_idms_current(&one, NULL, NULL) == 1551 && legacylock_idms_keep_current(&one, NULL, 0) == 651);
        CHECK(legacylock_idms_commit(&one, 0) == 1851 && legacylock_idms_rollback(&one, 0) == 1951);
        CHECK(legacylock_idms_finish(&one) == 151 && memcmp(one.error_status, "0151", 4) == 0);
        CHECK(keep("RELEASE", "ALL", NULL) == 5159 && memcmp(one.error_status, "5159", 4) == 0 && says("forked"));
        expect("TEST", "", (legacylock_keep_exits){nwtxit, deadxit, error}, 59, "E");
        _exit(0);
    }
    CHECK(wait(&status) > 0 && status == 0 && legacylock_idms_finish(&one) == 0);
}

static void full(void) {
    int status, stored = 0;
    begin(&one);
    CHECK(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && setrlimit(RLIMIT_FSIZE, &(struct rlimit){0, 0}) == 0);
    while ((status = legacylock_idms_access(&one, "STORE", "EMPLOYEE", stored, NULL)) == 0)
        stored++;
    CHECK(status == 1272 && says("no room"));
    CHECK(keep("NOTIFY", "W", NULL) == LEGACYLOCK_KEEP_NO_STORAGE);
    int32_t key;
    CHECK(legacylock_idms_current(&one, NULL, &key) == 0 && key == stored - 1);
    CHECK(legacylock_idms_commit(&one, 0) == 0 && legacylock_idms_access(&one, "STORE", "EMPLOYEE", stored, NULL) == 0);
}

static void damaged(void) {
    begin(&one);
    CHECK(truncate("space/locks", 0) == 0);
    CHECK(keep("RELEASE", "ALL", NULL) == LEGACYLOCK_KEEP_FAILURE && says("cut short"));
    CHECK(legacylock_idms_access(&one, "FIND", "EMPLOYEE", 7, NULL) == 351);
}

static void walk(void) {
    begin(&one);
    for (int i = 0; i < 1000000; i++)
        CHECK(legacylock_idms_access(&one, "obtain", "Employee", i, i % 3 ? NULL : "EMP-EXPERTISE") == 0);
}

int main(int argc, char **argv) {
    const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {{"calls", calls}, {"exits", exits}, {"forked", forked}, {"full", full}, {"damaged", damaged}, {"walk", walk}};
    for (size_t i = 0; argc == 2 && i < sizeof parts / sizeof *parts; i++) {
        if (strcmp(argv[1], parts[i].name) == 0) {
            parts[i].run();
            return 0;
        }
    }
    return 2;
}
