/* The plain DBMS functions, in a parent and in a forked child. */
#include "../../tests/testdata/check.h"

#include <sys/wait.h>

#define OK LEGACYLOCK_DBMS_SUCCESS
#define BAD LEGACYLOCK_DBMS_BADPARAM

int main(void) {
    static legacylock_dbms_ctrl one, two;
    const int64_t keys[] = {INT64_MIN, 2, INT64_MAX};
    int64_t key = 0;
    int result = -1, status;

    CHECK(legacylock_dbms_rollback(&one) == LEGACYLOCK_DBMS_NOT_BOUND && one.condition[3] == LEGACYLOCK_DBMS_NOT_BOUND);
    CHECK(legacylock_dbms_bind(&one, "partss1") == OK && legacylock_dbms_bind(&two, "PARTSS1") == OK);
    CHECK(legacylock_dbms_ready(&one, "MAKE MARKET", "UPDATE CONCURRENT", 0) == OK);
    CHECK(legacylock_dbms_ready(&two, NULL, NULL, 0) == LEGACYLOCK_DBMS_AREABUSY);
    CHECK(legacylock_dbms_ready(&two, NULL, NULL, 1) == LEGACYLOCK_DBMS_DEADLOCK);
    CHECK(legacylock_dbms_ready(&two, NULL, "CONCURRENT UPDATE", 0) == OK);

    CHECK(legacylock_dbms_access(&one, "FETCH", "VENDOR", 258, NULL, NULL) == OK);
    CHECK(memcmp(&one, "\0\0\0\1\0\0\0\0\0\0\1\2VENDOR                         \0", sizeof one) == 0);
    CHECK(legacylock_dbms_access(&one, "fetch for update", "SUPPLY", 5, "PART_INFO", "REALM") == OK);
    CHECK(legacylock_dbms_current(&one, "MARKET", 0, &key) == OK && key == 258);
    CHECK(legacylock_dbms_tenant(&one, "PART_INFO", "MEMBER", &result) == OK && result == 1);
    CHECK(legacylock_dbms_tenant(&one, "VENDOR_SUPPLY", "TENANT", &result) == OK && result == 0);
    CHECK(legacylock_dbms_find_all(&one, "K", "PART", keys, 3, 0, NULL) == OK);
    CHECK(legacylock_dbms_find_all(&one, "K", "PART", NULL, 0, 1, "") == OK);
    CHECK(legacylock_dbms_keep(&one, "K", NULL, 0) == OK && legacylock_dbms_keep(&one, "L", "K", 3) == OK);
    CHECK(legacylock_dbms_current(&one, "L", 1, &key) == OK && key == INT64_MAX);
    CHECK(legacylock_dbms_find(&one, "K", 1, 1, "RECORD SET") == OK);
    CHECK(legacylock_dbms_current(&one, NULL, 0, &key) == OK && key == INT64_MIN);
    CHECK(legacylock_dbms_current(&one, "PART", 0, &key) == LEGACYLOCK_DBMS_CRTYP_NULL && key == INT64_MIN);

    /* Nothing bad costs a lock or an entry. */
    CHECK(legacylock_dbms_bind(NULL, "PARTSS1") == BAD && legacylock_dbms_bind(&one, NULL) == BAD);
    CHECK(legacylock_dbms_ready(NULL, NULL, NULL, 0) == BAD && legacylock_dbms_commit(NULL, 0) == BAD);
    CHECK(legacylock_dbms_access(&one, NULL, "PART", 1, NULL, NULL) == BAD && says("verb is missing"));
    CHECK(legacylock_dbms_access(&one, "FIND", "A_RECORD_WITH_THE_LONGEST_NAMES2", 1, NULL, NULL) == BAD && says("limit of 31"));
    CHECK(legacylock_dbms_find_all(&one, "K", "PART", NULL, 1, 0, NULL) == BAD);
    CHECK(legacylock_dbms_find_all(&one, "K", "PART", keys, SIZE_MAX / 8 + 2, 0, NULL) == BAD && says("count"));
    CHECK(legacylock_dbms_keep(&one, NULL, NULL, 0) == BAD && legacylock_dbms_tenant(&one, "PART_INFO", "OWNER", NULL) == BAD);
    CHECK(legacylock_dbms_free(&one, "K", 0) == LEGACYLOCK_DBMS_BADZERO);
    if (fork() == 0) {
        CHECK(legacylock_dbms_commit(&one, 0) == LEGACYLOCK_DBMS_FAILURE && says("forked"));
        DBMSROLLBACK(&two);
        CHECK(two.condition[3] == LEGACYLOCK_DBMS_FAILURE);
        _exit(0);
    }
    CHECK(wait(&status) > 0 && status == 0);
    CHECK(legacylock_dbms_current(&one, "K", 4, &key) == OK && key == 5);
    CHECK(legacylock_dbms_current(&one, "K", 5, NULL) == LEGACYLOCK_DBMS_END);

    /* One run unit waiting for another of its task is a deadlock, which shows what is locked. */
    CHECK(legacylock_dbms_access(&two, "FIND", "PART", INT64_MIN, NULL, NULL) == LEGACYLOCK_DBMS_DEADLOCK);
    CHECK(says("record PART -9223372036854775808 in PARTS"));
    CHECK(legacylock_dbms_commit(&one, 1) == OK && legacylock_dbms_access(&two, "FIND", "PART", INT64_MIN, NULL, NULL) == OK);
    CHECK(legacylock_dbms_access(&two, "ERASE", "PART", 2, NULL, NULL) == LEGACYLOCK_DBMS_DEADLOCK);
    CHECK(legacylock_dbms_free(&one, "K", 2) == OK && legacylock_dbms_access(&two, "ERASE", "PART", 2, NULL, NULL) == OK);
    CHECK(legacylock_dbms_free_all(&one, "K") == OK);
    CHECK(legacylock_dbms_access(&two, "ERASE", "PART", INT64_MAX, NULL, NULL) == LEGACYLOCK_DBMS_DEADLOCK);
    CHECK(legacylock_dbms_free_all(&one, NULL) == OK && legacylock_dbms_access(&two, "ERASE", "PART", INT64_MAX, NULL, NULL) == OK);
    CHECK(legacylock_dbms_commit(&one, 0) == OK && legacylock_dbms_rollback(&one) == LEGACYLOCK_DBMS_NOTIP);
    CHECK(legacylock_dbms_rollback(&two) == OK);
    return 0;
}
