#include "cli/job.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "cli/arguments.h"
#include "cli/files.h"
#include "cli/private_daemon.h"
#include "lib/client.h"

enum {
    // In milliseconds.
    FIRST_BACK_OFF = 10,
    LONGEST_BACK_OFF = 1000,
    MOST_BACK_OFF = 60000,

    /// The largest file to send to a server that states no limit.
    LARGEST_FILE = 1 << 30,
};

static bool check(job *j, mashzal_status status) {
    progress_bar_clear(&j->progress);
    return !status || failure_raise(&j->error, status, "%s", client_error(j->client)->phrase);
}

bool job_connect(job *j, const char *link) {
    if (j->client)
        return true;
    j->link = link ? link : private_daemon_link(j->options->roms, &j->error);
    if (!j->link)
        return false;
    j->client = mashzal_new();
    // Scripts may run side by side, and would share the line.
    if (!j->in_script)
        progress_bar_attach(&j->progress, j->client);
    mashzal_set_ca_file(j->client, j->options->ca_file);
    if (j->options->patience) {
        uint64_t microseconds;
        if (!arguments_parse_time(j->options->patience, &microseconds, &j->error))
            return false;
        mashzal_set_patience(j->client, LESSER(microseconds / 1000, UINT_MAX));
    }
    return check(j, mashzal_connect(j->client, j->link, link ? j->options->token : NULL));
}

void job_free(job *j) {
    mashzal_reply_free(j->reply);
    mashzal_reply_free(j->machines);
    mashzal_reply_free(j->program);
    mashzal_free(j->client);
    buffer_free(&j->difference);
}

bool job_call(job *j, const Mashzal__Request *request, Mashzal__Reply__ResultCase result) {
    mashzal_reply_free(j->reply);
    mashzal_status status = mashzal_call(j->client, request, &j->reply);
    for (int pause = FIRST_BACK_OFF, waited = 0;
         status == MASHZAL_RATE_LIMITED && waited < MOST_BACK_OFF;
         waited += pause, pause = LESSER(2 * pause, LONGEST_BACK_OFF)) {
        mashzal_poll(j->client, pause);
        status = mashzal_call(j->client, request, &j->reply);
    }
    if (!check(j, status))
        return false;
    if (result == MASHZAL__REPLY__RESULT_NOTHING || j->reply->result_case == result)
        return true;
    mashzal_reply_free(j->reply);
    j->reply = NULL;
    return failure_raise(&j->error, MASHZAL_BAD_MESSAGE,
                         "the server's reply does not fit the request");
}

bool job_choose_session(job *j) {
    const char *of_link = mashzal_welcomed(j->client)->session;
    const char *wanted = j->options->session ? j->options->session : *of_link ? of_link : NULL;
    if (!JOB_CALL(j, SESSIONS, ListSessions, list_sessions))
        return false;
    const Mashzal__SessionList *all = j->reply->sessions;
    size_t matches = 0;
    for (size_t i = 0; i < all->n_sessions; i++) {
        const Mashzal__Session *s = all->sessions[i];
        bool by_id = wanted && strcmp(s->id, wanted) == 0;
        if (by_id || !wanted || strcmp(s->name, wanted) == 0) {
            utf8_copy(j->session, sizeof j->session, s->id);
            matches++;
        }
        if (by_id)
            return true;
    }
    if (matches > 1)
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT,
                           "%zu sessions fit; give --session with an id from `mashzal list`",
                           matches);
    if (!matches && wanted)
        return error_raise(&j->error, ERROR_NOT_FOUND,
                           "there is no session \"%s\"; see `mashzal list`", wanted);
    return matches || error_raise(&j->error, ERROR_NOT_FOUND,
                                  "there is no session; start one with `mashzal create MACHINE`");
}

const Mashzal__Machine *job_find_machine(job *j, const char *id) {
    if (!j->machines) {
        Mashzal__Request *request = MASHZAL_REQUEST(NULL, DescribeMachines, describe_machines);
        if (!job_call(j, request, MASHZAL__REPLY__RESULT_MACHINES))
            return NULL;
        j->machines = j->reply;
        j->reply = NULL;
    }
    const Mashzal__MachineList *all = j->machines->machines;
    for (size_t i = 0; i < all->n_machines; i++)
        if (strcmp(all->machines[i]->id, id) == 0)
            return all->machines[i];

    buffer ids = {0};
    for (size_t i = 0; i < all->n_machines; i++)
        buffer_printf(&ids, "%s%s", i ? ", " : "", all->machines[i]->id);
    error_set(&j->error, ERROR_NOT_FOUND, "there is no machine \"%s\"; there are %s", id,
              buffer_text(&ids));
    buffer_free(&ids);
    return NULL;
}

/// In a script "-" is a file like any other, as standard input may be the script itself.
buffer job_resolve(const job *j, const char *path) {
    buffer full = {0};
    const char *here = j->in_script && strcmp(path, "-") == 0 ? "./" : "";
    buffer_printf(&full, "%s%s%s", *path == '/' ? "" : j->folder, here, path);
    return full;
}

static bool may_use_files(job *j) {
    return !j->options->no_files ||
           error_raise(&j->error, ERROR_FORBIDDEN, "this script may not read or write files");
}

Mashzal__File *job_read_file(job *j, const char *path) {
    if (!may_use_files(j))
        return NULL;
    uint32_t limit = mashzal_welcomed(j->client)->file_bytes;
    buffer full = job_resolve(j, path), contents = {0};
    bool good = files_read(buffer_text(&full), limit ? limit : LARGEST_FILE, &contents, &j->error);
    buffer_free(&full);
    if (!good) {
        buffer_free(&contents);
        return NULL;
    }
    Mashzal__File *file = must_allocate(1, sizeof *file);
    mashzal__file__init(file);
    file->name = must_allocate(NAME_MAX + 1, 1);
    utf8_copy(file->name, NAME_MAX + 1, files_name(path));
    file->contents = (ProtobufCBinaryData){contents.size, contents.data};
    return file;
}

void job_free_file(Mashzal__File *file) {
    mashzal__file__free_unpacked(file, NULL);
}

bool job_write_file(job *j, const char *path) {
    const ProtobufCBinaryData *contents = &j->reply->file->contents;
    return job_write_bytes(j, path, (bytes){contents->data, contents->len});
}

bool job_write_bytes(job *j, const char *path, bytes contents) {
    if (!may_use_files(j))
        return false;
    buffer full = job_resolve(j, path);
    bool good = files_write(buffer_text(&full), contents, &j->error);
    buffer_free(&full);
    return good;
}

enum exit_status job_exit_status(const job *j) {
    mashzal_status status = failure_status(&j->error);
    return status == MASHZAL_PENDING || status == MASHZAL_TIMEOUT ? EXIT_FAILED : EXIT_ERROR;
}
