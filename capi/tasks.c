/* The calls that belong to no system. */
#include <string.h>

#include "_cgo_export.h"
#include "legacylock.h"

#define MESSAGE_SIZE 200

static void refuse_message(ll_frame *frame) {
    const char *text = frame->text = ll_refusal() ? ll_refusal() : "";
    for (size_t i = 0, length = strlen(text); i < MESSAGE_SIZE; i++)
        ll_put(frame, 0, i, i < length ? &text[i] : " ", 1);
}

static const ll_entry end_task = {.name = "LLENDTASK", .serve = llEndTask};
static const ll_entry terminal = {.name = "LLTERMINAL", .serve = llTerminal};
static const ll_entry message = {.name = "LLMESSAGE", .serve = llMessage, .refuse = refuse_message};
static const ll_entry detach = {.name = "legacylock_task_detach", .serve = llDetach};
static const ll_entry attach = {.name = "legacylock_task_attach", .serve = llAttach};

LL_DEFINE(LLENDTASK, end_task, (void), NULL)
LL_DEFINE(LLTERMINAL, terminal, (const void *id), id)
LL_DEFINE(LLMESSAGE, message, (void *text), text)

const char *legacylock_version(void) { return LEGACYLOCK_VERSION; }

const char *legacylock_message(void) {
    ll_frame frame = {.plain = true, .text = ""};
    ll_run(&message, &frame);
    return frame.text;
}

int legacylock_end_task(void) { return ll_plain(&end_task, NULL, 0); }

int legacylock_set_terminal(const char *id) {
    ll_arg args[] = {ll_string(id)};
    return ll_plain(&terminal, args, LL_COUNT(args));
}

/* A handle is a number that is never used twice, so a stale one is refused. */
legacylock_task *legacylock_task_detach(void) {
    ll_arg args[] = {ll_native(0)};
    ll_plain(&detach, args, LL_COUNT(args));
    return (legacylock_task *)(uintptr_t)args[0].number;
}

int legacylock_task_attach(legacylock_task *task) {
    ll_arg args[] = {ll_native((int64_t)(uintptr_t)task)};
    return ll_plain(&attach, args, LL_COUNT(args));
}
