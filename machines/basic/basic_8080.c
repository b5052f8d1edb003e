#include "machines/basic/basic_8080.h"

#include "machines/common/koi7.h"

enum {
    EMPTY_PROGRAM_BYTES = 2,
    /// Stored sessions hold the interpreters of earlier releases, so these three hold for every
    /// release: the cell that points to the program, and the stretch in which the greeting lies.
    FIRST_LINE_CELL = 0x50,
    GREETING_START = 0x600,
    GREETING_ROOM = 64,
};

// Stored programs hold these tokens, so a keyword only ever takes an unused one.
// clang-format off
static const char *const keywords[] = {
    "END", "FOR", "NEXT", "DATA", "INPUT", "DIM", "READ", "LET",
    "GOTO", "RUN", "IF", "RESTORE", "GOSUB", "RETURN", "REM", "STOP",
    "CLS", "ON", "PLOT", "DRAW", "POKE", "PRINT", "DEF", "CONT",
    "LIST", "CLEAR", "CLOAD", "CSAVE", "NEW", "LOAD", "MERGE", "SAVE",
    "OUT", "WAIT", "SLOAD", "BSAVE", "BLOAD", "BAUD", "LOCATE", "COLOR",
    "LINE", "PSET", "PRESET", "CIRCLE", "PAINT", "GET", "PUT", "BEEP",
    "SOUND", "DELETE", "RENUM", "EDIT", "VPOKE", "MONITOR", "", "",
    "", "", "", "", "TAB(", "TO", "SPC(", "FN",
    "THEN", "NOT", "STEP", "+", "-", "*", "/", "^",
    "AND", "OR", ">", "=", "<", "", "", "",
    "SGN", "INT", "ABS", "USR", "FRE", "INP", "POS", "SQR",
    "RND", "LOG", "EXP", "COS", "SIN", "TAN", "ATN", "PEEK",
    "LEN", "STR$", "VAL", "ASC", "CHR$", "LEFT$", "RIGHT$", "MID$",
    "INKEY$", "HEX$", "POINT", "VARPTR", "CSRLIN", "VPEEK",
    NULL,
};
// clang-format on

const basic_dialect basic_8080_dialect = {
    .keywords = keywords,
    .first_token = 0x80,
    .rem = 0x8E,
    .data = 0x83,
    .print = 0x95,
    .go_to = 0x88,
    .last_line = 65529,
    .longest_line = 250,
    .character = koi7_character,
};

slot_status basic_8080_status(bytes program) {
    return (slot_status){.exportable = program.size >= EMPTY_PROGRAM_BYTES && program.data[1]};
}

bool basic_8080_export(bytes program, const char **format, buffer *out, error_info *err) {
    *format = "bas";
    return basic_listing_write(&basic_8080_dialect, program, out, err);
}

size_t basic_8080_program_start(bytes interpreter) {
    return interpreter.size - EMPTY_PROGRAM_BYTES;
}

bool basic_8080_is_in(bytes image) {
    static const char greeting[] = "MASHZAL BASIC";
    return image.size >= GREETING_START + GREETING_ROOM &&
           memmem(image.data + GREETING_START, GREETING_ROOM, greeting, strlen(greeting));
}

bool basic_8080_join(bytes interpreter, const media_request *request, uint16_t memory_end,
                     buffer *image, media_report *report, error_info *err) {
    if (request->slot != SLOT_ANY)
        return error_raise(err, ERROR_INVALID_ARGUMENT, BASIC_8080_NO_SLOT);
    size_t start = basic_8080_program_start(interpreter);
    buffer_add(image, interpreter.data, start);
    return basic_listing_read(&basic_8080_dialect, request->file->contents, start,
                              memory_end - BASIC_8080_RESERVED_BYTES, image, &report->warnings,
                              err);
}

void basic_8080_report(media_report *report) {
    report->note.size = 0;
    phrase_printf(&report->note, "entered into BASIC; type RUN");
}

bytes basic_8080_find(bytes interpreter, bytes ram) {
    if (!basic_8080_is_in(ram))
        return (bytes){0};
    size_t start = ram.data[FIRST_LINE_CELL] | ram.data[FIRST_LINE_CELL + 1] << 8;
    // The cell is set when the interpreter starts. One that has not started has just been loaded.
    if (!start)
        start = basic_8080_program_start(interpreter);
    return start < ram.size ? (bytes){ram.data + start, ram.size - start} : (bytes){0};
}
