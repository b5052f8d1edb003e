#include "server/util/thread_role.h"

static _Thread_local thread_role current;

void thread_role_set(thread_role role) {
    current = role;
}

thread_role thread_role_get(void) {
    return current;
}
