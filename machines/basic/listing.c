#include "machines/basic/listing.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/phrase.h"
#include "base/plain_text.h"
#include "base/text_file.h"
#include "base/utf8.h"
#include "machines/media/sniff.h"

enum {
    LINE_HEAD_BYTES = 4, ///< The link and the number.
    LINK_BYTES = 2,
    ESCAPE_BYTES = sizeof "{$1F}" - 1,
    END_OF_FILE_MARK = 0x1A, ///< CP/M and DOS editors leave it.
    NO_BREAK_SPACE = 0xA0,
    MOST_FILE_BYTES = 1 << 20,
};

static void skip(bytes *text, size_t count) {
    text->data += count;
    text->size -= count;
}

static bool is_blank(uint32_t character) {
    return character == ' ' || character == '\t' || character == NO_BREAK_SPACE;
}

static void skip_blanks(bytes *text) {
    for (bytes rest = *text; rest.size && is_blank(utf8_next(&rest));)
        *text = rest;
}

/// Takes the digits that `text` starts with. Too many of them give more than any line's number.
static bool take_number(bytes *text, uint32_t *number) {
    size_t before = text->size;
    for (*number = 0; text->size && isdigit(*text->data); skip(text, 1))
        *number = LESSER(*number * 10 + *text->data - '0', UINT16_MAX + 1u);
    return text->size < before;
}

bool basic_listing_matches(const media_request *request) {
    bytes file = request->file->contents;
    // Tokenised programs start so on tape, and their first link may hold an end-of-file mark.
    if (request->has_address || bytes_start_with(file, "\xD3\xD3\xD3", 3))
        return false;
    buffer decoded = {0};
    bytes text = text_file_decode(file, &decoded, &(error_info){0}) ? buffer_bytes(&decoded) : file;
    bool is_text = true;
    for (size_t i = 0; i < text.size && text.data[i] != END_OF_FILE_MARK; i++)
        is_text &= text.data[i] >= ' ' || isspace(text.data[i]);
    while (text.size && isspace(*text.data))
        skip(&text, 1);
    uint32_t number;
    bool numbered = take_number(&text, &number) && number <= UINT16_MAX;
    skip_blanks(&text);
    numbered = numbered && text.size && (isalpha(*text.data) || *text.data == '?');
    buffer_free(&decoded);
    return is_text && (numbered || sniff_extension(request->file->name, "bas"));
}

// Text to tokens.

static int code_of(const basic_dialect *dialect, uint32_t character) {
    for (unsigned code = 1; character && code <= UINT8_MAX; code++)
        if (dialect->character(code) == character)
            return (int)code;
    return 0;
}

static int take_escape(bytes *text) {
    const uint8_t *at = text->data;
    if (text->size < ESCAPE_BYTES || !bytes_start_with(*text, "{$", 2) || !isxdigit(at[2]) ||
        !isxdigit(at[3]) || at[4] != '}')
        return 0;
    int code = (int)strtol((const char *)at + 2, NULL, 16);
    if (code)
        skip(text, ESCAPE_BYTES);
    return code;
}

static bool encode(const basic_dialect *dialect, bytes text, buffer *codes, error_info *err) {
    while (text.size) {
        int code = take_escape(&text);
        if (!code) {
            bytes before = text;
            uint32_t character = utf8_next(&text);
            code = code_of(dialect, is_blank(character) ? ' ' : character);
            if (!code)
                code = code_of(dialect, utf8_capital(character));
            if (!code)
                return error_raise(
                    err, ERROR_UNTYPABLE, "this machine has no character \"%.*s\" (U+%04X)",
                    character < ' ' ? 0 : (int)(before.size - text.size), before.data, character);
        }
        buffer_add_u8(codes, code);
    }
    return buffer_check(codes, err);
}

/// Outside strings only Latin letters have a meaning, in either case.
static uint8_t capital_code(const basic_dialect *dialect, uint8_t code) {
    uint32_t character = dialect->character(code);
    return character >= 'a' && character <= 'z' ? utf8_capital(character) : code;
}

static bool take_word(const basic_dialect *dialect, unsigned index, bytes *codes) {
    bool spaced = dialect->drops_spaces || dialect->first_token + index == dialect->go_to;
    for (const char *word = dialect->keywords[index]; *word; word++, skip(codes, 1)) {
        while (spaced && codes->size && *codes->data == ' ')
            skip(codes, 1);
        if (!codes->size || capital_code(dialect, *codes->data) != (uint8_t)*word)
            return false;
    }
    return true;
}

/// Takes a keyword and gives its token, or else takes a character.
static uint8_t take_token(const basic_dialect *dialect, bytes *codes) {
    for (unsigned i = 0; dialect->keywords[i]; i++) {
        bytes rest = *codes;
        uint8_t found = dialect->first_token + i;
        if (*dialect->keywords[i] && take_word(dialect, i, &rest) &&
            !(dialect->passes_over && dialect->passes_over(found, rest))) {
            *codes = rest;
            return found;
        }
    }
    uint8_t code = capital_code(dialect, *codes->data);
    skip(codes, 1);
    return code == '?' ? dialect->print : code;
}

/// Where in a line we are: in strings, REM and DATA no byte is a token.
typedef struct line_context {
    bool quoted, remark, data;
} line_context;

static bool is_literal(line_context c) {
    return c.quoted || c.remark || c.data;
}

static void pass(const basic_dialect *dialect, line_context *c, uint8_t code) {
    if (!is_literal(*c)) {
        c->remark = code == dialect->rem;
        c->data = code == dialect->data;
    }
    c->quoted ^= code == '"';
    c->data &= c->quoted || code != ':';
}

static void tokenise(const basic_dialect *dialect, bytes codes, buffer *out) {
    for (line_context c = {0}; codes.size;) {
        uint8_t code = *codes.data;
        if (is_literal(c) || code == ' ')
            skip(&codes, 1);
        else
            code = take_token(dialect, &codes);
        if (code != ' ' || is_literal(c) || !dialect->drops_spaces)
            buffer_add_u8(out, code);
        pass(dialect, &c, code);
    }
}

/// Where a numbered line's tokens lie in a buffer of all lines.
typedef struct line_place {
    uint32_t at;
    uint8_t size;
} line_place;

static bool read_line(const basic_dialect *dialect, bytes text, line_place *places, buffer *tokens,
                      buffer *warnings, error_info *err) {
    uint32_t number;
    if (!take_number(&text, &number))
        return error_raise(err, ERROR_DAMAGED_FILE, "it does not start with a line number");
    if (number > dialect->last_line)
        return error_raise(err, ERROR_DAMAGED_FILE, "line numbers end at %u", dialect->last_line);
    skip_blanks(&text);
    buffer codes = {0};
    size_t at = tokens->size;
    bool ok = encode(dialect, text, &codes, err);
    if (ok)
        tokenise(dialect, buffer_bytes(&codes), tokens);
    buffer_free(&codes);
    size_t size = tokens->size - at;
    if (ok && size > dialect->longest_line)
        ok = error_raise(err, ERROR_TOO_LARGE, "it takes %zu bytes, and a line holds %u", size,
                         dialect->longest_line);
    if (!ok) {
        char context[48];
        phrase_format(context, sizeof context, "BASIC line %u", number);
        error_prefix(err, context);
        return false;
    }
    if (places[number].size)
        phrase_printf(warnings, "line %u comes again, and the later one counts\n", number);
    places[number] = (line_place){at, size};
    return buffer_check(tokens, err);
}

static size_t count_quotes(bytes text) {
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++)
        count += text.data[i] == '"';
    return count;
}

/// Beside straight quotes, curly ones are meant as text, and making them plain would end the
/// string.
static bytes make_plain(bytes line, buffer *room) {
    room->size = 0;
    plain_text_add(room, line);
    size_t straight = count_quotes(line);
    bool mixed = straight && count_quotes(buffer_bytes(room)) != straight;
    return mixed || room->failed ? line : buffer_bytes(room);
}

static bool read_lines(const basic_dialect *dialect, bytes text, line_place *places, buffer *tokens,
                       buffer *warnings, error_info *err) {
    const uint8_t *mark = text.size ? memchr(text.data, END_OF_FILE_MARK, text.size) : NULL;
    if (mark)
        text.size = mark - text.data;
    buffer plain = {0};
    bool ok = true;
    for (unsigned count = 1; ok && text.size; count++) {
        bytes line = make_plain(text_file_next_line(&text), &plain);
        skip_blanks(&line);
        while (line.size && isspace(line.data[line.size - 1]))
            line.size--;
        ok = !line.size || read_line(dialect, line, places, tokens, warnings, err);
        if (!ok) {
            char context[48];
            phrase_format(context, sizeof context, "line %u of the file", count);
            error_prefix(err, context);
        }
    }
    buffer_free(&plain);
    return ok && (tokens->size || error_raise(err, ERROR_EMPTY_FILE, "the listing has no lines"));
}

bool basic_listing_read(const basic_dialect *dialect, bytes file, uint16_t start, uint16_t limit,
                        buffer *program, buffer *warnings, error_info *err) {
    if (file.size > MOST_FILE_BYTES)
        return error_raise(err, ERROR_TOO_LARGE, "%zu bytes are too many for a listing", file.size);
    buffer text = {0};
    buffer tokens = {0};
    line_place *places = must_allocate(dialect->last_line + 1, sizeof *places);
    bool ok = text_file_decode_cyrillic(file, NULL, &text, err) &&
              read_lines(dialect, buffer_bytes(&text), places, &tokens, warnings, err);
    size_t address = start;
    for (unsigned number = 0; ok && number <= dialect->last_line; number++) {
        line_place place = places[number];
        if (!place.size)
            continue;
        address += LINE_HEAD_BYTES + place.size + 1;
        buffer_add_le16(program, address);
        buffer_add_le16(program, number);
        buffer_add(program, tokens.data + place.at, place.size);
        buffer_add_u8(program, 0);
    }
    buffer_add_le16(program, 0);
    if (ok && address + LINK_BYTES > limit)
        ok = error_raise(err, ERROR_TOO_LARGE, "the program takes %zu bytes, and there are %d",
                         address + LINK_BYTES - start, limit - start);
    free(places);
    buffer_free(&tokens);
    buffer_free(&text);
    return ok && buffer_check(program, err);
}

// Tokens to text.

static const char *keyword_of(const basic_dialect *dialect, uint8_t code) {
    for (unsigned i = 0; dialect->keywords[i]; i++)
        if (dialect->first_token + i == code && *dialect->keywords[i])
            return dialect->keywords[i];
    return NULL;
}

static void write_keyword(const basic_dialect *dialect, uint8_t code, buffer *text) {
    const char *keyword = keyword_of(dialect, code);
    bool spaced = dialect->drops_spaces && isalpha(*keyword);
    if (spaced && text->size && !strchr(" (", text->data[text->size - 1]))
        buffer_add_u8(text, ' ');
    buffer_printf(text, "%s", keyword);
    // A space after REM or DATA would become part of it.
    if (spaced && code != dialect->rem && code != dialect->data)
        buffer_add_u8(text, ' ');
}

static void write_line(const basic_dialect *dialect, reader *in, buffer *text) {
    buffer_printf(text, "%u ", reader_le16(in));
    line_context c = {0};
    for (uint8_t code; (code = reader_u8(in)); pass(dialect, &c, code)) {
        if (!is_literal(c) && keyword_of(dialect, code))
            write_keyword(dialect, code, text);
        else if (dialect->character(code))
            utf8_add(text, dialect->character(code));
        else
            buffer_printf(text, "{$%02X}", code);
    }
    while (text->size && text->data[text->size - 1] == ' ')
        text->size--;
    buffer_add_u8(text, '\n');
}

bool basic_listing_write(const basic_dialect *dialect, bytes memory, buffer *text,
                         error_info *err) {
    reader in = {.rest = memory};
    unsigned lines = 0;
    for (; reader_le16(&in) > UINT8_MAX; lines++)
        write_line(dialect, &in, text);
    if (in.failed)
        return error_raise(err, ERROR_DAMAGED_FILE, "the BASIC program in memory has no end");
    if (!lines)
        return error_raise(err, ERROR_NOT_FOUND, "there is no BASIC program in memory");
    return buffer_check(text, err);
}
