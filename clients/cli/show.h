// Prints the outcome of an action on the job's output.
#pragma once

#include "cli/arguments.h"
#include "cli/job.h"
#include "cli/output.h"

typedef void show_function(const job *j, const arguments *a);

/// Each prints one kind of reply, for people or as JSON.
show_function show_machines, show_sessions, show_session, show_created, show_invitation,
    show_invitations, show_loaded, show_text, show_memory, show_hash, show_watched, show_forked;

// For the library, the timeline and the debugger: show_history.c.
show_function show_item, show_items, show_used, show_timeline, show_verdict, show_cpu, show_listing,
    show_breakpoints, show_cycles;

// For classrooms: show_rooms.c.
show_function show_rooms, show_room, show_report;

/// With --json, prints the reply's result: a message as itself, anything else under its name.
bool show_as_json(const job *j);

/// Adds a cell with the short name of a value of one of the protocol's enums.
void show_enum_cell(table *t, const ProtobufCEnumDescriptor *type, int value);

/// These print only with --json.
show_function show_json_only, show_file;

/// Prints the job's heading, if one is due.
void show_heading(job *j);

/// Prints the reply's warnings, if it has any, in the job's notes after `where`.
void show_warnings(const job *j, const char *where);

/// Prints the job's error in the job's notes after `where`, and the screen if that was at fault.
void show_failure(job *j, const char *where);
