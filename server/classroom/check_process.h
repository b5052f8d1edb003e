// Runs a test script on one session. The daemon has no parser of scripts: it starts the `mashzal`
// that lies beside it, which connects like any client and is not allowed to touch files.
#pragma once

#include <uv.h>

#include "base/bytes.h"
#include "base/error.h"

/// Comes on the loop thread. The code is ERROR_NONE if the script passed.
typedef void check_callback(void *context, const error_info *outcome);

typedef struct check_request {
    const char *server, *token; ///< The token reaches the session and no other.
    bytes script;
    bool ignore_expectations;
    uint32_t seconds;                 ///< After which the program is killed.
    bool (*is_wanted)(void *context); ///< Asked now and then. False has it killed too.
    check_callback *verdict;
    void *context;
} check_request;

/// The verdict always comes, and only after this has returned. The request's texts must last until
/// then.
void check_process_start(uv_loop_t *loop, const check_request *wanted);
