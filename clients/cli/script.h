// A script, read and checked as a whole before any of it runs. docs/scripts.md is the language.
#pragma once

#include "cli/commands.h"

enum {
    SCRIPT_MOST_BYTES = 16 << 20,
};

typedef struct step {
    const command *command;
    arguments arguments;
    unsigned line;
    const char *included; ///< The path of the included file that has it, or NULL.
} step;

/// A zeroed script is empty. The first three fields may be set before it is parsed.
typedef struct script {
    const char *code_page; ///< The encoding if the text is not Unicode; NULL to detect it.
    enum script_machine {
        SCRIPT_STARTS_MACHINE, ///< Its first step must start one.
        SCRIPT_MAY_START_MACHINE,
        SCRIPT_KEEPS_MACHINE, ///< No step may start a machine.
    } machine;
    const char *path; ///< What its includes are relative to. With NULL it may have none.

    buffer steps;             ///< An array of `step`.
    unsigned bad_line;        ///< After a failure: where, or 0 if it concerns the whole.
    const char *bad_included; ///< The included file in which that is, or NULL.
    string_list includes;     ///< Their paths.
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
