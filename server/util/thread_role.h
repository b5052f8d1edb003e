// Which kind of thread is running, so that functions can assert who calls them.
#pragma once

#include <assert.h>

typedef enum thread_role {
    THREAD_OTHER, ///< Any thread that has not named its role.
    THREAD_LOOP,
    THREAD_WORKER,
} thread_role;

/// A thread calls this once, before all else.
void thread_role_set(thread_role role);
thread_role thread_role_get(void);

#define ASSERT_LOOP_THREAD() assert(thread_role_get() == THREAD_LOOP)
#define ASSERT_WORKER_THREAD() assert(thread_role_get() == THREAD_WORKER)
