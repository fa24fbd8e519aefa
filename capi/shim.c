/* Turns a caller's parameters into a frame. */
#include <string.h>

#include "host.h"

ll_outcome ll_call(const ll_entry *entry, const void *const *pointers, int count, bool ask_cobol) {
    ll_arg args[LL_MAX_ARGS];
    bool described = ll_describe(entry, args, pointers, count, ask_cobol);
    ll_frame frame = {.args = args, .count = count};
    ll_run(entry, &frame);
    if (described)
        ll_cobol_store(args, count);
    return (ll_outcome){frame.result, frame.detail};
}

int ll_plain(const ll_entry *entry, ll_arg *args, int count) {
    ll_frame frame = {.args = args, .count = count, .plain = true};
    ll_run(entry, &frame);
    return frame.result;
}

ll_arg ll_string(const char *text) {
    if (!text)
        return ll_absent();
    return (ll_arg){.data = (unsigned char *)text, .size = ll_clamp(strlen(text)), .form = LL_STRING};
}

void ll_put(ll_frame *frame, int i, size_t offset, const void *bytes, size_t size) {
    if (i >= frame->count)
        return;
    const ll_arg *arg = &frame->args[i];
    if (arg->data && !arg->constant && (arg->form == LL_RAW || (int64_t)(offset + size) <= arg->size))
        memcpy(arg->data + offset, bytes, size);
}
