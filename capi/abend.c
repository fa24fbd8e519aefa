/* The last step of an abend. Go has backed the task out and said why. */
#include <pthread.h>
#include <stdio.h>

#include "host.h"
#include "legacylock.h"

#define ABEND_EXIT 16

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static legacylock_abend_handler *installed;
static void *installed_context;

void legacylock_on_abend(legacylock_abend_handler *handler, void *context) {
    pthread_mutex_lock(&mutex);
    installed = handler;
    installed_context = context;
    pthread_mutex_unlock(&mutex);
}

void ll_abend(const ll_frame *frame) {
    pthread_mutex_lock(&mutex);
    legacylock_abend_handler *handler = installed;
    void *context = installed_context;
    pthread_mutex_unlock(&mutex);
    if (!handler)
        ll_stop_run(ABEND_EXIT);
    /* The handler may call the library, which would free the frame's text. */
    char message[4096];
    snprintf(message, sizeof message, "%s", frame->text);
    handler(frame->abend, message, context);
}
