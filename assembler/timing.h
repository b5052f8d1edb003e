// How long an instruction takes, found by running it on the CPU of cores/.
#pragma once

#include "assembler/opcodes.h"

/// Runs `code` with its condition false and true, its count ending and going on, and its index
/// staying within a page and leaving it. A 6502's branch stays within its page.
void timing_measure(asm_cpu cpu, const uint8_t code[FORM_MOST_BYTES], uint8_t *least,
                    uint8_t *most);
