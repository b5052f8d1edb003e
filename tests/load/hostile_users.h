// One pupil on several connections, and five visitors on trial copies from addresses of their own.
// Each connection has a thread, and loops over the requests of load/costly_requests.h.
#pragma once

#include <stdio.h>

#include "harness/test_server.h"

/// The daemon needs these options.
#define HOSTILE_USERS_OPTIONS "--trusted-proxy 127.0.0.1"

typedef struct hostile_users hostile_users;

/// `file_mebibytes` is the daemon's limit for a file.
hostile_users *hostile_users_start(test_server *server, size_t file_mebibytes);

/// Whether every one of the requests has been sent.
bool hostile_users_have_sent_all(const hostile_users *all);

/// Stops them, and prints what they did unless `report` is NULL. Returns how many different calls
/// have succeeded.
size_t hostile_users_stop(hostile_users *all, FILE *report);
