// The one table of the command line's commands and the scripts' steps. Most entries are both.
#pragma once

#include "cli/actions.h"
#include "cli/show.h"

enum command_traits {
    IS_COMMAND = 1,
    IS_STEP = 2,
    ON_SESSION = 4,     ///< The command needs a session.
    STARTS_MACHINE = 8, ///< As a step it may come first.
    STEP_PRINTS = 16,   ///< It prints its result as a step too, not only as a command.
    NAMES_SESSION = 32, ///< It is about a session only if the options name one.
    ANY_SERVER = 64,    ///< With no server given, it starts a private daemon.
    NO_SERVER = 128,    ///< It connects by itself, if it has to.
    BEGINS_CASE = 256,
    INCLUDES = 512,
};

typedef struct command {
    const char *name;
    const char *usage; ///< See arguments.h.
    unsigned traits;
    action *act; ///< NULL for those that main.c or the script carries out itself.
    show_function *show;
    const char *summary;
    const char *details; ///< Further lines of help, or NULL.
} command;

/// Finds a command (IS_COMMAND) or a step (IS_STEP), in any letter case. NULL on failure.
const command *commands_find(const char *name, enum command_traits kind, error_info *err);

/// Reads the arguments that follow the name in `line`, which it takes over.
bool command_parse(const command *c, string_list *line, arguments *a, error_info *err);

/// Acts, and shows the result and warnings but not a failure. `where` goes before warnings.
bool command_perform(const command *c, job *j, const arguments *written, const char *where);

/// Prints the help for a command or a step, or with NULL for the program.
void commands_print_help(const command *c);
