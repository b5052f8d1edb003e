// Looking things up in what the server knows of a program.
#pragma once

#include "cli/job.h"

/// Asks for it. The caller frees the reply, whose `program` it is. NULL on failure.
Mashzal__Reply *line_map_fetch(job *j);

/// The line that made the byte at an address, or NULL.
const Mashzal__SourceLine *line_map_at(const Mashzal__Program *program, uint32_t address);

/// The label that starts the routine with that address: the nearest before it that is not local.
/// NULL if the address lies outside the program.
const Mashzal__Symbol *line_map_routine(const Mashzal__Program *program, uint32_t address);

/// Appends the path of a line's file, which the program has relative to `folder`.
void line_map_add_path(buffer *out, const Mashzal__Program *program, uint32_t file,
                       const char *folder);
