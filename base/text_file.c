#include "base/text_file.h"

#include <iconv.h>
#include <stdlib.h>

#include "base/utf8.h"

enum {
    LONGEST_GROWTH = 3, ///< Bytes of UTF-8 for one byte of any other encoding.
    LAST_ASCII = 0x7F,
};

// ---- Unicode

/// The wide encoding that a byte-order mark names, or that zeros beside a first ASCII character
/// show.
static const char *wide_encoding(bytes file) {
    if (bytes_start_with(file, "\xFF\xFE\0\0", 4) || bytes_start_with(file, "\0\0\xFE\xFF", 4))
        return "UTF-32";
    if (bytes_start_with(file, "\xFF\xFE", 2) || bytes_start_with(file, "\xFE\xFF", 2))
        return "UTF-16";
    if (file.size >= 2 && !file.data[0] != !file.data[1])
        return file.data[0] ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

static bool has_utf8_mark(bytes file) {
    return bytes_start_with(file, "\xEF\xBB\xBF", 3);
}

static bool convert(const char *encoding, bytes file, buffer *out, error_info *err) {
    size_t left = file.size, room = LONGEST_GROWTH * file.size;
    char *from = (char *)file.data, *to = (char *)buffer_reserve(out, room);
    if (!to)
        return buffer_check(out, err);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return error_raise(err, ERROR_UNSUPPORTED, "there is no encoding \"%.40s\"", encoding);
    iconv(converter, &from, &left, &to, &room);
    iconv_close(converter);
    out->size += LONGEST_GROWTH * file.size - room;
    return !left || error_raise(err, ERROR_DAMAGED_FILE, "it is not valid %s", encoding);
}

bool text_file_decode(bytes file, buffer *out, error_info *err) {
    size_t start = out->size;
    const char *encoding = wide_encoding(file);
    if (encoding && !convert(encoding, file, out, err))
        return false;
    if (!encoding) {
        if (has_utf8_mark(file))
            file = (bytes){file.data + 3, file.size - 3};
        buffer_add(out, file.data, file.size);
    }
    bytes rest = out->size > start ? (bytes){out->data + start, out->size - start} : (bytes){0};
    for (size_t line = 1; rest.size; line++)
        if (!utf8_valid(text_file_next_line(&rest)))
            return error_raise(err, ERROR_UNSUPPORTED,
                               "line %zu is not UTF-8 text; save the file as UTF-8", line);
    return buffer_check(out, err);
}

bytes text_file_next_line(bytes *text) {
    bytes line = {text->data, 0};
    while (line.size < text->size && line.data[line.size] != '\n' && line.data[line.size] != '\r')
        line.size++;
    size_t taken = LESSER(line.size + 1, text->size);
    taken += taken < text->size && line.data[line.size] == '\r' && line.data[taken] == '\n';
    *text = (bytes){text->data + taken, text->size - taken};
    return line;
}

// ---- Cyrillic code pages

enum {
    LETTERS = 32,  ///< А to Я. Ё counts as Е.
    GAP = LETTERS, ///< Whatever is not a letter.

    // In bits.
    PUNCTUATION_COST = 6,
    ODDITY_COST = 14,   ///< Of a character that is rare in text, or a capital inside a word.
    MOST_COST_EACH = 9, ///< Russian and Bulgarian take about 4 a letter.
    CLEAR_MARGIN = 12,

    QUOTED_BYTES = 40,
};

static const char *const code_pages[] = {"CP1251", "KOI8-R", "CP866"};

/// How many bits of surprise, in hex, it is that a letter follows the row's. The last column is the
/// end of the word. Counted in Russian and Bulgarian computer manuals.
static const char pair_costs[LETTERS + 1][LETTERS + 2] = {
    "B5475464965443B6554C766587CCCC653", // а
    "3AAC94CC4C63852C36C4C66CC655CCC76", // б
    "3C6A83C94C5474376665C6CC8CC3BCC84", // в
    "4CC764CC4CC5451C2C96CC78CCCCCCCC5", // г
    "3B5972AC3C66943545A488798C969CC65", // д
    "98654767A5544377343CB77677CCCC9A3", // е
    "3BBB32BB2B5B738BBBB7BBBBBBBB9BBB8", // ж
    "284856AA4C66433C49A4C8C9CC65ACCA5", // з
    "6856649556564467444B76557ACCCB643", // и
    "CA6C8CCCCC6A87CAC44CCCC99CCCCCCC1", // й
    "377BB58B3C93B62A4545AC5CCCCCCCCC4", // к
    "37C8C37C3C86C53CC8A58CC9CAC72C445", // л
    "376993CC3C775536C8C5CCCCCAC4ACC62", // м
    "3C8A74AB2C6CC42CA655798ACCC38C965", // н
    "C434466674644565444A977699CCCBB73", // о
    "4CCCB3C84C85B7262795ACCACCC86CC96", // п
    "2B78836C4C796638A65487A97CC59CC65", // р
    "585C85CA4C4566347526C6B77CC76CA35", // с
    "3C4C93CC4C68853B43C5CBC9CCC54CC93", // т
    "87755456A94465C4435C67C575CCCC393", // у
    "4AAAA3AA2AA48A284A536AAAAAAAAAAA5", // ф
    "689BB4B76BB9952B47B8BB9BBBBBBBBB1", // х
    "3B3BB3BB1B7BBB7BBBB6BBBBBBB4BBBB4", // ц
    "2ACC81CC2C5A938CAA58CCCC8CCC7CCC6", // ч
    "2AAAA2AA1A76A46A6A66AAAAAAAA6AAA5", // ш
    "3AAAA1AA2AAAA7AAAAA5AAAAAAAA6AAA7", // щ
    "888881888888888888888888888888844", // ъ
    "C63A63C793673CC6756CC3C66CCCCCCA2", // ы
    "CC9CC8C49C5C62CCC45CCCCC5CCCCC4A1", // ь
    "997999999912669999296999999999996", // э
    "B5BB7BB9BBBBBBBBB72BBBB2B2BBBB8B2", // ю
    "CC6C5496CC9855C8784CC797C6CCCC571", // я
    "554657955B465443435568667CCCB6B8C", // the start of a word
};

typedef struct reading {
    const char *code_page;
    buffer text;
    size_t cost; ///< SIZE_MAX if the file cannot be in this code page.
} reading;

static unsigned letter_of(uint32_t character) {
    uint32_t capital = utf8_capital(character);
    return capital == U'Ё' ? U'Е' - U'А' : LESSER(capital - U'А', GAP);
}

static bool is_punctuation(uint32_t character) {
    for (const uint32_t *mark = U"\u00A0«»„“”–—…№"; *mark; mark++)
        if (*mark == character)
            return true;
    return false;
}

/// How unlike Russian or Bulgarian the text is. Its ASCII is free.
static size_t cost_of(bytes text) {
    size_t cost = 0;
    bool after_small = false;
    for (unsigned before = GAP; text.size || before != GAP;) {
        uint32_t c = text.size ? utf8_next(&text) : ' ';
        unsigned letter = letter_of(c);
        char digit = pair_costs[before][letter];
        if (before != GAP || letter != GAP)
            cost += digit <= '9' ? digit - '0' : digit - 'A' + 10;
        bool small = utf8_capital(c) != c;
        if (letter == GAP && c > LAST_ASCII)
            cost += is_punctuation(c) ? PUNCTUATION_COST : ODDITY_COST;
        else if (letter != GAP && after_small && !small)
            cost += ODDITY_COST;
        after_small = letter != GAP && small;
        before = letter;
    }
    return cost;
}

static size_t count_beyond_ascii(bytes text) {
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++)
        count += text.data[i] > LAST_ASCII;
    return count;
}

static int by_cost(const void *a, const void *b) {
    size_t left = ((const reading *)a)->cost, right = ((const reading *)b)->cost;
    return (left > right) - (left < right);
}

/// Copies the start of what is not ASCII, and returns the number of its line.
static size_t quote(const reading *r, char piece[QUOTED_BYTES]) {
    bytes rest = buffer_bytes(&r->text), line = {0};
    size_t number = 0;
    for (; rest.size && !count_beyond_ascii(line); number++)
        line = text_file_next_line(&rest);
    while (line.size && *line.data <= LAST_ASCII)
        utf8_next(&line);
    while (line.size && line.data[line.size - 1] <= LAST_ASCII)
        line.size--;
    buffer part = {0};
    buffer_add(&part, line.data, line.size);
    utf8_copy(piece, QUOTED_BYTES, buffer_text(&part));
    buffer_free(&part);
    return number;
}

/// Leaves `err` as it is if the file is not like Cyrillic text in any code page.
static bool guess_code_page(bytes file, buffer *out, error_info *err) {
    reading readings[COUNT_OF(code_pages)] = {0};
    for (size_t i = 0; i < COUNT_OF(readings); i++) {
        reading *r = &readings[i];
        r->code_page = code_pages[i];
        bool possible = convert(r->code_page, file, &r->text, &(error_info){0});
        r->cost = possible ? cost_of(buffer_bytes(&r->text)) : SIZE_MAX;
    }
    qsort(readings, COUNT_OF(readings), sizeof *readings, by_cost);
    const reading *best = &readings[0], *second = &readings[1];
    bool likely = best->cost <= MOST_COST_EACH * count_beyond_ascii(file) + ODDITY_COST;
    bool clear = likely && second->cost - best->cost >= CLEAR_MARGIN;
    if (clear) {
        buffer_add(out, best->text.data, best->text.size);
    } else if (likely) {
        char one[QUOTED_BYTES], other[QUOTED_BYTES];
        size_t line = quote(best, one);
        quote(second, other);
        error_set(err, ERROR_UNKNOWN_FORMAT,
                  "the encoding is ambiguous: line %zu has \"%s\" in %s, but \"%s\" in %s; save "
                  "the file as UTF-8",
                  line, one, best->code_page, other, second->code_page);
    }
    for (size_t i = 0; i < COUNT_OF(readings); i++)
        buffer_free(&readings[i].text);
    return clear && buffer_check(out, err);
}

bool text_file_decode_cyrillic(bytes file, const char *code_page, buffer *out, error_info *err) {
    size_t start = out->size;
    if (text_file_decode(file, out, err))
        return true;
    if (out->failed || wide_encoding(file) || has_utf8_mark(file) ||
        memchr(file.data, 0, file.size))
        return false;
    out->size = start;
    return code_page ? convert(code_page, file, out, err) : guess_code_page(file, out, err);
}
