// Where bytes go: segments, the address counter, memory and the line map.
//
// Segments follow one another in the order CODE, RODATA, DATA, any others, BSS, unless ORG places
// them. ZEROPAGE starts at 80. It and BSS only hand out addresses.
#pragma once

#include "assembler/state.h"

void output_begin_pass(assembler *a);

/// Places the segments for the next pass. True if one that is in use has moved.
bool output_end_pass(assembler *a);

/// The address that a label gets here.
uint32_t output_address(const assembler *a);

void output_code(assembler *a, bytes code, unsigned least_cycles, unsigned most_cycles);
void output_data(assembler *a, bytes data);
void output_fill(assembler *a, size_t count, uint8_t filler);
void output_reserve(assembler *a, size_t count);

void output_set_origin(assembler *a, uint32_t address);
void output_select_segment(assembler *a, span name);

/// Hands the extent and the line map to the result.
void output_finish(assembler *a);
