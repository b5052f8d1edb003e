// The options of the command line. They may stand anywhere before a "--".
#pragma once

#include "cli/string_list.h"

/// Each is the option's value, "" for a switch that is on, or NULL if it was not given.
typedef struct options {
    const char *server, *token, *session, *ca_file, *patience;
    const char *json, *help, *version;
    const char *roms, *name, *paused;
    const char *jobs, *junit, *tap, *update, *artifacts, *no_artifacts, *encoding;
    const char *in_place, *no_files, *ignore_expectations, *phrases;
    const char *cpu, *machine, *output, *symbols, *watch;
} options;

/// Also reads the environment. What is not an option goes to `rest`.
bool options_read(options *o, int argc, char **argv, string_list *rest, error_info *err);

/// Fails if an option was given that belongs to other commands.
bool options_check_command(const options *o, const char *command, error_info *err);

/// Lists a command's own options, or with NULL those that all have.
void options_print(const char *command);
