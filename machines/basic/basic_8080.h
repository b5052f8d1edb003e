// The BASIC of the Lviv, the Radio-86RK and the Orion-Pro, whose source is in firmware/.
#pragma once

#include "machines/basic/listing.h"

extern const basic_dialect basic_8080_dialect;

/// The slot through which a board exports the program.
#define BASIC_8080_SLOT \
    { "basic", "BASIC program", .exports = (const char *const[]){"bas", NULL}, .output_only = true }

enum {
    BASIC_8080_RESERVED_BYTES = 1000 + 512, ///< For the strings, and a stack to work with.
};

#define BASIC_8080_NO_SLOT "a listing goes into memory, so name no slot for it"

/// `program` is the memory from the first line on, or nothing if BASIC is not there.
slot_status basic_8080_status(bytes program);
bool basic_8080_export(bytes program, const char **format, buffer *out, error_info *err);

// Where BASIC runs from RAM, `interpreter` lies at 0000, starts there, and ends in an empty
// program.

/// The address of the first line.
size_t basic_8080_program_start(bytes interpreter);

/// Whether the bytes begin with any release's interpreter, perhaps behind a short header.
bool basic_8080_is_in(bytes image);

/// Appends the interpreter with the program of a listing in place of its empty one.
bool basic_8080_join(bytes interpreter, const media_request *request, uint16_t memory_end,
                     buffer *image, media_report *report, error_info *err);

/// Replaces the note with one that tells what to do next.
void basic_8080_report(media_report *report);

/// The program in `ram`, whichever release's interpreter is there, for basic_8080_status and
/// basic_8080_export.
bytes basic_8080_find(bytes interpreter, bytes ram);
