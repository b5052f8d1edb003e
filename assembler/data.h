// The directives that make data.
#pragma once

#include "assembler/state.h"

void data_bytes(assembler *a);
void data_words(assembler *a);
void data_big_endian_words(assembler *a);
void data_double_words(assembler *a);
void data_low_bytes(assembler *a);
void data_high_bytes(assembler *a);
void data_string_with_zero(assembler *a);
void data_string_with_top_bit(assembler *a);
void data_space(assembler *a);
void data_structure(assembler *a);
void data_align(assembler *a);
