#include "cli/commands.h"

#include "cli/output.h"

enum {
    MANAGES = IS_COMMAND | ON_SESSION,
    DRIVES = IS_COMMAND | IS_STEP | ON_SESSION,
    PRINTS = DRIVES | STEP_PRINTS,
};

#define SETTINGS_HELP                                                                   \
    "firmware=builtin|original is on every machine. A ROM role, as in rom=mon32.bin,\n" \
    "takes a file. `mashzal machines MACHINE` lists the rest."

#define TIME_HELP \
    "TIME is guest time, as in 500ms or 2s. A paused session runs flat out for that long."

static const command commands[] = {
    {"run", "SCRIPT...", IS_COMMAND, NULL, NULL, "Run scripts; - is standard input",
     "With no server, a private daemon runs them and is removed at the end.\n"
     "A script has one step a line, and # starts a comment. Paths are relative to the\n"
     "script. Addresses and bytes are hex, counts decimal, and times are guest time."},
    {"help", "[NAME]", IS_COMMAND, NULL, NULL, "Explain a command or a step", NULL},
    {"machines", "[MACHINE]", IS_COMMAND, act_machines, show_machines,
     "List the computers, or the settings, slots and keys of one", NULL},
    {"list", "", IS_COMMAND, act_list, show_sessions, "List the sessions", NULL},
    {"create", "MACHINE [NAME=VALUE...]", IS_COMMAND, act_create, show_created,
     "Start a session, and print its id and its owner's link", SETTINGS_HELP},
    {"open", "FILE", IS_COMMAND, act_open, show_created, "The same, from a snapshot", NULL},
    {"info", "", MANAGES, act_info, show_session, "Show the session's settings and media", NULL},
    {"close", "", MANAGES, act_close, show_json_only, "End the session", NULL},
    {"invite", "spectator|player|owner [LABEL]", MANAGES, act_invite, show_invitation,
     "Make a link to the session, and print its id and the link",
     "A spectator watches. A player also has the keyboard, media and memory. An owner\n"
     "also configures, pauses, shares and closes. The link is shown only this once."},
    {"invitations", "", MANAGES, act_invitations, show_invitations, "List the session's links",
     NULL},
    {"revoke", "ID", MANAGES, act_revoke, show_json_only, "End a link", NULL},
    {"pause", "", MANAGES, act_pause, show_json_only, "Stop the machine's clock", NULL},
    {"resume", "", MANAGES, act_resume, show_json_only, "Start it again", NULL},
    {"speed", "PERCENT", MANAGES, act_speed, show_json_only, "Set the speed; 100 is real time",
     "From 10 to 1000. 0 is as fast as spare time allows, without sound."},

    {"machine", "MACHINE [NAME=VALUE...]", IS_STEP | STARTS_MACHINE, act_create, show_json_only,
     "Power a computer on", SETTINGS_HELP},
    {"set", "NAME=VALUE...", DRIVES, act_set, show_json_only, "Change settings", SETTINGS_HELP},
    {"load", "FILE [at ADDR] [SLOT]", DRIVES, act_load, show_loaded,
     "Start a program, or put in a tape or a disk",
     "The file is known by its contents, also in a zip or gzip. A program sent to a tape\n"
     "slot is played, not started. With `at`, the file is raw code for that address."},
    {"demo", "NAME", DRIVES, act_demo, show_loaded, "Start one of the machine's demos",
     "`mashzal machines MACHINE` lists them."},
    {"blank", "[SLOT] [KIND]", DRIVES, act_blank, show_json_only, "Put in a blank disk", NULL},
    {"eject", "[SLOT]", DRIVES, act_eject, show_json_only, "Take a tape or a disk out", NULL},
    {"export", "FILE [SLOT]", DRIVES, act_export, show_file, "Write a tape or a disk to a file",
     "The file's extension chooses the format."},
    {"reset", "[warm|cold]", DRIVES, act_reset, show_json_only,
     "Press the reset button, or switch off and on", NULL},
    {"type", "TEXT", DRIVES, act_type, show_json_only, "Type Latin or Cyrillic text",
     "\\n is Return, \\t Tab, \\e Esc and \\\\ a backslash. It ends when the guest has read it."},
    {"press", "KEY+...", DRIVES, act_press, show_json_only, "Press named keys together",
     "As in Return, Space, Esc, Up, F1 or Ctrl+C. `mashzal machines MACHINE` lists them."},
    {"wait", "TIME", DRIVES, act_wait, show_json_only, "Let time pass", TIME_HELP},
    {"watch", "TIME", PRINTS, act_watch, show_watched,
     "The same as a viewer of every frame; print what that took", TIME_HELP},
    {"expect", "PHRASE [within TIME]", DRIVES, act_expect, show_json_only,
     "Run until the screen shows the text, for 10s at most",
     "If it does not, the screen is printed and the exit status is 1.\n" TIME_HELP},
    {"text", "", PRINTS, act_text, show_text, "Print the screen as text", NULL},
    {"screenshot", "FILE", DRIVES, act_screenshot, show_file, "Write the screen as a PNG", NULL},
    {"peek", "[in SPACE] ADDR COUNT", PRINTS, act_peek, show_memory,
     "Print memory, with no side effect", "ADDR is hex and COUNT decimal."},
    {"poke", "[in SPACE] ADDR BYTE...", DRIVES, act_poke, show_json_only, "Write memory",
     "ADDR and the bytes are hex."},
    {"go", "ADDR", DRIVES, act_go, show_json_only, "Set the program counter", "ADDR is hex."},
    {"hash", "", PRINTS, act_hash, show_hash, "Print the hash of the machine's state", NULL},
    {"save", "FILE", DRIVES, act_save, show_file, "Write a snapshot, ROMs and media included",
     NULL},
    {"restore", "FILE", DRIVES | STARTS_MACHINE, act_restore, show_json_only,
     "Go back to a snapshot",
     "In a script it may be the first step, and may switch to another kind of machine."},
};

const command *commands_find(const char *name, enum command_traits kind, error_info *err) {
    for (const command *c = commands; c < commands + COUNT_OF(commands); c++)
        if (c->traits & kind && strcasecmp(c->name, name) == 0)
            return c;
    error_set(err, ERROR_INVALID_ARGUMENT,
              kind == IS_STEP ? "\"%.40s\" is not a step; `mashzal help run` lists them"
                              : "\"%.40s\" is not a command; `mashzal help` lists them",
              name);
    return NULL;
}

bool command_parse(const command *c, words *line, arguments *a, error_info *err) {
    return arguments_parse(a, c->usage, line, 1, err) ||
           error_raise(err, err->code, "%s (usage: %s%s%s)", err->message, c->name,
                       *c->usage ? " " : "", c->usage);
}

bool command_perform(const command *c, job *j, const arguments *a, const char *where) {
    if (!c->act(j, a))
        return false;
    show_warnings(j, where);
    if (!j->in_script || c->traits & STEP_PRINTS) {
        show_heading(j);
        c->show(j, a);
    }
    return output_flush(&j->error);
}

static void print_list(const char *title, enum command_traits kind) {
    table t = {.columns = 2};
    for (const command *c = commands; c < commands + COUNT_OF(commands); c++) {
        if (c->traits & kind) {
            table_cell(&t, "%s %s", c->name, c->usage);
            table_cell(&t, "%s", c->summary);
        }
    }
    printf("\n%s:\n", title);
    table_print(&t, "  ");
}

void commands_print_help(const command *c) {
    if (!c) {
        puts("Usage: mashzal [OPTION...] COMMAND ...\n\n"
             "Drives the emulated computers of a Mashzal server, or runs scripts with none.\n"
             "  export MASHZAL_SERVER='http://HOST:PORT/#token=TOKEN'\n"
             "  mashzal create rk86 && mashzal type 'D0,F\\n' && mashzal text");
        print_list("Commands", IS_COMMAND);
        options_print(NULL);
    } else {
        printf("%s%s%s%s\n\n%s.\n", c->traits & IS_COMMAND ? "Usage: mashzal " : "Step: ", c->name,
               *c->usage ? " " : "", c->usage, c->summary);
        output_lines(stdout, c->details ? c->details : "");
        if (strcmp(c->name, "run") == 0)
            print_list("Steps", IS_STEP);
        options_print(c->name);
    }
    if (!c || !c->act)
        puts("\nExit status: 0 passed; 1 an expectation failed; 2 bad usage, script or file, or no "
             "server.");
}
