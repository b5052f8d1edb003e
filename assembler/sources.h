// Where lines come from: a stack of files, macros and repeats. Also the limits on their number.
#pragma once

#include "assembler/state.h"

typedef struct expansion expansion;

struct frame {
    frame *outer;
    size_t depth;
    size_t condition_count; ///< As it was when the frame began.
    origin caller;          ///< The statement that began it.
    bool in_macro;          ///< Its lines count as the caller's.

    // Either a file or an expansion.
    source_file *file;
    bytes rest;
    uint32_t line_number;
    expansion *expansion;
};

/// Begins a pass. False if the source is not text.
bool sources_begin(assembler *a);

/// Makes the next line the present one. False at the end of the pass.
bool sources_next_line(assembler *a);

/// The same, but false at the end of the present file or expansion.
bool sources_next_line_of_frame(assembler *a);

/// Begins a frame, which then owns the expansion. NULL if there are too many.
frame *sources_push(assembler *a, expansion *x);
void sources_pop(assembler *a);

/// Whether the assembly may go on. If it has grown too costly, this stops it.
bool sources_check_cost(assembler *a);

/// Whether the present line's characters beyond ASCII are known for sure. Else it is an error.
bool sources_check_encoding(assembler *a, const char *at);

/// The directives INCLUDE, MACLIB and INCBIN.
void sources_include(assembler *a);
void sources_include_library(assembler *a);
void sources_include_binary(assembler *a);

/// Hands the files' names to the result, and frees their contents.
void sources_finish(assembler *a);
