// Machines for the targets to start from, and what is done to one that has taken an input.
#pragma once

#include "tests/fuzz/targets.h"
#include "tests/support/rig.h"

enum {
    FUZZ_SIZE_LIMIT = 2 << 20,
};

/// There is a sample of each kind for each board.
typedef enum sample_kind {
    SAMPLE_PLAYING, ///< Its demo runs, and there are blanks in its slots.
    SAMPLE_ALTERED, ///< Like SAMPLE_PLAYING, with other settings and blanks, and any tape.
    SAMPLE_BOOTING, ///< A program and text wait for it.
    SAMPLE_KINDS,
} sample_kind;

unsigned sample_boards(void);

/// Any number names one: the board goes round fastest, and then the kind.
const machine *sample(unsigned index);

/// Runs a machine, looks at it in every way, and asserts that it can be saved and restored.
void sample_exercise(machine *m, unsigned frames);

/// Exports one slot in one format, if it can.
void sample_export(const machine *m, unsigned choice);

/// A number near a power of two, from two bytes.
uint64_t sample_edge(reader *in);

/// Changes one number in a saved state, as four bytes say. Plain mutation would spend itself on the
/// contents of memory.
void sample_edit_state(buffer *saved, reader *in);
