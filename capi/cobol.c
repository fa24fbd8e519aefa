/* Reads a COBOL caller as it declared itself. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdlib.h>

#include "host.h"

/* The first members of libcob's structures. cobc compiles their offsets into
 * every program, so they cannot move. Reading them spares the warnings that
 * libcob's own accessors print for an omitted item, and most of their time. */
struct attributes {
    unsigned short type, digits;
    short scale;
    unsigned short flags;
};
struct field {
    size_t size;
    unsigned char *data;
    const struct attributes *attributes;
};
struct module {
    struct module *caller;
    struct field **parameters;
    const char *name;
};
struct global {
    void *error_file;
    struct module *current;
};

enum { TYPE_CLASS = 0xF0, CLASS_NUMERIC = 0x10, TYPE_DISPLAY = 0x10, TYPE_BINARY = 0x11 };
enum { FLAG_SIGNED = 0x1, FLAG_SWAPPED = 0x20, FLAG_POINTER = 0x80, FLAG_CONSTANT = 0x1000 };

/* Weak, so that a C program needs no libcob. */
extern int cob_is_initialized(void) __attribute__((weak));
extern struct global *cob_get_global_ptr(void) __attribute__((weak));
extern int cob_get_num_params(void) __attribute__((weak));
extern long long cob_get_s64_param(int) __attribute__((weak));
extern void cob_put_s64_param(int, long long) __attribute__((weak));
extern void cob_stop_run(int) __attribute__((weak));

static bool cobol_is_up(void) { return cob_is_initialized && cob_get_s64_param && cob_is_initialized(); }

static const struct module *running_program(void) { return cobol_is_up() ? cob_get_global_ptr()->current : NULL; }

static bool is_number(const struct field *field) {
    return (field->attributes->type & TYPE_CLASS) == CLASS_NUMERIC && !(field->attributes->flags & FLAG_POINTER);
}

static int64_t value_of(const struct field *field, int i) {
    const struct attributes *a = field->attributes;
    /* The usual halfword, without a call. */
    if (a->type == TYPE_BINARY && field->size == 2 && a->scale == 0 && (a->flags & FLAG_SWAPPED)) {
        uint16_t bits = (uint16_t)(field->data[0] << 8 | field->data[1]);
        return a->flags & FLAG_SIGNED ? (int64_t)(int16_t)bits : (int64_t)bits;
    }
    return cob_get_s64_param(i + 1);
}

static bool passed_by_value(const struct field *field, const ll_arg *arg, int i) {
    return field->data && is_number(field) && (uint32_t)value_of(field, i) == (uint32_t)(uintptr_t)arg->data;
}

/* Adds what libcob knows to the arguments, and reports whether it knew anything. */
bool ll_cobol_describe(ll_arg *args, int count, unsigned numbers) {
    const struct module *program = running_program();
    if (!program || !program->parameters)
        return false;
    int given = cob_get_num_params();
    /* libcob describes the latest CALL, which is another one if C code sits in between. */
    const struct field *first = given > 0 && count > 0 ? program->parameters[0] : NULL;
    if (first && args[0].form == LL_RAW && first->data != args[0].data && !(first->attributes->flags & FLAG_POINTER) &&
        !passed_by_value(first, &args[0], 0))
        return false;

    for (int i = 0; i < count; i++) {
        ll_arg *arg = &args[i];
        if (i >= given) {
            *arg = ll_absent(); /* what the register or the stack happened to hold */
            continue;
        }
        const struct field *field = program->parameters[i];
        if (!field || arg->form != LL_RAW)
            continue;
        if (field->data != arg->data) {
            if (passed_by_value(field, arg, i))
                *arg = (ll_arg){.form = LL_BY_VALUE};
            continue;
        }
        arg->form = LL_ITEM;
        arg->size = ll_clamp(field->size);
        arg->constant = field->attributes->flags & FLAG_CONSTANT;
        if (numbers & LL_NUM(i) && is_number(field)) {
            arg->form = LL_NUMBER;
            arg->number = value_of(field, i);
        }
    }
    return true;
}

static void store(const struct field *field, int i, int64_t number) {
    const struct attributes *a = field->attributes;
    if (a->type != TYPE_DISPLAY || a->flags & FLAG_SIGNED || a->scale != 0 || number < 0) {
        cob_put_s64_param(i + 1, number);
        return;
    }
    /* Under -fsign=EBCDIC libcob would put a sign even on an unsigned item. */
    for (size_t n = field->size; n > 0; n--, number /= 10)
        field->data[n - 1] = (unsigned char)('0' + number % 10);
}

void ll_cobol_store(const ll_arg *args, int count) {
    for (int i = 0; i < count; i++) {
        if (args[i].stored && args[i].form == LL_NUMBER && !args[i].constant)
            store(running_program()->parameters[i], i, args[i].number);
    }
}

/* Through libcob if it is there, so that COBOL files are closed. */
_Noreturn void ll_stop_run(int status) {
    if (cobol_is_up())
        cob_stop_run(status);
    exit(status);
}

/* The main program, which says more to an operator than its data layer would. */
const char *ll_program_name(void) {
    const struct module *program = running_program();
    /* A recursive program can be its own caller. */
    for (int depth = 0; program && program->caller && depth < 1000; depth++)
        program = program->caller;
    return program && program->name ? program->name : program_invocation_short_name;
}
