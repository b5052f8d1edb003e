#include "cli/dap.h"

#include <stdlib.h>

#include "cli/dap_control.h"
#include "cli/dap_inspect.h"
#include "cli/files.h"
#include "cli/program_actions.h"

enum {
    /// Between looks at whether the machine has stopped, or has been started by someone else.
    RUNNING_MILLISECONDS = 30,
    STOPPED_MILLISECONDS = 500,
};

static bool initialize(adapter *d, UNUSED const json_t *wanted) {
    d->body = json_pack("{s:b, s:b, s:b, s:b, s:b, s:b}", "supportsConfigurationDoneRequest", true,
                        "supportsConditionalBreakpoints", true, "supportsStepBack", true,
                        "supportsSetVariable", true, "supportsEvaluateForHovers", true,
                        "supportsSteppingGranularity", true);
    return true;
}

/// Editors want absolute paths, and a program's are relative to the folder of `file`.
static void set_source_folder(job *j, const char *file) {
    char *real = realpath(file, NULL);
    if (real)
        snprintf(j->source_folder, sizeof j->source_folder, "%.*s", (int)(files_name(real) - real),
                 real);
    free(real);
}

/// Loads the program and the symbols that the configuration names, if any.
static bool load_program(adapter *d, const json_t *wanted) {
    job *j = d->job;
    const char *address = dap_string(wanted, "address");
    arguments program = {
        .file = (char *)dap_string(wanted, "program"), .slot = "", .has_address = *address};
    arguments symbols = {.file = (char *)dap_string(wanted, "symbols")};
    if ((*address && !arguments_parse_hex(address, UINT16_MAX, &program.address, &j->error)) ||
        (*program.file && !act_load(j, &program)) || (*symbols.file && !act_symbols(j, &symbols)))
        return false;
    set_source_folder(j, *symbols.file ? symbols.file : program.file);
    mashzal_reply_free(j->program);
    j->program = line_map_fetch(j);
    d->stops_on_entry = json_is_true(json_object_get(wanted, "stopOnEntry"));
    return j->program;
}

static bool connect_to(adapter *d, const json_t *wanted) {
    const char *server = dap_string(wanted, "server");
    free(d->server);
    d->server = *server ? must_copy_text(server) : NULL;
    const char *link = d->server ? d->server : d->job->options->server;
    if (!link && d->is_attached)
        return error_raise(&d->job->error, ERROR_INVALID_ARGUMENT,
                           "give `server`, a link to the session");
    return job_connect(d->job, link);
}

static bool launch(adapter *d, const json_t *wanted) {
    arguments a = {.id = (char *)dap_string(wanted, "machine")};
    if (!*a.id || !*dap_string(wanted, "program"))
        return error_raise(&d->job->error, ERROR_INVALID_ARGUMENT, "give `program` and `machine`");
    json_t *settings = json_object_get(wanted, "settings");
    for (void *s = json_object_iter(settings); s; s = json_object_iter_next(settings, s)) {
        const char *name = json_object_iter_key(s), *value = dap_string(settings, name);
        string_list_add(&a.list, name, strlen(name));
        string_list_add(&a.list, value, strlen(value));
    }
    bool good = connect_to(d, wanted) && act_create(d->job, &a) && load_program(d, wanted);
    string_list_free(&a.list);
    return good;
}

static bool attach(adapter *d, const json_t *wanted) {
    job *j = d->job;
    const options *usual = j->options;
    options chosen = *usual;
    chosen.session =
        *dap_string(wanted, "session") ? dap_string(wanted, "session") : usual->session;
    d->is_attached = true;
    j->options = &chosen;
    bool good = connect_to(d, wanted) && job_choose_session(j);
    j->options = usual;
    char *folder = realpath(*dap_string(wanted, "cwd") ? dap_string(wanted, "cwd") : ".", NULL);
    snprintf(j->source_folder, sizeof j->source_folder, "%s/", folder ? folder : ".");
    free(folder);
    // It stands still until the editor has set its breakpoints.
    return good && JOB_CALL(j, NOTHING, SetPaused, set_paused, .paused = true) &&
           load_program(d, wanted);
}

static bool configuration_done(adapter *d, const json_t *wanted) {
    if (d->stops_on_entry)
        d->stop_due = "entry";
    return d->stops_on_entry || dap_continue(d, wanted);
}

/// A session that was attached to goes on without the editor's breakpoints.
static void leave(adapter *d) {
    job *j = d->job;
    if (d->is_attached && j->program && JOB_CALL(j, CPU, SetBreakpoints, set_breakpoints))
        JOB_CALL(j, NOTHING, SetPaused, set_paused, .paused = false);
    mashzal_reply_free(j->program);
    j->program = NULL;
}

static bool disconnect(adapter *d, UNUSED const json_t *wanted) {
    leave(d);
    d->wire.closed = true;
    return true;
}

static bool do_nothing(UNUSED adapter *d, UNUSED const json_t *wanted) {
    return true;
}

static const struct request_kind {
    const char *command;
    dap_handler *handle;
    enum {
        ANY_TIME,
        STARTS, ///< It is followed by the `initialized` event.
        ONCE_STARTED,
    } when;
} request_kinds[] = {
    {"initialize", initialize, ANY_TIME},
    {"launch", launch, STARTS},
    {"attach", attach, STARTS},
    {"disconnect", disconnect, ANY_TIME},
    {"threads", dap_threads, ANY_TIME},
    {"setExceptionBreakpoints", do_nothing, ANY_TIME},
    {"setBreakpoints", dap_set_breakpoints, ONCE_STARTED},
    {"configurationDone", configuration_done, ONCE_STARTED},
    {"continue", dap_continue, ONCE_STARTED},
    {"pause", dap_pause, ONCE_STARTED},
    {"next", dap_next, ONCE_STARTED},
    {"stepIn", dap_step_in, ONCE_STARTED},
    {"stepOut", dap_step_out, ONCE_STARTED},
    {"stepBack", dap_step_back, ONCE_STARTED},
    {"reverseContinue", dap_reverse_continue, ONCE_STARTED},
    {"stackTrace", dap_stack_trace, ONCE_STARTED},
    {"scopes", dap_scopes, ONCE_STARTED},
    {"variables", dap_variables, ONCE_STARTED},
    {"setVariable", dap_set_variable, ONCE_STARTED},
    {"evaluate", dap_evaluate, ONCE_STARTED},
};

/// `reason` holds unless the debugger has one of its own.
static void report_stop(adapter *d, const char *reason) {
    job *j = d->job;
    const char *text = JOB_CALL(j, CPU, ReadCpu, read_cpu) ? j->reply->cpu->stop_reason : "";
    bool at_breakpoint = false;
    for (size_t i = 0; *text && i < j->reply->cpu->n_breakpoints; i++)
        at_breakpoint |= j->reply->cpu->breakpoints[i]->address == j->reply->cpu->pc;
    d->is_running = false;
    dap_event(&d->wire, "stopped",
              json_pack("{s:s, s:s*, s:i, s:b}", "reason", at_breakpoint ? "breakpoint" : reason,
                        "description", *text ? text : NULL, "threadId", DAP_THREAD,
                        "allThreadsStopped", true));
}

static void handle(adapter *d, const json_t *request) {
    job *j = d->job;
    const struct request_kind *kind = request_kinds, *end = kind + COUNT_OF(request_kinds);
    while (kind < end && strcmp(kind->command, dap_string(request, "command")) != 0)
        kind++;
    char *notes = NULL;
    size_t notes_size = 0;
    FILE *gathered = open_memstream(&notes, &notes_size);
    j->notes = gathered ? gathered : stderr;
    d->body = NULL;
    d->stop_due = NULL;
    bool good = kind == end
                    ? error_raise(&j->error, ERROR_UNSUPPORTED, "that request is not supported")
                : kind->when == ONCE_STARTED && !j->program
                    ? error_raise(&j->error, ERROR_INVALID_ARGUMENT, "launch or attach first")
                    : kind->handle(d, json_object_get(request, "arguments"));
    j->notes = stderr;
    if (gathered && fclose(gathered) == 0 && notes_size)
        dap_event(&d->wire, "output",
                  json_pack("{s:s, s:s}", "category", "stderr", "output", notes));
    free(notes);
    if (!good)
        json_decref(d->body);
    dap_respond(&d->wire, request, good ? d->body : NULL, good ? NULL : j->error.message);
    if (good && kind->when == STARTS)
        dap_event(&d->wire, "initialized", NULL);
    if (good && d->stop_due)
        report_stop(d, d->stop_due);
}

static void follow_session(adapter *d) {
    job *j = d->job;
    if (!JOB_CALL(j, SESSION, GetSession, get_session)) {
        dap_event(&d->wire, "output",
                  json_pack("{s:s, s:s+}", "category", "stderr", "output", j->error.message, "\n"));
        dap_event(&d->wire, "terminated", NULL);
        leave(d);
    } else if (j->reply->session->paused && d->is_running) {
        report_stop(d, "pause");
    } else if (!j->reply->session->paused && !d->is_running) {
        d->is_running = true;
        dap_event(&d->wire, "continued", json_pack("{s:i}", "threadId", DAP_THREAD));
    }
}

bool act_dap(job *j, UNUSED const arguments *a) {
    adapter d = {.job = j, .breakpoints = json_object()};
    // As in a script, a machine of its own starts paused and ends with it.
    j->in_script = true;
    j->out = stderr;
    while (!d.wire.closed) {
        json_t *request =
            dap_receive(&d.wire, d.is_running ? RUNNING_MILLISECONDS : STOPPED_MILLISECONDS);
        if (request)
            handle(&d, request);
        else if (j->program && !d.wire.closed)
            follow_session(&d);
        json_decref(request);
    }
    leave(&d);
    json_decref(d.breakpoints);
    buffer_free(&d.wire.input);
    j->link = NULL;
    free(d.server);
    return true;
}
