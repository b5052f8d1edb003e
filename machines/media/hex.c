#include "machines/media/hex.h"

#include <ctype.h>

enum {
    END_OF_TEXT = -1,
    CPM_END_OF_FILE = 0x1A,
    NOT_ASCII = 0xFF,
    NO_BREAK_SPACE = 0xA0,
    NO_BREAK_SPACE_LEAD = 0xC2, ///< In UTF-8.
    RECORD_FRAME = 5,           ///< Count, address, type and checksum.
    RECORD_MOST = RECORD_FRAME + 255,
};

enum {
    RECORD_DATA,
    RECORD_END,
    RECORD_SEGMENT,
    RECORD_SEGMENT_START,
    RECORD_UPPER_ADDRESS,
    RECORD_START,
};

/// Text in bytes or in UTF-16, with one character of look-ahead.
typedef struct scanner {
    reader in;
    uint16_t (*wide)(reader *r); ///< NULL for bytes.
    int next;
    unsigned line;
} scanner;

static void advance(scanner *s) {
    int last = s->next;
    unsigned code = s->wide ? s->wide(&s->in) : reader_u8(&s->in);
    // Records that were copied from a page can have no-break spaces among them.
    if (!s->wide && code == NO_BREAK_SPACE_LEAD && bytes_start_with(s->in.rest, "\xA0", 1))
        code = reader_u8(&s->in);
    code = code == NO_BREAK_SPACE ? ' ' : code;
    s->next = s->in.failed || code == CPM_END_OF_FILE ? END_OF_TEXT : (int)LESSER(code, NOT_ASCII);
    s->line += last == '\n' || (last == '\r' && s->next != '\n');
}

static scanner scanner_new(bytes file) {
    scanner s = {.in = {.rest = file}, .line = 1};
    if (bytes_start_with(file, "\xEF\xBB\xBF", 3)) {
        reader_take(&s.in, 3);
    } else if (bytes_start_with(file, "\xFF\xFE", 2) || bytes_start_with(file, "\xFE\xFF", 2)) {
        s.wide = file.data[0] == 0xFF ? reader_le16 : reader_be16;
        reader_take(&s.in, 2);
    } else if (file.size >= 2 && !file.data[0] != !file.data[1]) {
        s.wide = file.data[0] ? reader_le16 : reader_be16;
    }
    advance(&s);
    return s;
}

static bool at_line_end(const scanner *s) {
    return s->next == '\n' || s->next == '\r' || s->next == END_OF_TEXT;
}

static bool at_comment(const scanner *s) {
    return s->next == ';' || s->next == '#' || s->next == '/';
}

/// Passes blank lines, comments and the NULs that pad a paper tape.
static void skip_to_record(scanner *s) {
    for (bool comment = false; s->next != END_OF_TEXT; advance(s)) {
        comment = !at_line_end(s) && (comment || at_comment(s));
        if (!comment && s->next && !isspace(s->next))
            return;
    }
}

/// Takes the digits after a colon, two to a byte. Returns how many there were.
static unsigned scan_digits(scanner *s, uint8_t record[RECORD_MOST]) {
    unsigned digits = 0;
    memset(record, 0, RECORD_MOST);
    for (advance(s); isblank(s->next) || isxdigit(s->next); advance(s)) {
        if (isblank(s->next))
            continue;
        unsigned value = isdigit(s->next) ? s->next - '0' : tolower(s->next) - 'a' + 10;
        if (digits / 2 < RECORD_MOST)
            record[digits / 2] |= digits % 2 ? value : value << 4;
        digits++;
    }
    return digits;
}

bool hex_matches(bytes file) {
    scanner s = scanner_new(file);
    uint8_t record[RECORD_MOST];
    skip_to_record(&s);
    // A colon is also the 8080's LDA, but no program goes on with this many digits.
    return s.next == ':' && scan_digits(&s, record) >= 2 * (RECORD_FRAME - 1);
}

static bool scan_record(scanner *s, uint8_t record[RECORD_MOST], error_info *err) {
    if (s->next != ':')
        return error_raise(err, ERROR_DAMAGED_FILE, "line %u does not start with a colon", s->line);
    unsigned digits = scan_digits(s, record), size = RECORD_FRAME + record[0];
    if (s->next == END_OF_TEXT && digits < 2 * size)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the file ends within line %u", s->line);
    if (digits < 2 * size && !at_line_end(s))
        return error_raise(err, ERROR_DAMAGED_FILE, "line %u has a character that is no hex digit",
                           s->line);
    if (digits != 2 * size)
        return error_raise(err, ERROR_DAMAGED_FILE,
                           "line %u has %u digits where its count calls for %u", s->line, digits,
                           2 * size);
    uint8_t sum = 0;
    for (unsigned i = 0; i < size; i++)
        sum += record[i];
    if (sum)
        return error_raise(err, ERROR_DAMAGED_FILE, "line %u has a wrong checksum", s->line);
    return true;
}

typedef struct progress {
    uint64_t base, entry;
    bool has_data, has_entry, ended;
} progress;

static bool take_data(hex_image *image, progress *p, uint64_t address, bytes data) {
    if (address + data.size > sizeof image->memory)
        return false;
    memcpy(image->memory + address, data.data, data.size);
    memset(image->filled + address, true, data.size);
    image->first = p->has_data ? LESSER(image->first, address) : address;
    image->last = GREATER(image->last, address + data.size - 1);
    p->has_data = true;
    return true;
}

static bool take_record(hex_image *image, progress *p, const uint8_t *record, unsigned line,
                        bool is_last, error_info *err) {
    reader r = {.rest = {record + 1, RECORD_FRAME - 2 + record[0]}};
    unsigned address = reader_be16(&r), type = reader_u8(&r);
    // CP/M's assemblers end a file with an empty data record. Anywhere else it means nothing.
    bool empty = type == RECORD_DATA && !r.rest.size;
    if (empty && !is_last)
        return true;
    p->ended = type == RECORD_END || empty;
    if (p->ended) {
        p->entry = address ? address : p->entry;
        p->has_entry |= address != 0;
    } else if (type == RECORD_DATA) {
        if (!take_data(image, p, p->base + address, r.rest))
            return error_raise(err, ERROR_TOO_LARGE, "line %u has data past FFFF", line);
    } else if (type <= RECORD_START) {
        uint64_t upper = (uint64_t)reader_be16(&r) << (type < RECORD_UPPER_ADDRESS ? 4 : 16);
        if (type == RECORD_SEGMENT || type == RECORD_UPPER_ADDRESS) {
            p->base = upper;
        } else {
            p->entry = upper + reader_be16(&r);
            p->has_entry = true;
        }
    } else {
        return error_raise(err, ERROR_UNSUPPORTED, "line %u has the unknown record type %02X", line,
                           type);
    }
    if (r.failed || p->entry >= sizeof image->memory)
        return error_raise(err, ERROR_DAMAGED_FILE, "line %u has an impossible address", line);
    return true;
}

bool hex_decode(bytes file, hex_image *image, error_info *err) {
    scanner s = scanner_new(file);
    progress p = {0};
    // After an end record comes either another file, joined to this one, or padding.
    for (skip_to_record(&s); p.ended ? s.next == ':' : s.next != END_OF_TEXT;) {
        uint8_t record[RECORD_MOST];
        unsigned line = s.line;
        if (!scan_record(&s, record, err))
            return false;
        skip_to_record(&s);
        if (!take_record(image, &p, record, line, s.next != ':', err))
            return false;
    }
    if (!p.ended)
        return error_raise(err, ERROR_TRUNCATED_FILE,
                           "the file ends at line %u without an end record (:00000001FF)", s.line);
    if (!p.has_data)
        return error_raise(err, ERROR_EMPTY_FILE, "the Intel HEX file holds no data");
    image->entry = p.has_entry ? p.entry : image->first;
    return true;
}

void hex_add_runs(const hex_image *image, buffer *out) {
    for (unsigned start = image->first, end; start <= image->last; start = end + 1) {
        for (end = start; end <= image->last && image->filled[end];)
            end++;
        if (end == start)
            continue;
        buffer_add_le16(out, start);
        buffer_add_le16(out, end - start);
        buffer_add(out, image->memory + start, end - start);
    }
}
