// The assembler on this computer's files.
#pragma once

#include "assembler/assembler.h"
#include "cli/actions.h"

/// `mashzal asm`.
action act_assemble;

/// What the server says of a machine. It points into the job's list of machines. Free it whatever
/// the outcome.
bool assemble_describe_target(job *j, const char *machine, asm_target *target);
void assemble_free_target(asm_target *target);

/// Prints the diagnostics, with `folder` before relative paths. False if any is an error.
bool assemble_report(job *j, const assembly *result, const char *folder);

/// The path of the file that has this name, or else the name in other letter case, as sources from
/// CP/M and Windows give it.
buffer assemble_find_in_any_case(const char *path);
