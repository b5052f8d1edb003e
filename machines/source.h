// From assembly sources to a running program. Building takes a while and needs no machine, so it is
// a step of its own, which any thread may do.
#pragma once

#include "assembler/assembler.h"
#include "base/phrase.h"
#include "machines/machine.h"

#define SOURCE_FORMAT_LABEL N_("assembly source")

typedef struct source_build {
    const board *type;
    assembly *assembly;
    blob *debug_info; ///< With the text of each file that was used.
} source_build;

/// The source among some files: the first with such a name that no other includes. NULL if none.
const media_file *source_find(const media_file *files, size_t count);

/// Assembles that source, or else the first file, with the others to include. Errors in it are
/// among the assembly's diagnostics, and no failure. Free the build whatever the outcome.
bool source_build_run(source_build *build, const board *type, const media_file *files, size_t count,
                      error_info *err);
void source_build_free(source_build *build);

/// Fails with the first error if there is any.
bool source_build_check(const source_build *build, error_info *err);

/// Loads and starts the program, as machine_load does, and gives the machine its symbols and lines.
bool source_build_load(const source_build *build, machine *m, const char *slot,
                       media_report *report, error_info *err);
