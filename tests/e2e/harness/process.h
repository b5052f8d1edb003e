// Child processes and a scratch folder. Whatever goes wrong fails the test.
#pragma once

#include <sys/types.h>

#include "tests/support/check.h"

enum {
    /// How long a test waits for what should come at once. Only a failure takes that long.
    TEST_TIMEOUT_MS = 60000,
    SIGNAL_STATUS = 128, ///< Plus the signal's number, as in a shell.
};

typedef struct process {
    pid_t pid;
    int output; ///< A pipe from its standard output.
} process;

/// Runs a shell command in the scratch folder, with the project's programs first in PATH and no
/// MASHZAL_ variables. It is killed if this program ends first.
PRINTF_LIKE(1, 2) process process_start(const char *format, ...);

/// The next line of its output, without the newline.
void process_read_line(const process *p, char *line, size_t capacity);

/// Appends the rest of its output, if `output` is not NULL, and returns its exit status.
int process_finish(process *p, buffer *output);

/// A path in a folder that lasts as long as this program. It is valid until the next call.
const char *scratch_path(const char *name);

/// The text that a format gives, valid for the next few calls.
PRINTF_LIKE(1, 2) const char *formatted(const char *format, ...);

/// Waits until a condition holds that another thread or process brings about.
#define EVENTUALLY(condition)                          \
    do {                                               \
        for (int waited_ = 0; !(condition); waited_++) \
            process_idle(waited_, #condition);         \
    } while (0)

void process_idle(int times_so_far, const char *awaited);
