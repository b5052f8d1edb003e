// What is fuzzed: all that parses a stranger's bytes, and machines that run a stranger's code.
// A target may refuse its input, but may not crash, leak or hang.
#pragma once

#include "base/bytes.h"

typedef void seed_taker(void *context, bytes seed);

typedef struct fuzz_target {
    const char *name;
    void (*run)(bytes input);
    /// Gives inputs to start from, made of our own demos and blanks.
    void (*seed)(seed_taker *take, void *context);
} fuzz_target;

/// Ends with a NULL name.
extern const fuzz_target fuzz_targets[];
