#include "machines/pravetz8a/listing.h"

#include "machines/basic/listing.h"
#include "machines/pravetz8a/charset.h"
#include "machines/pravetz8a/firmware.h"

/// BASIC's cells, as in firmware/basic/cells.inc.
enum {
    PROGRAM = 0x67,
    VARIABLES = 0x69,
    ARRAYS = 0x6B,
    ARRAYS_END = 0x6D,
    STRINGS = 0x6F,
    MEMORY_END = 0x73,
    STATEMENT = 0x79,
    DATA_AT = 0x7D,
    PROGRAM_END = 0xAF,
    READER = 0xB1,
};

enum {
    PROGRAM_START = 0x801,
    DOS_START = 0x9600,
    LINE_HEAD_BYTES = 4,
    HIGH_BIT = 0x80,
    TOKEN_DATA = 0x83,
    TOKEN_SETMOD = 0x9A,
    TOKEN_REM = 0xB2,
    TOKEN_PRINT = 0xBA,
    TOKEN_AT = 0xC5,
};

// clang-format off
static const char *const keywords[] = {
    "END", "FOR", "NEXT", "DATA", "INPUT", "DEL", "DIM", "READ",
    "GR", "TEXT", "PR#", "IN#", "CALL", "PLOT", "HLIN", "VLIN",
    "HGR2", "HGR", "HCOLOR=", "HPLOT", "DRAW", "XDRAW", "HTAB", "HOME",
    "ROT=", "SCALE=", "SETMOD", "TRACE", "NOTRACE", "NORMAL", "INVERSE", "FLASH",
    "COLOR=", "POP", "VTAB", "HIMEM:", "LOMEM:", "ONERR", "RESUME", "",
    "", "SPEED=", "LET", "GOTO", "RUN", "IF", "RESTORE", "&",
    "GOSUB", "RETURN", "REM", "STOP", "ON", "WAIT", "LINE", "CONV",
    "DEF", "POKE", "PRINT", "CONT", "LIST", "CLEAR", "GET", "NEW",
    "TAB(", "TO", "FN", "SPC(", "THEN", "AT", "NOT", "STEP",
    "+", "-", "*", "/", "^", "AND", "OR", ">",
    "=", "<", "SGN", "INT", "ABS", "USR", "FRE", "SCRN(",
    "PDL", "POS", "SQR", "RND", "LOG", "EXP", "COS", "SIN",
    "TAN", "ATN", "PEEK", "LEN", "STR$", "VAL", "ASC", "CHR$",
    "LEFT$", "RIGHT$", "MID$",
    NULL,
};
// clang-format on

/// A program holds the screen's codes with bit 7 turned over.
static uint32_t any_character(unsigned code) {
    uint32_t character = charset_character(pravetz8a_font.data, code ^ HIGH_BIT, true);
    return charset_code(character) == (int)(code ^ HIGH_BIT) ? character : 0;
}

static uint32_t capital_character(unsigned code) {
    return code < HIGH_BIT ? any_character(code) : 0;
}

static bool passes_over(uint8_t token, bytes following) {
    return token == TOKEN_AT && following.size &&
           (following.data[0] == 'N' || following.data[0] == 'O');
}

static const basic_dialect dialect = {
    .keywords = keywords,
    .first_token = HIGH_BIT,
    .rem = TOKEN_REM,
    .data = TOKEN_DATA,
    .print = TOKEN_PRINT,
    .last_line = 63999,
    .longest_line = 239,
    .drops_spaces = true,
    .character = any_character,
    .passes_over = passes_over,
};

static uint16_t cell(const pravetz *p, unsigned address) {
    return p->main[address] | p->main[address + 1] << 8;
}

static void set_cell(pravetz *p, unsigned address, uint16_t value) {
    p->main[address] = value;
    p->main[address + 1] = value >> 8;
}

/// Every BASIC of the family leaves INC $B8 in the zero page, where it reads its program.
bool pravetz_basic_has_started(const pravetz *p) {
    return cell(p, READER) == 0xB8E6 && cell(p, PROGRAM) < cell(p, MEMORY_END) &&
           cell(p, MEMORY_END) <= PRAVETZ_IO;
}

static bool sets_mode(bytes program) {
    for (size_t at = LINE_HEAD_BYTES; at < program.size; at++)
        if (program.data[at] == TOKEN_SETMOD)
            return true;
        else if (!program.data[at])
            at += LINE_HEAD_BYTES;
    return false;
}

bool pravetz_listing_load(machine *m, const media_request *request, media_report *report,
                          error_info *err) {
    const pravetz *p = (const pravetz *)m;
    if (request->slot != SLOT_ANY)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "a listing goes into memory, not a slot");
    if (m->booted && !pravetz_basic_has_started(p))
        return error_raise(err, ERROR_UNSUPPORTED,
                           "BASIC is not running; start a DOS disk, or reset with no disk");
    bytes text = request->file->contents;
    uint16_t limit = (m->booted ? cell(p, MEMORY_END) : DOS_START) - 1;
    basic_dialect chosen = dialect;
    buffer trial = {0}, waiting = {0};
    bool ok =
        basic_listing_read(&chosen, text, PROGRAM_START, limit, &trial, &report->warnings, err);
    if (ok && !sets_mode(buffer_bytes(&trial))) {
        buffer repeated_warnings = {0};
        chosen.character = capital_character;
        trial.size = 0;
        ok = basic_listing_read(&chosen, text, PROGRAM_START, limit, &trial, &repeated_warnings,
                                err);
        buffer_free(&repeated_warnings);
    }
    buffer_add_le16(&waiting, PRAVETZ_LISTING_MARK);
    buffer_add(&waiting, trial.data, trial.size);
    phrase_printf(&report->note, "%zu bytes of BASIC; type RUN", trial.size);
    ok = ok && buffer_check(&waiting, err) &&
         machine_start_after_boot(m, buffer_bytes(&waiting), err);
    buffer_free(&trial);
    buffer_free(&waiting);
    return ok;
}

void pravetz_listing_enter(pravetz *p, bytes program) {
    size_t end = PROGRAM_START + program.size;
    if (!pravetz_basic_has_started(p) || end > cell(p, MEMORY_END))
        return;
    p->main[PROGRAM_START - 1] = 0;
    memcpy(p->main + PROGRAM_START, program.data, program.size);
    set_cell(p, PROGRAM, PROGRAM_START);
    set_cell(p, DATA_AT, PROGRAM_START - 1);
    set_cell(p, STATEMENT, 0);
    set_cell(p, STRINGS, cell(p, MEMORY_END));
    static const uint8_t ends[] = {PROGRAM_END, VARIABLES, ARRAYS, ARRAYS_END};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        set_cell(p, ends[i], end);
    // Only a reset both stops whatever runs and leaves DOS connected.
    machine_restart(&p->m, false);
}

static bytes program_in(const pravetz *p) {
    return (bytes){p->main + cell(p, PROGRAM), PRAVETZ_IO - cell(p, PROGRAM)};
}

bool pravetz_listing_exists(const pravetz *p) {
    return pravetz_basic_has_started(p) && p->main[cell(p, PROGRAM) + 1];
}

bool pravetz_listing_export(const pravetz *p, buffer *out, error_info *err) {
    return basic_listing_write(&dialect, program_in(p), out, err);
}
