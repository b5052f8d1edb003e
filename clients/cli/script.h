// A script, read and checked as a whole before any of it runs. docs/scripts.md is the language.
#pragma once

#include "cli/commands.h"

typedef struct step {
    const command *command;
    arguments arguments;
    unsigned line;
} step;

/// A zeroed script is empty. The first two fields may be set before it is parsed.
typedef struct script {
    const char *code_page; ///< The encoding if the text is not Unicode; NULL to detect it.
    enum script_machine {
        SCRIPT_STARTS_MACHINE, ///< Its first step must start one.
        SCRIPT_MAY_START_MACHINE,
        SCRIPT_KEEPS_MACHINE, ///< No step may start a machine.
    } machine;

    buffer steps;      ///< An array of `step`.
    unsigned bad_line; ///< After a failure: where, or 0 if it concerns the whole.
} script;

/// Takes Unicode or a Cyrillic code page, with any line ends. Free the script whatever the outcome.
bool script_parse(script *s, bytes contents, error_info *err);

void script_free(script *s);

static inline size_t script_length(const script *s) {
    return s->steps.size / sizeof(step);
}

static inline step *script_step(const script *s, size_t index) {
    return (step *)s->steps.data + index;
}
