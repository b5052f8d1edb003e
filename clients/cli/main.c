// mashzal: the command-line client. docs/cli.md is its manual.
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/private_daemon.h"
#include "cli/run.h"

static const char program[] = "mashzal";

/// Where a daemon listens unless told otherwise.
static const char usual_server[] = "http://127.0.0.1:8086/";

/// `topic` may be empty.
static bool help(const char *topic, error_info *err) {
    const command *c = *topic ? commands_find(topic, IS_COMMAND | IS_STEP, err) : NULL;
    if (*topic && !c)
        return false;
    commands_print_help(c);
    return output_flush(stdout, err);
}

static bool perform(const command *c, job *j, const arguments *a) {
    const options *o = j->options;
    if (c->traits & NO_SERVER)
        return c->act(j, a);
    const char *link = o->server ? o->server : o->token ? usual_server : NULL;
    if (!link && !(c->traits & ANY_SERVER))
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT,
                           "there is no server; give the link that mashzald printed with --server "
                           "or in MASHZAL_SERVER");
    bool on_session = c->traits & ON_SESSION || (c->traits & NAMES_SESSION && o->session);
    return job_connect(j, link) && (!on_session || job_choose_session(j)) &&
           command_perform(c, j, a, program);
}

/// Returns false for a failure that the caller still has to print.
static bool dispatch(job *j, string_list *line, arguments *a, enum exit_status *status) {
    const char *name = line->count ? line->items[0] : "";
    if (j->options->version) {
        printf("%s %s\n", program, mashzal_version());
        return output_flush(stdout, &j->error);
    }
    if (j->options->help)
        return help(name, &j->error);
    if (!line->count)
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT,
                           "a command is missing; `mashzal help` lists them");
    const command *c = commands_find(name, IS_COMMAND, &j->error);
    if (!c || !options_check_command(j->options, c->name, &j->error) ||
        !command_parse(c, line, a, &j->error))
        return false;
    if (j->options->server && j->options->roms)
        return error_raise(
            &j->error, ERROR_INVALID_ARGUMENT,
            "--roms is for a private daemon, but --server or MASHZAL_SERVER names a server");
    if (c->act)
        return perform(c, j, a);
    if (strcmp(c->name, "help") == 0)
        return help(a->id, &j->error);
    return run_scripts(j, &a->list, status);
}

int main(int argc, char **argv) {
    options o;
    job j = {.options = &o, .out = stdout, .notes = stderr, .folder = ""};
    string_list line = {0};
    arguments a = {0};
    enum exit_status status = EXIT_PASSED;
    if (!options_read(&o, argc, argv, &line, &j.error) || !dispatch(&j, &line, &a, &status)) {
        show_failure(&j, program);
        status = job_exit_status(&j);
    }
    arguments_free(&a);
    string_list_free(&line);
    job_free(&j);
    if (!private_daemon_stop(&j.error)) {
        output_line(stderr, "%s: %s", program, j.error.message);
        status = EXIT_ERROR;
    }
    return status;
}
