// Prints the outcome of an action on standard output.
#pragma once

#include "cli/arguments.h"
#include "cli/job.h"

typedef void shower(const job *j, const arguments *a);

/// Each prints one kind of reply, for people or as JSON.
shower show_machines, show_sessions, show_session, show_created, show_invitation, show_invitations,
    show_loaded, show_text, show_memory, show_hash, show_watched;

/// For people these print nothing.
shower show_json_only, show_file;

/// Prints the job's heading, if one is due.
void show_heading(job *j);

/// Prints the reply's warnings, if it has any, on standard error after `where`.
void show_warnings(const job *j, const char *where);

/// Prints the job's error on standard error after `where`, and the screen if that was at fault.
void show_failure(job *j, const char *where);
