// The part of Load that concerns assembly sources and symbol files. They take a while to read, so
// that is done before the call comes to a worker.
#pragma once

#include "machines/debug/debug_info.h"
#include "machines/source.h"
#include "server/rpc/call.h"

/// A zeroed one leaves a load as it is.
typedef struct program_load {
    const board *type;
    source_build build;         ///< Without an assembly if there is no source.
    debug_info_builder symbols; ///< From symbol files.
    size_t symbol_files;        ///< How many of those are among the load's files.
    bool has_symbols;
} program_load;

/// Whether a file of that name needs program_load_prepare.
bool program_load_takes(const char *name);

/// The kind of machine that the call's session has. For the loop thread.
const board *program_load_board(const call *c, error_info *err);

/// Whether the files are within the limit on sources.
bool program_load_check_size(const call *c, const media_file *files, size_t count, error_info *err);

/// Assembles the request's source, and reads its symbol files. `symbols` is one more, or NULL.
bool program_load_prepare(program_load *p, const call *c, const load_request *request,
                          const Mashzal__File *symbols, error_info *err);

/// As machine_load, with what has been prepared.
bool program_load_apply(program_load *p, const call *c, machine *m, const load_request *request,
                        media_report *report, error_info *err);

void program_load_free(program_load *p);
