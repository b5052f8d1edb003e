// For comparing the built-in CP/M with the original ROM's by what programs print.
#pragma once

#include "tests/orionpro/cpm_calls.h"

#define ORIGINAL_ROMS " rom1=orion-pro/rom1-210.bin rom2=orion-pro/rom2-210.bin"

/// Types a line and gives all that goes to the console from its Return on, for so many seconds. The
/// BIOS's CONOUT is turned to LIST for that, so fonts and scrolling play no part.
static inline buffer console_output(machine *m, const char *line, unsigned seconds) {
    enum {
        CONOUT = CPM_BIOS + 4 * 3,
        LIST = CONOUT + 3
    };
    error_info err;
    rig_type(m, line);
    rig_wait(m, 200);
    uint32_t page = orionpro_dispatch(orionpro_of(m)) & DISPATCH_ORION_128 ? 0x10000 : 0x20000;
    assert_ok(machine_poke(m, "ram", page + CONOUT, BYTES(0xC3, LIST & 0xFF, LIST >> 8), &err),
              err);
    size_t before = orionpro_of(m)->printed.size;
    rig_type(m, "\n");
    rig_wait(m, 1000 * seconds);
    const buffer *paper = &orionpro_of(m)->printed;
    buffer output = {0};
    for (size_t i = before; i < paper->size; i++)
        if (paper->data[i])
            buffer_add_u8(&output, paper->data[i]);
    return output;
}

/// Fails with the first line that differs.
static inline void assert_same_text(const char *ours, const char *theirs) {
    size_t line = 0;
    for (size_t i = 0; ours[i] || theirs[i]; i++) {
        if (ours[i] != theirs[i])
            FAIL("built in:\n%.200s\noriginal:\n%.200s", ours + line, theirs + line);
        line = ours[i] == '\n' ? i + 1 : line;
    }
}
