// What the parts of `mashzal dap` share.
#pragma once

#include "cli/arguments.h"
#include "cli/dap_wire.h"
#include "cli/line_map.h"

enum {
    DAP_THREAD = 1,
};

typedef struct adapter {
    job *job;
    dap_wire wire;
    json_t *body;         ///< A handler leaves that of its response here.
    const char *stop_due; ///< The reason of a `stopped` event that is to follow the response.
    bool is_running;      ///< As far as the editor knows.
    bool stops_on_entry, is_attached;
    json_t *breakpoints; ///< By a file's path, an array of objects with `address` and `condition`.
    char *server;        ///< The link that the configuration gave, or NULL.
} adapter;

/// Handles a request's arguments. A failure is in the job.
typedef bool dap_handler(adapter *d, const json_t *wanted);

static inline const Mashzal__Program *dap_program(const adapter *d) {
    return d->job->program->program;
}
