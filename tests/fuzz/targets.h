// What is fuzzed: all that parses a stranger's bytes, and machines that run a stranger's code.
// A target may refuse its input, but may not crash, leak or hang.
#pragma once

#include "base/buffer.h"

/// Where seeds go.
typedef struct seed_sink {
    void (*take)(void *context, bytes seed);
    void *context;
} seed_sink;

typedef struct fuzz_target {
    const char *name;
    void (*run)(bytes input);
    /// Gives inputs to start from, made of our own demos, blanks and examples.
    void (*seed)(const seed_sink *to);
} fuzz_target;

/// Ends with NULL.
extern const fuzz_target *const fuzz_targets[];

extern const fuzz_target media_target, state_target, snapshot_target, replay_target, journal_target,
    guest_target, tick_target, rpc_target, script_target, config_target, text_target,
    assembly_target, symbols_target, record_target, http_target, cluster_target;

/// NULL if there is none.
const fuzz_target *fuzz_find_target(const char *name);

/// Gives a seed in two parts.
void seed_sink_add(const seed_sink *to, bytes head, bytes rest);
/// Gives one for each file that matches a shell pattern.
void seed_sink_add_files(const seed_sink *to, bytes head, const char *pattern);

/// A test points this at a buffer, to learn whether the seeds reach all that they should.
extern buffer *fuzz_notes;

/// Adds a line to those notes, if they are kept, on how far an input has got.
PRINTF_LIKE(1, 2) void fuzz_note(const char *format, ...);

/// The path of a file with these contents, alone in a folder that lasts as long as the program.
const char *fuzz_file(bytes contents);
