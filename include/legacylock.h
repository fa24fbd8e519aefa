/*
 * legacylock: the locks of KSAM, CICS, IDMS, CODASYL DBMS and DL/I, between
 * Linux processes. This header is the manual for C and C++.
 *
 *     #include <legacylock.h>
 *
 *     if (legacylock_enq("PAYROLL", 7, 0) != LEGACYLOCK_CICS_NORMAL)
 *         fprintf(stderr, "%s\n", legacylock_message());
 *     ...
 *     legacylock_deq("PAYROLL", 7, 0);
 *
 * Link with -llegacylock. Programs lock against each other when their
 * LEGACYLOCK_DIR names the same folder; no server runs. A process that is
 * killed loses its locks at once, and one that is stopped keeps them.
 *
 * CAVEATS
 *
 * - Locks do not undo changes. If a kill or an abend must take back half-done
 *   work, keep that work in a store that has transactions.
 *
 * - A deadlock in CICS, DL/I or KEEP LONGTERM is an abend, which ends the whole
 *   process with status 16. A server installs legacylock_on_abend().
 *
 * - A task is a thread. Another thread cannot free its locks or use its files.
 *   To move work between threads, use legacylock_task_detach().
 *
 * - A child of fork() cannot use the library: each call fails at once. It does
 *   not keep its parent's locks alive. Exec in the child, or fork before the
 *   library is loaded. The same goes for a signal handler that interrupts a
 *   call: set a flag there, or end the process.
 *
 * - The library holds the Go runtime. It starts a few threads, takes about 3 GB
 *   of address space (not of memory), and cannot be unloaded. Leave ulimit -v
 *   above that.
 *
 * - Its threads outlive yours, so end the process with exit() and not by ending
 *   the last thread. A cancelled thread commits as one that returns does: roll
 *   back in a cleanup handler.
 *
 * - It opens a few descriptors, all close-on-exec. Close none that you did not
 *   open: after closefrom() the Go runtime aborts the process. Do not open a
 *   KSAM file by other means while it is open: closing it drops SQLite's locks.
 *
 * - A signal handler must not run on one of Go's small stacks. When a thread
 *   makes its first call, the library gives it a signal stack and adds
 *   SA_ONSTACK to every handler. Add it yourself to any that you install later.
 *   Leave SIGURG to the library. Its threads block other signals, but not
 *   SIGCHLD or SIGPROF, so use a handler for those two and not sigwait().
 *
 * - Strings end in NUL, and one that is too long for its field is a bad
 *   parameter. Names that are bytes come with a length.
 */
#ifndef LEGACYLOCK_H
#define LEGACYLOCK_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ------------------------------------------------------------------ TASKS
 *
 * A task begins with a thread's first call. It ends at legacylock_end_task(),
 * when the thread returns, or when the process exits or is killed. Then all its
 * locks go, except longterm ones. The functions here that return int give 0,
 * or -1 for a failure.
 */

/* The version of this header, and that of the library that is loaded. */
#define LEGACYLOCK_VERSION "1.0.0"
const char *legacylock_version(void);

/* Why this task's last call did not succeed, and who was in the way; "" if it
 * succeeded. The text is the library's, and is valid until the next call. */
const char *legacylock_message(void);

/* Commits and ends the task. The next call begins a new one. */
int legacylock_end_task(void);

/* Sets the task's logical terminal: up to 8 bytes, or "" for none. */
int legacylock_set_terminal(const char *id);

typedef struct legacylock_task legacylock_task;

/* Takes the task from this thread, with its locks, files and run units. The
 * thread's next call begins a new task. Returns NULL for a failure. A task that
 * is never attached again is backed out when the process ends. */
legacylock_task *legacylock_task_detach(void);

/* Gives a detached task to this thread, and uses up the handle. It fails if the
 * thread has a task: end or detach that one first. */
int legacylock_task_attach(legacylock_task *task);

/* Has an abend call `handler` instead of ending the process; NULL undoes that.
 * It runs on the task's thread, when the task has been backed out and its locks
 * and its terminal's are gone. If it returns, so does the call that abended,
 * with a failure status. It may also longjmp. One handler serves all threads. */
typedef void legacylock_abend_handler(const char *code, const char *message, void *context);
void legacylock_on_abend(legacylock_abend_handler *handler, void *context);

/* ------------------------------------------------------------------- CICS
 *
 * Each function returns the RESP.
 */

/* generated: cics */
#define LEGACYLOCK_CICS_NORMAL               0 /* done */
#define LEGACYLOCK_CICS_INVREQ              16 /* a parameter is missing or not valid; RESP2 is 2 for a bad lifetime */
#define LEGACYLOCK_CICS_IOERR               17 /* the lock space could not be set up, or was lost */
#define LEGACYLOCK_CICS_NOSPACE             18 /* the lock space or its disk is full */
#define LEGACYLOCK_CICS_LENGERR             22 /* a length is out of range, or longer than its item; RESP2 is 1 for ENQ and DEQ */
#define LEGACYLOCK_CICS_ITEMERR             26 /* the queue has no such item, or has its 32,767 items */
#define LEGACYLOCK_CICS_QIDERR              44 /* there is no such queue */
#define LEGACYLOCK_CICS_ENQBUSY             55 /* another task has the resource, and NOSUSPEND was given */
/* end generated */

#define LEGACYLOCK_NOSUSPEND     0x1u /* ENQBUSY instead of a wait */
#define LEGACYLOCK_LIFETIME_TASK 0x2u /* outlive syncpoints */
#define LEGACYLOCK_BY_ADDRESS    0x4u /* the resource is the pointer itself; length is not used */

/* Locks a name of 1 to 255 bytes, exclusively. A task's ENQs nest: n of them
 * need n DEQs. An address in the common work area is one resource for all
 * processes; any other address excludes only the threads of this one. A
 * deadlock, or LEGACYLOCK_WAIT_LIMIT, is abend AKCS. */
int legacylock_enq(const void *name, size_t length, unsigned flags);

/* Undoes one ENQ. It is NORMAL if the task does not hold the name. */
int legacylock_deq(const void *name, size_t length, unsigned flags);

/* End the unit of work: commit or back out its recoverable queues, free its
 * ENQs, and end its DL/I schedule. */
int legacylock_syncpoint(void);
int legacylock_syncpoint_rollback(void);

/* Sets *area to the common work area, which the space's processes on this host
 * share. It is zero at first, and stays mapped until the process ends. */
#define LEGACYLOCK_CWA_SIZE 3584
int legacylock_cwa(void **area);

/* Abends the task with a code of up to 4 characters. */
int legacylock_abend(const char *code);

/* Temporary storage. A queue's name has up to 16 bytes, and an item 1 to 32,763. */

/* Adds an item, making the queue if need be. `item` may be NULL; it receives the number. */
int legacylock_writeq(const char *queue, const void *data, size_t length, int *item);

/* Replaces an item. */
int legacylock_rewriteq(const char *queue, const void *data, size_t length, int item);

/* Reads an item, or with LEGACYLOCK_NEXT_ITEM the one after the last that any
 * task read. *length is the buffer's size, and receives the item's; a longer
 * item is cut, with LENGERR. `items` may be NULL; it receives their number. */
#define LEGACYLOCK_NEXT_ITEM 0
int legacylock_readq(const char *queue, void *data, size_t *length, int item, int *items);

int legacylock_deleteq(const char *queue);

/* ------------------------------------------------------------------- KSAM
 *
 * Each function returns the status as a number: its two digits, or 9000 plus
 * the number of an MPE file system error. Positions count from 1.
 */

/* generated: ksam */
#define LEGACYLOCK_KSAM_OK                   0 /* done */
#define LEGACYLOCK_KSAM_OK_DUPLICATE         2 /* done; the next record has the same alternate key, or a write made an allowed duplicate */
#define LEGACYLOCK_KSAM_END                 10 /* there is no next record */
#define LEGACYLOCK_KSAM_SEQUENCE            21 /* a sequential write is out of key order, or a sequential rewrite changed the primary key */
#define LEGACYLOCK_KSAM_DUPLICATE           22 /* a record has that value of a unique key */
#define LEGACYLOCK_KSAM_NOT_FOUND           23 /* there is no such record */
#define LEGACYLOCK_KSAM_FULL                24 /* the file is at its record limit */
#define LEGACYLOCK_KSAM_LOCK_DENIED         30 /* someone else has the lock, or the file was not opened with CKOPENSHR */
#define LEGACYLOCK_KSAM_NOT_LOCKED          31 /* CKUNLOCK of a file that this open has not locked */
#define LEGACYLOCK_KSAM_BAD_PARAMETER     9020 /* a parameter is missing or not valid */
#define LEGACYLOCK_KSAM_NOT_ALLOWED       9040 /* this I-O-TYPE and A-MODE do not allow the call */
#define LEGACYLOCK_KSAM_RECORD_SIZE       9043 /* recordsize is above the file's */
#define LEGACYLOCK_KSAM_NO_SPACE          9046 /* the disk or the lock space is full */
#define LEGACYLOCK_KSAM_MIXED_OPENS       9048 /* one program used CKOPEN and another CKOPENSHR */
#define LEGACYLOCK_KSAM_NO_FILE           9052 /* there is no such file */
#define LEGACYLOCK_KSAM_DEADLOCK          9064 /* waiting would deadlock, or the wait limit passed */
#define LEGACYLOCK_KSAM_NOT_OPEN          9072 /* the filetable names no open file of this task */
#define LEGACYLOCK_KSAM_IN_USE            9090 /* the file is wanted alone but is in use, or is open in another lock space */
#define LEGACYLOCK_KSAM_HELD_ALONE        9091 /* another program has the file to itself */
#define LEGACYLOCK_KSAM_NO_PERMISSION     9093 /* this account may not use the file */
#define LEGACYLOCK_KSAM_NO_SUCH_KEY       9172 /* no record has that key; the CK procedures report this as 23 */
#define LEGACYLOCK_KSAM_FAILURE           9175 /* an internal or set-up failure, or a damaged or foreign file */
#define LEGACYLOCK_KSAM_MUST_LOCK         9179 /* a shared file was to be changed without its lock */
#define LEGACYLOCK_KSAM_BAD_KEYLOC        9181 /* no key starts at keyloc */
#define LEGACYLOCK_KSAM_SHORT_RECORD      9183 /* the record is too short for its keys */
#define LEGACYLOCK_KSAM_BAD_KEYLENGTH     9186 /* keylength does not fit the key */
/* end generated */

enum { LEGACYLOCK_KSAM_INPUT, LEGACYLOCK_KSAM_OUTPUT, LEGACYLOCK_KSAM_BOTH };        /* io_type */
enum { LEGACYLOCK_KSAM_SEQUENTIAL, LEGACYLOCK_KSAM_RANDOM, LEGACYLOCK_KSAM_DYNAMIC }; /* a_mode */
enum { LEGACYLOCK_KSAM_EQUAL, LEGACYLOCK_KSAM_GREATER, LEGACYLOCK_KSAM_NOT_LESS };    /* relop */

/* CKOPEN and CKOPENSHR. The name is mapped as a filetable's is, but may be a
 * path of any length. *file receives the number for the other calls. Opening
 * for output empties the file. Opens never wait. */
int legacylock_ksam_open(const char *name, int io_type, int a_mode, int *file);
int legacylock_ksam_open_shared(const char *name, int io_type, int a_mode, int *file);
int legacylock_ksam_close(int file);

/* CKLOCK and CKUNLOCK. A shared file must be locked before it is changed. */
int legacylock_ksam_lock(int file, int wait);
int legacylock_ksam_unlock(int file);

/* CKREAD, CKREADBYKEY and CKSTART. `keyloc` is where the key starts in the
 * record, or 0 for the primary key. `key_size` is the size of the buffer at
 * `key`, which must hold the whole key; only CKSTART takes a part of one. */
int legacylock_ksam_read(int file, void *record, size_t size);
int legacylock_ksam_read_by_key(int file, void *record, size_t size, const void *key, size_t key_size, int keyloc);
int legacylock_ksam_start(int file, int relop, const void *key, size_t keylength, int keyloc);

/* CKWRITE, CKREWRITE and CKDELETE. */
int legacylock_ksam_write(int file, const void *record, size_t size);
int legacylock_ksam_rewrite(int file, const void *record, size_t size);
int legacylock_ksam_delete(int file);

/* ------------------------------------------------------------------- IDMS
 *
 * legacylock is the lock manager and not the database. Your data layer reports
 * each record before it reads or changes it, and from those reports come the
 * currencies, the locks and the activity flags.
 *
 * Each function returns ERROR-STATUS as a number: 0, or 100 times the verb's
 * major code plus one of these.
 */

/* generated: idms-minor */
#define LEGACYLOCK_IDMS_NOT_READIED          1 /* the area is not readied */
#define LEGACYLOCK_IDMS_NO_CURRENCY          6 /* no record is current */
#define LEGACYLOCK_IDMS_UNKNOWN_NAME         8 /* the schema has no such record or set */
#define LEGACYLOCK_IDMS_NOT_FOR_UPDATE       9 /* the area is not readied for update */
#define LEGACYLOCK_IDMS_UNKNOWN_AREA        23 /* the schema has no such area */
#define LEGACYLOCK_IDMS_ALREADY_READIED     28 /* the area is already readied */
#define LEGACYLOCK_IDMS_DEADLOCK            29 /* a deadlock, or the wait limit passed */
#define LEGACYLOCK_IDMS_BAD_PARAMETER       31 /* a parameter is missing or not valid */
#define LEGACYLOCK_IDMS_FAILURE             51 /* the lock space could not be set up, or was lost */
#define LEGACYLOCK_IDMS_OFFLINE             66 /* the area is offline */
#define LEGACYLOCK_IDMS_NO_STORAGE          72 /* the lock space or its disk is full */
#define LEGACYLOCK_IDMS_NO_SCHEMA           74 /* the schema file is missing or not valid */
#define LEGACYLOCK_IDMS_NOT_BOUND           77 /* the run unit is not bound; after BIND, it already is */
/* end generated */

/* The start of SUBSCHEMA-CTRL. A run unit is known by the address of its block,
 * which must not move while it is bound. Text is padded with blanks. */
typedef struct legacylock_idms_ctrl {
    char program_name[8];
    char error_status[4];
    unsigned char dbkey[4]; /* big-endian */
    char record_name[16];
    char area_name[16];
    char error_set[16];
    char error_record[16];
    char error_area[16];
} legacylock_idms_ctrl;

/* Reads SUBSCHEMA.toml from LEGACYLOCK_SCHEMAS and begins a run unit. */
int legacylock_idms_bind(legacylock_idms_ctrl *ctrl, const char *subschema);

/* `area` is NULL for all. `mode` is such as "PROTECTED UPDATE", or NULL for
 * "SHARED RETRIEVAL". It waits for run units that have the area in a conflicting mode. */
int legacylock_idms_ready(legacylock_idms_ctrl *ctrl, const char *area, const char *mode);

/* Reports a record, and waits for its lock. The verbs are FIND, OBTAIN, GET,
 * STORE, MODIFY, CONNECT, DISCONNECT, PREFIX, ERASE-LOGICAL and ERASE. `sets`
 * names, between blanks, the sets that it becomes current of; NULL is every set
 * that the schema has it in. */
int legacylock_idms_access(legacylock_idms_ctrl *ctrl, const char *verb, const char *record, int32_t dbkey,
                           const char *sets);

/* `name` is a record, set or area, or NULL for the run unit. `dbkey` may be NULL. */
int legacylock_idms_current(legacylock_idms_ctrl *ctrl, const char *name, int32_t *dbkey);
int legacylock_idms_keep_current(legacylock_idms_ctrl *ctrl, const char *name, int exclusive);

/* COMMIT [ALL], ROLLBACK [CONTINUE] and FINISH. They free locks, and commit or
 * undo nothing in your own store: do that first. */
int legacylock_idms_commit(legacylock_idms_ctrl *ctrl, int all);
int legacylock_idms_rollback(legacylock_idms_ctrl *ctrl, int and_continue);
int legacylock_idms_finish(legacylock_idms_ctrl *ctrl);

/* KEEP LONGTERM has statuses of its own. */

/* generated: idms-keep */
#define LEGACYLOCK_KEEP_OK                   0 /* done */
#define LEGACYLOCK_KEEP_DEADLOCK          5101 /* with NODEADLOCK: waiting would deadlock, or the wait limit passed; nothing is lost */
#define LEGACYLOCK_KEEP_NO_STORAGE        5102 /* the lock space or its disk is full */
#define LEGACYLOCK_KEEP_NO_CURRENCY       5105 /* the name is unknown, or has no current record */
#define LEGACYLOCK_KEEP_OFFLINE           5113 /* the area is offline */
#define LEGACYLOCK_KEEP_NO_ID             5121 /* the terminal has no such longterm id, or the task has no terminal */
#define LEGACYLOCK_KEEP_UNKNOWN_AREA      5123 /* the schema has no such area */
#define LEGACYLOCK_KEEP_BAD_REQUEST       5131 /* the request is not valid */
#define LEGACYLOCK_KEEP_NOT_READIED       5147 /* the area is not readied */
#define LEGACYLOCK_KEEP_NOT_BOUND         5148 /* the run unit is not bound */
#define LEGACYLOCK_KEEP_MUST_WAIT         5149 /* with NOWAIT: someone else's lock is in the way */
#define LEGACYLOCK_KEEP_FAILURE           5151 /* the lock space failed */
#define LEGACYLOCK_KEEP_UNREACHABLE       5159 /* the lock space could not be set up, or the caller is a forked child */
#define LEGACYLOCK_KEEP_PAGE_GROUP        5160 /* the id is in use in another page group */
#define LEGACYLOCK_KEEP_DBKEY_FORMAT      5161 /* the id is in use with another db-key radix */
/* end generated */

#define LEGACYLOCK_KEEP_OBTAINED           1
#define LEGACYLOCK_KEEP_MODIFIED           2
#define LEGACYLOCK_KEEP_PREFIX_MODIFIED    4
#define LEGACYLOCK_KEEP_LOGICALLY_DELETED  8
#define LEGACYLOCK_KEEP_PHYSICALLY_DELETED 16

/* Each field is padded with blanks, or ends early in a NUL. */
typedef struct legacylock_keep_request {
    char operation[16];   /* NOTIFY, SHARE, EXCLUSIVE, UPGRADESHARE, UPGRADEEXCLUSIVE, TEST, RELEASE */
    char longid[16];      /* or ALL, with RELEASE */
    char current[16];     /* a record, set or area */
    char current_kind[6]; /* RECORD, SET, AREA, or empty to look the name up */
    char wait[10];        /* WAIT or empty, NOWAIT, NODEADLOCK */
} legacylock_keep_request;

/* The lock or monitor belongs to the task's terminal and outlives the process.
 * `flags` may be NULL; after TEST or an upgrade it receives the record's activity. */
int legacylock_idms_keep_longterm(legacylock_idms_ctrl *ctrl, const legacylock_keep_request *request, int *flags);

/* The exits of #KEEP, any of which may be NULL. */
typedef struct legacylock_keep_exits {
    void (*nwtxit)(void);
    void (*deadxit)(void);
    void (*error)(void);
} legacylock_keep_exits;

/* #KEEP, the assembler form, for the run unit that the task used last.
 * `register0` is a big-endian fullword whose last byte receives the flags. The
 * exit that fits is called before the return, ERROR if that one is NULL; `exits`
 * may be NULL. The result is register 15: 0, or the status less 5100. */
int legacylock_hash_keep(const legacylock_keep_request *request, void *register0, const legacylock_keep_exits *exits);

/* ----------------------------------------------------------- CODASYL DBMS
 *
 * The arrangement and the schema file are IDMS's, with realms as areas. Each
 * function returns DB-CONDITION, which is odd for success. Lists of names are
 * separated by blanks, and NULL is a parameter left off.
 */

/* generated: dbms */
#define LEGACYLOCK_DBMS_SUCCESS              1 /* done */
#define LEGACYLOCK_DBMS_END                  2 /* the keeplist has no such entry */
#define LEGACYLOCK_DBMS_DEADLOCK             4 /* waiting would deadlock; the run unit keeps what it had */
#define LEGACYLOCK_DBMS_AREABUSY             6 /* another run unit has a realm in a conflicting mode */
#define LEGACYLOCK_DBMS_LCKCNFLCT            8 /* the wait limit passed */
#define LEGACYLOCK_DBMS_NOT_BOUND           10 /* the run unit is not bound */
#define LEGACYLOCK_DBMS_NOTIP               12 /* no transaction is in progress */
#define LEGACYLOCK_DBMS_NOT_UPDATE          14 /* the realm is not readied for update */
#define LEGACYLOCK_DBMS_READY               16 /* a realm is already readied */
#define LEGACYLOCK_DBMS_ALLREADY            18 /* every realm is already readied */
#define LEGACYLOCK_DBMS_CRUN_NULL           20 /* the run unit has no current record */
#define LEGACYLOCK_DBMS_CRTYP_NULL          22 /* the record type has no current record */
#define LEGACYLOCK_DBMS_CSTYP_NULL          24 /* the set type has no current record */
#define LEGACYLOCK_DBMS_CRELM_NULL          26 /* the realm has no current record */
#define LEGACYLOCK_DBMS_BADZERO             28 /* an offset is 0 */
#define LEGACYLOCK_DBMS_NOT_READY           30 /* the record's realm is not readied */
#define LEGACYLOCK_DBMS_BADPARAM            32 /* a parameter is missing or not valid */
#define LEGACYLOCK_DBMS_FAILURE             34 /* the schema or the lock space cannot be used, or the space is full */
/* end generated */

/* A run unit is known by the address of its block. */
typedef struct legacylock_dbms_ctrl {
    unsigned char condition[4]; /* big-endian */
    unsigned char dbkey[8];     /* big-endian */
    char record_name[31];
    char spare;
} legacylock_dbms_ctrl;

int legacylock_dbms_bind(legacylock_dbms_ctrl *ctrl, const char *subschema);

/* Begins a transaction, with all the realms or none. `mode` is such as
 * "CONCURRENT UPDATE"; the default is "PROTECTED RETRIEVAL". */
int legacylock_dbms_ready(legacylock_dbms_ctrl *ctrl, const char *realms, const char *mode, int wait);

/* Reports a record, and waits for its lock. The verbs are FIND, FETCH, "FIND FOR
 * UPDATE", "FETCH FOR UPDATE", STORE, MODIFY, CONNECT, DISCONNECT and ERASE.
 * `sets` are those that it owns or is connected to once the verb is done.
 * `retaining` lists the currencies that stay: REALM, RECORD, SET, or sets by name. */
int legacylock_dbms_access(legacylock_dbms_ctrl *ctrl, const char *verb, const char *record, int64_t dbkey,
                           const char *sets, const char *retaining);

/* Appends records to a keeplist, and moves no currency. */
int legacylock_dbms_find_all(legacylock_dbms_ctrl *ctrl, const char *keeplist, const char *record,
                             const int64_t *dbkeys, size_t count, int for_update, const char *sets);

/* `source` is NULL for the current of run unit; a record, set or realm for its
 * currency; or a keeplist, and then `offset` counts from 1, or from -1 at the
 * end. Other sources do not use it. */
int legacylock_dbms_keep(legacylock_dbms_ctrl *ctrl, const char *keeplist, const char *source, int32_t offset);
int legacylock_dbms_find(legacylock_dbms_ctrl *ctrl, const char *source, int32_t offset, int for_update,
                         const char *retaining);
int legacylock_dbms_current(legacylock_dbms_ctrl *ctrl, const char *source, int32_t offset, int64_t *dbkey);
int legacylock_dbms_free(legacylock_dbms_ctrl *ctrl, const char *source, int32_t offset);

/* `keeplist` is NULL for every keeplist, or "CURRENT" for every currency. */
int legacylock_dbms_free_all(legacylock_dbms_ctrl *ctrl, const char *keeplist);

/* Tests the current of run unit. `role` is OWNER, MEMBER, or TENANT for either. */
int legacylock_dbms_tenant(legacylock_dbms_ctrl *ctrl, const char *set, const char *role, int *result);

int legacylock_dbms_commit(legacylock_dbms_ctrl *ctrl, int retaining);
int legacylock_dbms_rollback(legacylock_dbms_ctrl *ctrl);

/* ------------------------------------------------------------------- DL/I
 *
 * Your data layer serves the DL/I call, and reports the segment first. Each
 * function returns 0, or the PCB's two status characters as a big-endian number.
 * A deadlock, or LEGACYLOCK_WAIT_LIMIT, is abend ADCD.
 */

/* generated: dli */
#define LEGACYLOCK_DLI_OK                    0 /* done */
#define LEGACYLOCK_DLI_BAD_FUNCTION      16708 /* the function is not known */
#define LEGACYLOCK_DLI_NOT_SCHEDULED     16713 /* the PCB is not scheduled */
#define LEGACYLOCK_DLI_BAD_PATH          16714 /* the path or another parameter is not valid */
#define LEGACYLOCK_DLI_NOT_ALLOWED       16717 /* the PCB's PROCOPT does not allow the function */
#define LEGACYLOCK_DLI_FAILURE           16719 /* the lock space could not be set up, was lost or is full */
#define LEGACYLOCK_DLI_BAD_CLASS         18252 /* the Q class is not A to J */
/* end generated */

/* The start of a database PCB mask. Fill in `database` and `procopt`. A PCB is
 * known by its address, and has a position of its own. */
typedef struct legacylock_dli_pcb {
    char database[8];
    char level[2];
    char status[2];
    char procopt[4];
} legacylock_dli_pcb;

/* One level of the path from the root down to a segment. */
typedef struct legacylock_dli_level {
    const char *segment; /* up to 8 bytes */
    const void *key;
    size_t key_length; /* up to 256 */
} legacylock_dli_level;

/* `organization` is HDAM, HIDAM, HSAM, HISAM or SHISAM. `segment_types` is a
 * list between blanks, or NULL for the whole database. */
int legacylock_dli_schedule(legacylock_dli_pcb *pcb, const char *organization, const char *segment_types);

/* `function` is GU, GN, GNP, GHU, GHN, GHNP, ISRT, REPL or DLET. The path has 1
 * to 15 levels. `q_class` is 'A' to 'J', or 0 for none. */
int legacylock_dli_access(const char *function, legacylock_dli_pcb *pcb, const legacylock_dli_level *path,
                          size_t levels, char q_class);
int legacylock_dli_deq(legacylock_dli_pcb *pcb, char q_class);

/* Ends the schedule of all the task's PCBs. It is a syncpoint. */
int legacylock_dli_term(legacylock_dli_pcb *pcb);

/* ----------------------------------------------------- THE COBOL ENTRY POINTS
 *
 * C may call what COBOL calls; docs/ has the layouts. Every parameter is a
 * pointer and may be unaligned, numbers are big-endian, and an optional
 * parameter is NULL. Text is padded with blanks, or ends early in a NUL. Each
 * returns 0.
 *
 * The exported upper-case names ask GnuCOBOL how the latest CALL declared its
 * parameters, which would be the wrong CALL for C code that COBOL has called.
 * So these declarations bind the names to twins that do not ask.
 */
#define LEGACYLOCK_ENTRY(name, parameters) int name parameters __asm__("legacylock_c_" #name)

LEGACYLOCK_ENTRY(LLENDTASK, (void));
LEGACYLOCK_ENTRY(LLTERMINAL, (const void *id));
LEGACYLOCK_ENTRY(LLMESSAGE, (void *text));

LEGACYLOCK_ENTRY(CICSENQ, (void *eib, const void *resource, const void *length, const void *lifetime,
                           const void *nosuspend));
LEGACYLOCK_ENTRY(CICSDEQ, (void *eib, const void *resource, const void *length, const void *lifetime));
LEGACYLOCK_ENTRY(CICSSYNC, (void *eib, const void *rollback));
LEGACYLOCK_ENTRY(CICSCWA, (void *eib, void *pointer));
LEGACYLOCK_ENTRY(CICSABEND, (void *eib, const void *code));
LEGACYLOCK_ENTRY(CICSWRITEQ, (void *eib, const void *queue, const void *data, const void *length, void *item,
                              const void *rewrite));
LEGACYLOCK_ENTRY(CICSREADQ, (void *eib, const void *queue, void *data, void *length, const void *item,
                             void *numitems));
LEGACYLOCK_ENTRY(CICSDELETEQ, (void *eib, const void *queue));

LEGACYLOCK_ENTRY(CKOPEN, (void *filetable, void *status));
LEGACYLOCK_ENTRY(CKOPENSHR, (void *filetable, void *status));
LEGACYLOCK_ENTRY(CKCLOSE, (void *filetable, void *status));
LEGACYLOCK_ENTRY(CKLOCK, (void *filetable, void *status, const void *lockcond));
LEGACYLOCK_ENTRY(CKUNLOCK, (void *filetable, void *status));
LEGACYLOCK_ENTRY(CKREAD, (void *filetable, void *status, void *record, const void *recordsize));
LEGACYLOCK_ENTRY(CKREADBYKEY, (void *filetable, void *status, void *record, const void *key, const void *keyloc,
                               const void *recordsize));
LEGACYLOCK_ENTRY(CKSTART, (void *filetable, void *status, const void *relop, const void *key, const void *keyloc,
                           const void *keylength));
LEGACYLOCK_ENTRY(CKWRITE, (void *filetable, void *status, const void *record, const void *recordsize));
LEGACYLOCK_ENTRY(CKREWRITE, (void *filetable, void *status, const void *record, const void *recordsize));
LEGACYLOCK_ENTRY(CKDELETE, (void *filetable, void *status));
LEGACYLOCK_ENTRY(CKERROR, (const void *status, void *result));

LEGACYLOCK_ENTRY(IDMSBIND, (void *ctrl, const void *subschema));
LEGACYLOCK_ENTRY(IDMSREADY, (void *ctrl, const void *area, const void *mode));
LEGACYLOCK_ENTRY(IDMSACCESS, (void *ctrl, const void *verb, const void *record, const void *dbkey,
                              const void *sets));
LEGACYLOCK_ENTRY(IDMSCURRENT, (void *ctrl, const void *name));
LEGACYLOCK_ENTRY(IDMSKEEPCUR, (void *ctrl, const void *name, const void *exclusive));
LEGACYLOCK_ENTRY(IDMSKEEP, (void *ctrl, const void *request, void *notification));
LEGACYLOCK_ENTRY(IDMSCOMMIT, (void *ctrl, const void *all));
LEGACYLOCK_ENTRY(IDMSROLLBACK, (void *ctrl, const void *and_continue));
LEGACYLOCK_ENTRY(IDMSFINISH, (void *ctrl));

LEGACYLOCK_ENTRY(DBMSBIND, (void *ctrl, const void *subschema));
LEGACYLOCK_ENTRY(DBMSREADY, (void *ctrl, const void *realms, const void *mode, const void *wait));
LEGACYLOCK_ENTRY(DBMSACCESS, (void *ctrl, const void *verb, const void *record, const void *dbkey,
                              const void *sets, const void *retaining));
LEGACYLOCK_ENTRY(DBMSFINDALL, (void *ctrl, const void *keeplist, const void *record, const void *dbkeys,
                               const void *count, const void *for_update, const void *sets));
LEGACYLOCK_ENTRY(DBMSKEEP, (void *ctrl, const void *keeplist, const void *source, const void *offset));
LEGACYLOCK_ENTRY(DBMSFIND, (void *ctrl, const void *source, const void *offset, const void *for_update,
                            const void *retaining));
LEGACYLOCK_ENTRY(DBMSCURRENT, (void *ctrl, const void *source, const void *offset));
LEGACYLOCK_ENTRY(DBMSFREE, (void *ctrl, const void *source, const void *offset));
LEGACYLOCK_ENTRY(DBMSFREEALL, (void *ctrl, const void *keeplist));
LEGACYLOCK_ENTRY(DBMSTENANT, (void *ctrl, const void *set, const void *role, void *result));
LEGACYLOCK_ENTRY(DBMSCOMMIT, (void *ctrl, const void *retaining));
LEGACYLOCK_ENTRY(DBMSROLLBACK, (void *ctrl));

LEGACYLOCK_ENTRY(DLIPCB, (void *pcb, const void *organization, const void *segment_types));
LEGACYLOCK_ENTRY(DLIACCESS, (const void *function, void *pcb, const void *path, const void *q_class));
LEGACYLOCK_ENTRY(DLIDEQ, (void *pcb, const void *q_class));
LEGACYLOCK_ENTRY(DLITERM, (void *pcb));

#undef LEGACYLOCK_ENTRY

#ifdef __cplusplus
}
#endif

#endif
