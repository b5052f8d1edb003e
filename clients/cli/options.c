#include "cli/options.h"

#include <getopt.h>
#include <stdlib.h>

#include "cli/output.h"

enum {
    NOT_AN_OPTION = 1,  ///< From getopt_long, when its letters begin with '-'.
    FIRST_OPTION = 256, ///< Long options' codes start above those of all characters.
};

#define FIELD(member) offsetof(options, member)

static const struct option_info {
    const char *name;
    size_t field;
    const char *value;    ///< NULL for a switch.
    const char *variable; ///< The environment variable that also sets it, or NULL.
    const char *commands; ///< The commands that take it, between spaces; NULL for all.
    const char *help;
} infos[] = {
    {"server", FIELD(server), "URL", "MASHZAL_SERVER", NULL, "The link that the server printed"},
    {"token", FIELD(token), "TOKEN", "MASHZAL_TOKEN", NULL, "In place of the one in the link"},
    {"session", FIELD(session), "ID", "MASHZAL_SESSION", NULL,
     "Or a name; needed if the token reaches several"},
    {"ca-file", FIELD(ca_file), "FILE", "MASHZAL_CA_FILE", NULL, "Certificates to trust, as PEM"},
    {"patience", FIELD(patience), "TIME", NULL, NULL,
     "How long the server may give no sign of life (15s)"},
    {"json", FIELD(json), NULL, NULL, NULL, "Print each result or error as a line of JSON"},
    {"help", FIELD(help), NULL, NULL, NULL, "Show the help, for a command if one is given"},
    {"version", FIELD(version), NULL, NULL, NULL, "Show the release"},
    {"roms", FIELD(roms), "DIR", NULL, " run verify machines dap ",
     "A folder of original ROMs for the private daemon"},
    {"jobs", FIELD(jobs), "N", NULL, " run ", "Or -j: run so many scripts at a time"},
    {"junit", FIELD(junit), "FILE", NULL, " run ", "Write a report as JUnit XML"},
    {"tap", FIELD(tap), NULL, NULL, " run ", "Print a report as TAP"},
    {"update", FIELD(update), NULL, NULL, " run ",
     "Rewrite the pictures of expect-screen that differ"},
    {"artifacts", FIELD(artifacts), "DIR", NULL, " run ",
     "Where a failure leaves its screenshot and replay (mashzal-failures)"},
    {"no-artifacts", FIELD(no_artifacts), NULL, NULL, " run ", "Leave none"},
    {"in-place", FIELD(in_place), NULL, NULL, " run ",
     "Run on the session itself, and leave it open"},
    {"no-files", FIELD(no_files), NULL, NULL, " run ", "Let no step read or write a file"},
    {"ignore-expectations", FIELD(ignore_expectations), NULL, NULL, " run ",
     "Go on where the guest fails a step, to find mistakes in the script"},
    {"phrases", FIELD(phrases), NULL, NULL, " run ",
     "Report errors in the coded form that mashzald reads"},
    {"encoding", FIELD(encoding), "NAME", NULL, " run ",
     "Of scripts that are not Unicode: cp1251, koi8-r, cp866"},
    {"name", FIELD(name), "NAME", NULL, " create open start fork room-open ",
     "What to call the session"},
    {"paused", FIELD(paused), NULL, NULL, " create open start fork ", "Start standing still"},
    {"cpu", FIELD(cpu), "NAME", NULL, " asm ", "8080, z80 or 6502"},
    {"machine", FIELD(machine), "MACHINE", NULL, " asm ",
     "Use its CPU, its character codes and its names"},
    {"output", FIELD(output), "FILE", NULL, " asm ", "Or -o: where the bytes go"},
    {"symbols", FIELD(symbols), "FILE", NULL, " asm load ",
     "A symbol file that asm writes, or that load reads"},
    {"watch", FIELD(watch), NULL, NULL, " load ",
     "Load it again whenever it changes, until Ctrl+C"},
};

static const char **field_of(const options *o, const struct option_info *info) {
    return (const char **)((const char *)o + info->field);
}

static bool belongs_to(const struct option_info *info, const char *command) {
    size_t size = strlen(command);
    for (const char *space = info->commands; space; space = strchr(space + 1, ' '))
        if (strncmp(space + 1, command, size) == 0 && space[size + 1] == ' ')
            return true;
    return false;
}

static bool refuse(int problem, const char *word, error_info *err) {
    if (problem == ':')
        return error_raise(err, ERROR_INVALID_ARGUMENT, "%s needs a value", word);
    // The option's value is not printed, as it may be a token.
    return error_raise(err, ERROR_INVALID_ARGUMENT,
                       "%.*s is not an option; put -- before text that begins with a dash",
                       (int)strcspn(word, "="), word);
}

bool options_read(options *o, int argc, char **argv, string_list *rest, error_info *err) {
    *o = (options){0};
    struct option known[COUNT_OF(infos) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(infos); i++)
        known[i] = (struct option){infos[i].name, infos[i].value ? required_argument : no_argument,
                                   NULL, FIRST_OPTION + (int)i};

    opterr = 0;
    for (int at = optind, found; (found = getopt_long(argc, argv, "-:hj:o:s:", known, NULL)) != -1;
         at = optind) {
        if (found >= FIRST_OPTION)
            *field_of(o, &infos[found - FIRST_OPTION]) = optarg ? optarg : "";
        else if (found == NOT_AN_OPTION)
            string_list_add(rest, optarg, strlen(optarg));
        else if (found == 'h')
            o->help = "";
        else if (found == 'j')
            o->jobs = optarg;
        else if (found == 'o')
            o->output = optarg;
        else if (found == 's')
            o->session = optarg;
        else
            return refuse(found, argv[at], err);
    }
    for (int i = optind; i < argc; i++)
        string_list_add(rest, argv[i], strlen(argv[i]));

    // A link given here brings its own token, or needs none, whatever the environment holds for
    // another.
    bool link_suffices =
        o->server && (strstr(o->server, "#token=") || strstr(o->server, "#watch="));
    for (const struct option_info *info = infos; info < infos + COUNT_OF(infos); info++) {
        const char **field = field_of(o, info);
        const char *value = info->variable ? getenv(info->variable) : NULL;
        if (!*field && value && *value && !(field == &o->token && link_suffices))
            *field = value;
    }
    return true;
}

bool options_check_command(const options *o, const char *command, error_info *err) {
    for (const struct option_info *info = infos; info < infos + COUNT_OF(infos); info++)
        if (*field_of(o, info) && info->commands && !belongs_to(info, command))
            return error_raise(err, ERROR_INVALID_ARGUMENT, "--%s is not an option of %s",
                               info->name, command);
    return true;
}

void options_print(const char *command) {
    table t = {.columns = 2};
    for (const struct option_info *info = infos; info < infos + COUNT_OF(infos); info++) {
        if (command ? !belongs_to(info, command) : info->commands != NULL)
            continue;
        table_cell(&t, "--%s %s", info->name, info->value ? info->value : "");
        if (info->variable)
            table_cell(&t, "%s ($%s)", info->help, info->variable);
        else
            table_cell(&t, "%s", info->help);
    }
    if (t.cells.count)
        puts("\nOptions:");
    table_print(&t, stdout, "  ");
}
