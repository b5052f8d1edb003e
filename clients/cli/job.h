// What commands and steps work with: a connection, a session, and the outcome of the latest call.
#pragma once

#include <limits.h>
#include <stdio.h>

#include "cli/options.h"
#include "cli/progress.h"
#include "lib/failure.h"
#include "mashzal_messages.h"

enum exit_status {
    EXIT_PASSED,
    EXIT_FAILED, ///< The guest did not do what was expected of it.
    EXIT_ERROR,  ///< Bad usage, a bad script or file, or no server.
};

typedef struct job {
    const options *options;
    FILE *out, *notes; ///< Standard output and error, or streams that capture them.
    mashzal_client *client;
    progress_bar progress;
    const char *link; ///< The server's address, which may hold a token.
    char session[MASHZAL_ID_SIZE];

    bool in_script;      ///< Sessions are its own: paused, and gone when it ends.
    const char *folder;  ///< Where relative paths start: empty, or with a slash at its end.
    const char *heading; ///< The script's name, until it is printed before its first output.

    Mashzal__Reply *reply;        ///< The latest call's reply, or NULL if it failed.
    Mashzal__Reply *machines;     ///< Fetched when first needed.
    Mashzal__Reply *program;      ///< As last fetched for a profile or an editor, or NULL.
    char source_folder[PATH_MAX]; ///< What the paths in that program are relative to, as `folder`
                                  ///< is.
    uint64_t bytes_watched;
    uint64_t call_cycles; ///< What the script's latest `call` took, or 0.
    buffer difference;    ///< A PNG of where the screen was not as expected.

    /// The code may also be one of libmashzal's; MASHZAL_PENDING is an unmet expectation.
    error_info error;
} job;

/// Does nothing if it is connected. With a NULL `link` it uses the private daemon.
bool job_connect(job *j, const char *link);
void job_free(job *j);

/// Calls, and keeps the reply if it holds `result`. Waits out the server's limits on rates.
bool job_call(job *j, const Mashzal__Request *request, Mashzal__Reply__ResultCase result);

/// JOB_CALL(j, TYPED, Type, type, .text = "A") is a call about the job's session.
#define JOB_CALL(j, result, ...) \
    job_call(j, MASHZAL_REQUEST((j)->session, __VA_ARGS__), MASHZAL__REPLY__RESULT_##result)

/// For JOB_CALL, when the call returns nothing.
#define MASHZAL__REPLY__RESULT_NOTHING MASHZAL__REPLY__RESULT__NOT_SET

/// Fails for an expectation that was not met.
#define job_unmet(j, ...) failure_raise(&(j)->error, MASHZAL_PENDING, __VA_ARGS__)

/// Picks the session that the options or the link name, or the only one that the token reaches.
bool job_choose_session(job *j);

/// What the server says of a kind of machine. NULL on failure.
const Mashzal__Machine *job_find_machine(job *j, const char *id);

/// A path as a step or a command gave it, from the current folder.
buffer job_resolve(const job *j, const char *path);

/// Reads a file to be sent. NULL on failure; free it with job_free_file.
Mashzal__File *job_read_file(job *j, const char *path);
void job_free_file(Mashzal__File *file);

/// Writes the file in the latest reply.
bool job_write_file(job *j, const char *path);
bool job_write_bytes(job *j, const char *path, bytes contents);

enum exit_status job_exit_status(const job *j);
