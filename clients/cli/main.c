// mashzal: the command-line client. docs/cli.md is its manual.
#include "cli/commands.h"
#include "cli/output.h"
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
    return output_flush(err);
}

static bool perform(const command *c, job *j, const arguments *a) {
    const options *o = j->options;
    if (!o->server && !o->token)
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT,
                           "there is no server; give the link that mashzald printed with --server "
                           "or in MASHZAL_SERVER");
    return job_connect(j, o->server ? o->server : usual_server, o->token) &&
           (!(c->traits & ON_SESSION) || job_choose_session(j)) &&
           command_perform(c, j, a, program);
}

/// False if it failed and has not said so yet.
static bool dispatch(job *j, words *line, arguments *a, enum exit_status *status) {
    const char *name = line->count ? line->items[0] : "";
    if (j->options->version) {
        printf("%s %s\n", program, mashzal_version());
        return output_flush(&j->error);
    }
    if (j->options->help)
        return help(name, &j->error);
    if (!line->count)
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT,
                           "a command is missing; `mashzal help` lists them");
    const command *c = commands_find(name, IS_COMMAND, &j->error);
    if (!c || !options_fit(j->options, c->name, &j->error) || !command_parse(c, line, a, &j->error))
        return false;
    if (c->act)
        return perform(c, j, a);
    if (strcmp(c->name, "help") == 0)
        return help(a->id, &j->error);
    *status = run_scripts(j, &a->list);
    return true;
}

int main(int argc, char **argv) {
    options o;
    job j = {.options = &o, .folder = ""};
    words line = {0};
    arguments a = {0};
    enum exit_status status = EXIT_PASSED;
    if (!options_parse(&o, argc, argv, &line, &j.error) || !dispatch(&j, &line, &a, &status)) {
        show_failure(&j, program);
        status = job_exit_status(&j);
    }
    arguments_free(&a);
    words_free(&line);
    job_free(&j);
    return status;
}
