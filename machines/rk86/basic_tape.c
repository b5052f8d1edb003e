#include "machines/rk86/basic_tape.h"

#include <ctype.h>
#include <stdio.h>

#include "base/phrase.h"
#include "machines/basic/basic_8080.h"
#include "machines/rk86/rk86.h"

enum {
    FIRST_TOKEN = 0x80,
    HEADER_BYTES = 4,
    LINE_HEAD_BYTES = 4, ///< The link and the number.
    LINK_BYTES = 2,
    TOP_ROW = 24, ///< Theirs count from the bottom.
    ROW_BYTES = 78,
    TEXT_START = RK86_SCREEN + RK86_TOP_MARGIN * ROW_BYTES + RK86_LEFT_MARGIN,
    PAUSE_TURNS = 125, ///< Of the loop that stands for PAUSE, in a second.
    /// Early Mikron counts a PAUSE in hundredths, and later ones in seconds.
    LONGEST_PAUSE_SECONDS = 10,
    /// Our interpreter is larger than theirs, so a program of this size gives up its spaces
    /// and remarks.
    CROWDED_BYTES = 12 << 10,
};

// clang-format off
static const char *const their_keywords[] = {
    "CLS", "FOR", "NEXT", "DATA", "INPUT", "DIM", "READ", "CUR",
    "GOTO", "RUN", "IF", "RESTORE", "GOSUB", "RETURN", "REM", "STOP",
    "OUT", "ON", "PLOT", "LINE", "POKE", "PRINT", "DEF", "CONT",
    "LIST", "CLEAR", "CLOAD", "CSAVE", "NEW", "TAB(", "TO", "SPC(",
    "FN", "THEN", "NOT", "STEP", "+", "-", "*", "/",
    "^", "AND", "OR", ">", "=", "<", "SGN", "INT",
    "ABS", "USR", "FRE", "INP", "POS", "SQR", "RND", "LOG",
    "EXP", "COS", "SIN", "TAN", "ATN", "PEEK", "LEN", "STR$",
    "VAL", "ASC", "CHR$", "LEFT$", "RIGHT$", "MID$", "SCREEN$(", "INKEY$",
    "AT", "&", "BEEP", "PAUSE", "VERIFY", "HOME", "EDIT", "DELETE",
    "MERGE", "AUTO", "HIMEM", "@",
};
// clang-format on

typedef struct translator {
    bytes program;
    bytes rest; ///< Of the line.
    buffer *out;
    uint16_t number; ///< Of the line.
    buffer *warnings;
    bool warned_of_keyword, warned_of_memory;
} translator;

// Reading their line.

static const char *keyword_of(uint8_t code) {
    bool known = code >= FIRST_TOKEN && code - FIRST_TOKEN < (int)COUNT_OF(their_keywords);
    return known ? their_keywords[code - FIRST_TOKEN] : "";
}

static uint8_t take(bytes *codes) {
    codes->size--;
    return *codes->data++;
}

static void skip_spaces(bytes *codes) {
    while (codes->size && *codes->data == ' ')
        take(codes);
}

/// Takes a keyword or a single character, if it comes next.
static bool accept(bytes *codes, const char *word) {
    bytes rest = *codes;
    skip_spaces(&rest);
    if (!rest.size)
        return false;
    uint8_t code = take(&rest);
    if (strcmp(code < FIRST_TOKEN ? (char[]){code, 0} : keyword_of(code), word) != 0)
        return false;
    *codes = rest;
    return true;
}

/// Takes a numeric expression: up to a separator, a string or a closing bracket of what holds it.
static bytes take_argument(bytes *codes) {
    bytes argument = *codes;
    for (unsigned depth = 0; codes->size; take(codes)) {
        uint8_t code = *codes->data;
        if (code == ':' || (!depth && strchr(",;\")", code)))
            break;
        depth += code == '(' || strchr(keyword_of(code), '(');
        depth -= code == ')';
    }
    argument.size -= codes->size;
    return argument;
}

/// Whether an argument is nothing but up to five digits.
static bool is_number(bytes argument, unsigned *value) {
    unsigned digits = 0;
    skip_spaces(&argument);
    for (*value = 0; argument.size && isdigit(*argument.data) && digits < 5; digits++)
        *value = *value * 10 + take(&argument) - '0';
    skip_spaces(&argument);
    return digits && !argument.size;
}

// Writing ours.

static int our_token(const char *text) {
    const char *const *keywords = basic_8080_dialect.keywords;
    for (unsigned i = 0; keywords[i]; i++)
        if (*keywords[i] && strncmp(text, keywords[i], strlen(keywords[i])) == 0)
            return FIRST_TOKEN + (int)i;
    return -1;
}

PRINTF_LIKE(2, 3) static void emit(translator *t, const char *format, ...) {
    char text[80];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (const char *at = text; *at;) {
        int token = our_token(at);
        buffer_add_u8(t->out, token < 0 ? *at : token);
        at += token < 0 ? 1 : strlen(basic_8080_dialect.keywords[token - FIRST_TOKEN]);
    }
}

static void translate(translator *t, bytes codes);

static void emit_row(translator *t, bytes their_row) {
    unsigned row;
    if (is_number(their_row, &row) && row <= TOP_ROW) {
        emit(t, "%u", TOP_ROW - row);
        return;
    }
    // They drop a row's fraction before they count from the bottom.
    emit(t, "%d-INT(", TOP_ROW);
    translate(t, their_row);
    emit(t, ")");
}

// The statements and functions that differ.

static void write_cursor(translator *t) {
    emit(t, "LOCATE");
    translate(t, take_argument(&t->rest));
    if (accept(&t->rest, ",")) {
        emit(t, ",");
        emit_row(t, take_argument(&t->rest));
    }
}

static void write_print(translator *t) {
    if (accept(&t->rest, "AT")) {
        write_cursor(t);
        emit(t, ":");
    }
    emit(t, "PRINT");
}

static void write_line(translator *t) {
    emit(t, "DRAW");
}

static void write_home(translator *t) {
    emit(t, "CLS");
}

static void write_beep(translator *t) {
    emit(t, "BEEP");
    while (t->rest.size && *t->rest.data != ':')
        take(&t->rest);
}

/// A loop that a key ends, on a variable whose name the program does not hold.
static void write_pause(translator *t) {
    char name[] = "Z9";
    while (name[1] > '0' && memmem(t->program.data, t->program.size, name, 2))
        name[1]--;
    bytes length = take_argument(&t->rest);
    unsigned count;
    emit(t, "FOR %s=0 TO ", name);
    if (is_number(length, &count)) {
        emit(t, "%u", count * PAUSE_TURNS / (count > LONGEST_PAUSE_SECONDS ? 100 : 1));
    } else {
        emit(t, "%d*(", PAUSE_TURNS);
        translate(t, length);
        emit(t, ")");
    }
    emit(t, ":%s=%s+LEN(INKEY$)*1E6:NEXT", name, name);
}

static void write_screen(translator *t) {
    emit(t, "CHR$(PEEK(%d+INT(", TEXT_START);
    translate(t, take_argument(&t->rest));
    accept(&t->rest, ",");
    emit(t, ")+%d*(", ROW_BYTES);
    emit_row(t, take_argument(&t->rest));
    emit(t, "))");
}

static void write_hex(translator *t) {
    uint16_t value = 0;
    while (t->rest.size && isxdigit(*t->rest.data)) {
        int digit = toupper(take(&t->rest));
        value = value * 16 + (isdigit(digit) ? digit - '0' : digit - 'A' + 10);
    }
    emit(t, "%u", value);
}

/// Their addresses from 8000 on are negative.
static void write_address(translator *t) {
    bytes after = t->rest;
    unsigned value;
    if (accept(&after, "-") && is_number(take_argument(&after), &value)) {
        emit(t, " %u", (uint16_t)-value);
        t->rest = after;
    } else if (!t->warned_of_memory) {
        phrase_printf(t->warnings,
                      "line %u uses PEEK or POKE, and may count on the memory of its own BASIC\n",
                      t->number);
        t->warned_of_memory = true;
    }
}

static void write_poke(translator *t) {
    emit(t, "POKE");
    write_address(t);
}

static void write_peek(translator *t) {
    emit(t, accept(&t->rest, "(") ? "PEEK(" : "PEEK");
    write_address(t);
}

static const struct {
    const char *keyword;
    void (*write)(translator *t);
} differences[] = {
    {"CUR", write_cursor}, {"PRINT", write_print}, {"LINE", write_line},       {"HOME", write_home},
    {"BEEP", write_beep},  {"PAUSE", write_pause}, {"SCREEN$(", write_screen}, {"&", write_hex},
    {"POKE", write_poke},  {"PEEK", write_peek},
};

static void translate_token(translator *t, uint8_t code) {
    const char *keyword = keyword_of(code);
    for (size_t i = 0; i < COUNT_OF(differences); i++) {
        if (strcmp(keyword, differences[i].keyword) == 0) {
            differences[i].write(t);
            return;
        }
    }
    int token = our_token(keyword);
    if (token >= 0) {
        buffer_add_u8(t->out, token);
        return;
    }
    // The sign in front makes it a syntax error, and no variable.
    buffer_printf(t->out, "#%s", keyword);
    if (!t->warned_of_keyword)
        phrase_printf(t->warnings, "line %u has a keyword that the built-in BASIC lacks\n",
                      t->number);
    t->warned_of_keyword = true;
}

/// Strings, remarks and data hold no tokens. Each call within a call has taken a token and has
/// fewer codes, so a line's length bounds the depth.
static void translate(translator *t, bytes codes) {
    bytes outer = t->rest;
    bool quoted = false, remark = false, data = false;
    for (t->rest = codes; t->rest.size;) {
        uint8_t code = take(&t->rest);
        bool literal = quoted || remark || data;
        if ((remark || (code == ' ' && !literal)) && t->program.size > CROWDED_BYTES)
            continue;
        if (code < FIRST_TOKEN || literal) {
            buffer_add_u8(t->out, code);
            quoted ^= code == '"';
            data &= quoted || code != ':';
        } else {
            remark = strcmp(keyword_of(code), "REM") == 0;
            data = strcmp(keyword_of(code), "DATA") == 0;
            translate_token(t, code);
        }
    }
    t->rest = outer;
}

// The whole program.

static bytes lines_on(bytes tape) {
    static const char second_record[] = "\xE6\xD3\xD3\xD3";
    reader in = {.rest = tape};
    const uint8_t *found = memmem(tape.data, tape.size, second_record, strlen(second_record));
    if (found && bytes_start_with(tape, "\xD3\xD3\xD3\xD3", HEADER_BYTES))
        reader_take(&in, found - tape.data + 1);
    reader_take(&in, HEADER_BYTES);
    return in.rest;
}

static bool translate_line(translator *t, reader *in, buffer *lines, error_info *err) {
    t->number = reader_le16(in);
    const uint8_t *end = in->rest.size ? memchr(in->rest.data, 0, in->rest.size) : NULL;
    if (!end)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the BASIC program stops before its end");
    bytes codes = reader_take(in, end - in->rest.data);
    reader_u8(in);
    t->out->size = 0;
    translate(t, (bytes){codes.data, LESSER(codes.size, UINT8_MAX)});
    if (GREATER(codes.size, t->out->size) > basic_8080_dialect.longest_line)
        return error_raise(err, ERROR_TOO_LARGE, "line %u is too long", t->number);
    size_t next = basic_8080_program_start(rk86_basic_code) + lines->size + LINE_HEAD_BYTES +
                  t->out->size + 1;
    if (next + LINK_BYTES > RK86_BASIC_END - BASIC_8080_RESERVED_BYTES)
        return error_raise(err, ERROR_TOO_LARGE, "memory is full at line %u", t->number);
    buffer_add_le16(lines, next);
    buffer_add_le16(lines, t->number);
    buffer_add(lines, t->out->data, t->out->size);
    buffer_add_u8(lines, 0);
    return buffer_check(t->out, err);
}

bool rk86_translate_basic_tape(bytes tape, buffer *lines, buffer *warnings, error_info *err) {
    buffer line = {0}, doubts = {0};
    translator t = {.program = lines_on(tape), .out = &line, .warnings = &doubts};
    reader in = {.rest = t.program};
    if (t.program.size > CROWDED_BYTES)
        phrase_printf(&doubts, "the program is large, so its spaces and remarks were left out\n");
    bool ok = true;
    while (ok && reader_le16(&in) > UINT8_MAX)
        ok = translate_line(&t, &in, lines, err);
    if (ok && !lines->size)
        ok = error_raise(err, ERROR_EMPTY_FILE, "the tape holds no lines");
    buffer_add_le16(lines, 0);
    if (ok)
        buffer_add(warnings, doubts.data, doubts.size);
    buffer_free(&doubts);
    buffer_free(&line);
    return ok && buffer_check(lines, err);
}
