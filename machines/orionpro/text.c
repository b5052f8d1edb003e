// The text on the screen. The BIOS, the Orion-128 monitor, disk systems and programs each keep
// fonts where they like, so fonts are found in memory by the look of a few of their glyphs.
#include "machines/common/glyphs.h"
#include "machines/orionpro/orionpro.h"

enum {
    ROW_PITCH = 10,
    NARROW = 6,
    WIDE = 8,
    SEARCHED_SEGMENTS = 32,
    FIRST_FRAME_PIECE = 0x2500, ///< Any ruled line would pass for some of these.
};

typedef struct font {
    const uint8_t *space; ///< The first of its glyph's GLYPH_ROWS rows.
    unsigned stride;      ///< From one glyph to the next.
    unsigned end;         ///< The first code that lies outside the memory, or 256.
} font;

static const uint8_t *glyph(const font *f, unsigned code) {
    return f->space + (code - ' ') * f->stride;
}

/// Without the first row, which may yet prove to be the last of the glyph before.
static unsigned count_lit_rows(const uint8_t *rows) {
    unsigned count = 0;
    for (unsigned i = 1; i < GLYPH_ROWS; i++)
        count += rows[i] != 0;
    return count;
}

/// Row 1 is the top of the capitals, or just below it.
static bool looks_like_font(const font *f) {
    const uint8_t *l = glyph(f, 'L'), *t = glyph(f, 'T'), *u = glyph(f, 'U');
    return f->end >= 0x60 && count_lit_rows(glyph(f, '-')) == 1 &&
           count_lit_rows(glyph(f, '=')) == 2 && l[2] && l[2] == l[3] && l[3] == l[4] && t[4] &&
           t[4] == t[5] && u[2] && u[2] == u[3] && u[3] == u[4];
}

/// Whether, read in this set, some Cyrillic capital is drawn like its Latin double.
static bool has_cyrillic(const font *f, orionpro_charset charset) {
    static const uint16_t doubles[][2] = {{u'А', 'A'}, {u'Е', 'E'}, {u'Т', 'T'}, {u'Н', 'H'}};
    unsigned end = LESSER(f->end, charset == CHARSET_KOI7 ? 0x80 : 0x100);
    for (unsigned code = 0x60; code < end; code++) {
        uint16_t character = orionpro_character(charset, code);
        for (unsigned i = 0; i < COUNT_OF(doubles); i++)
            if (character == doubles[i][0] &&
                memcmp(glyph(f, code), glyph(f, doubles[i][1]), GLYPH_ROWS) == 0)
                return true;
    }
    return false;
}

static void add_font(const font *f, glyph_set *narrow, glyph_set *wide) {
    orionpro_charset charset = CHARSET_ALT;
    unsigned end = 0x100;
    if (has_cyrillic(f, CHARSET_KOI7))
        charset = CHARSET_KOI7;
    else if (has_cyrillic(f, CHARSET_KOI8))
        charset = CHARSET_KOI8;
    if (charset == CHARSET_KOI7 || !has_cyrillic(f, charset))
        end = 0x80;

    uint8_t used = 0;
    for (unsigned code = 'A'; code <= 'Z'; code++)
        used |= glyph(f, code)[2];
    bool at_right = used < 1 << NARROW, at_left = (uint8_t)(used << NARROW) == 0;
    for (unsigned code = '!'; code < LESSER(end, f->end); code++) {
        uint16_t character = orionpro_character(charset, code);
        if (character && character < FIRST_FRAME_PIECE)
            glyph_set_add(at_right || at_left ? narrow : wide, glyph(f, code),
                          at_right ? 8 - NARROW : 0, character);
    }
}

/// Tries a font whose exclamation mark has its top at `mark`.
static void try_font(bytes memory, size_t mark, glyph_set *narrow, glyph_set *wide) {
    for (unsigned stride = GLYPH_ROWS; stride <= ROW_PITCH && stride < mark; stride++) {
        size_t space = mark - stride - 1;
        size_t glyphs = (memory.size - space - 1) / stride;
        font f = {memory.data + space, stride, LESSER(' ' + glyphs, 0x100)};
        if (!looks_like_font(&f))
            continue;
        // With no room to spare, the odd row is below the capitals if the comma hangs into it.
        if (stride == GLYPH_ROWS && (glyph(&f, ',')[GLYPH_ROWS] || glyph(&f, '_')[GLYPH_ROWS]))
            f.space++;
        add_font(&f, narrow, wide);
    }
}

/// A font begins with the zeros of its space, which cover at least one aligned word.
static void find_fonts(bytes memory, glyph_set *narrow, glyph_set *wide) {
    enum {
        LEAST_FONT_BYTES = ('a' - ' ' + 1) * GLYPH_ROWS
    };
    uint32_t word, before = 1;
    for (size_t at = 0; at + LEAST_FONT_BYTES < memory.size; at += sizeof word, before = word) {
        memcpy(&word, memory.data + at, sizeof word);
        if (LIKELY(before || !word))
            continue;
        size_t mark = at;
        while (!memory.data[mark])
            mark++;
        if (memory.data[mark + 1] && memory.data[mark + 2])
            try_font(memory, mark, narrow, wide);
    }
}

void orionpro_read_text(const machine *m, buffer *out) {
    const orionpro *o = orionpro_of(m);
    glyph_set wide = {.width = WIDE}, narrow = {.width = NARROW, .other = &wide};
    find_fonts(blob_bytes(m->roms[ROM1]), &narrow, &wide);
    // The system's segment is the last, and has the first say.
    for (unsigned segment = SEARCHED_SEGMENTS; segment--;)
        if (o->ram[segment])
            find_fonts((bytes){o->ram[segment], SEGMENT_BYTES}, &narrow, &wide);

    orionpro_view view = orionpro_view_of(o);
    glyph_screen screen = {
        .plane_count = view.colouring == COLOURING_ATTRIBUTES ? 1 : view.plane_count,
        .columns = view.columns,
        .pitch = ROW_PITCH,
    };
    memcpy(screen.planes, view.planes, sizeof screen.planes);
    glyphs_read(&narrow, &screen, out);
}
