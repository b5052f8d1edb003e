// The CRT controller's last whole frame, as a picture and as text.
#include "base/utf8.h"
#include "machines/rk86/rk86.h"

enum {
    CELL_DOTS = 6,
    // Dots of a cell, the leftmost in bit 5.
    ALL_DOTS = 0x3F,
    UPRIGHT_DOT = 0x08,
    LEFT_DOTS = 0x38,
    RIGHT_DOTS = 0x0F,
};

enum {
    INK_NONE,
    INK_NORMAL,
    INK_HIGHLIGHT,
};

const uint8_t rk86_standard_format[I8275_FORMAT_BYTES] = {0x4D, 0x1D, 0x99, 0x93};

/// A display that has never shown anything is blank, at the usual size.
static const uint8_t *format_of(const i8275_frame *frame) {
    bool unset = !frame->shown && bytes_all_zero((bytes){frame->format, sizeof frame->format});
    return unset ? rk86_standard_format : frame->format;
}

// The picture.

typedef struct painter {
    picture *picture;
    i8275_format format;
    const uint8_t *font;
    bool blinked_off;
    bool attributes;                     ///< The RVV and HGLT pins are wired.
    uint8_t glyph_line[I8275_MAX_LINES]; ///< The font has three of the line counter's four bits.
} painter;

static void paint_cell(const painter *p, unsigned column, unsigned row, uint8_t code,
                       uint8_t attributes) {
    i8275_signals signals = i8275_cell_signals(&p->format, code, attributes, p->blinked_off);
    const uint8_t *glyph = p->font + code * RK86_GLYPH_LINES % RK86_FONT_BYTES;
    unsigned lines = p->format.lines, stride = p->picture->stride;
    unsigned strokes = signals.lit | signals.upright | signals.left | signals.right;
    unsigned flip = signals.reverse && p->attributes ? ALL_DOTS : 0;
    uint64_t ink = signals.highlight && p->attributes ? INK_HIGHLIGHT : INK_NORMAL;
    uint8_t *to = picture_row(p->picture, row * lines) + column * CELL_DOTS;
    for (unsigned line = 0, bit = 1; line < lines; line++, bit <<= 1, to += stride) {
        unsigned dots = signals.glyph & bit ? ~glyph[p->glyph_line[line]] : 0;
        if (UNLIKELY(strokes & bit))
            dots |= (signals.lit & bit ? ALL_DOTS : 0) | (signals.upright & bit ? UPRIGHT_DOT : 0) |
                    (signals.left & bit ? LEFT_DOTS : 0) | (signals.right & bit ? RIGHT_DOTS : 0);
        uint64_t pixels = picture_spread((dots ^ flip) << (8 - CELL_DOTS)) * ink;
        memcpy(to, &pixels, CELL_DOTS);
    }
}

/// Paints the cells that differ from `drawn`, and those with one of the `stale` attributes.
static void paint_row(const painter *p, unsigned row, const i8275_row *cells, rk86_memo *memo,
                      uint8_t stale) {
    i8275_row *drawn = &memo->rows[row];
    uint8_t all_attributes = 0;
    for (unsigned column = 0; column < p->format.columns; column++) {
        uint8_t code = cells->codes[column], attributes = cells->attributes[column];
        all_attributes |= attributes;
        if (code != drawn->codes[column] || attributes != drawn->attributes[column] ||
            attributes & stale) {
            paint_cell(p, column, row, code, attributes);
            picture_touch_area(p->picture, column * CELL_DOTS, row * p->format.lines, CELL_DOTS,
                               p->format.lines);
        }
    }
    *drawn = *cells;
    memo->highlighted &= ~(UINT64_C(1) << row);
    memo->highlighted |= (uint64_t)(all_attributes & I8275_HIGHLIGHT) << row;
}

/// Leaves the picture blank and the memo saying so.
static void wipe(picture *p, rk86_memo *memo, const i8275_format *format) {
    if (!picture_resize(p, format->columns * CELL_DOTS, format->rows * format->lines)) {
        memset(p->pixels, INK_NONE, (size_t)p->stride * p->height);
        picture_touch(p, 0, p->height);
    }
    memset(memo, 0, sizeof *memo);
}

void rk86_draw(const machine *m, canvas *c) {
    static const uint32_t palette[] = {
        [INK_NONE] = 0x000000, [INK_NORMAL] = 0xD8D8D8, [INK_HIGHLIGHT] = 0xFFFFFF};
    const rk86 *rk = (const rk86 *)m;
    const i8275_frame *frame = i8275_last_frame(&rk->crt);
    const uint8_t *format = format_of(frame);
    rk86_memo *memo = c->memo;
    painter p = {
        .picture = &c->picture,
        .format = i8275_unpack(format),
        .font = m->settings[RK86_SETTING_FONT_RAM] ? rk->font_ram : m->roms[RK86_ROLE_FONT]->data,
        .blinked_off = frame->blinked_off,
        .attributes = m->settings[RK86_SETTING_ATTRIBUTES],
    };
    for (unsigned line = 0; line < p.format.lines; line++)
        p.glyph_line[line] = i8275_line_counter(&p.format, line) % RK86_GLYPH_LINES;

    if (!c->picture.width || memcmp(memo->format, format, sizeof memo->format) != 0 ||
        memcmp(memo->font, p.font, sizeof memo->font) != 0) {
        wipe(&c->picture, memo, &p.format);
        memcpy(memo->format, format, sizeof memo->format);
        memcpy(memo->font, p.font, sizeof memo->font);
    }
    uint8_t stale = memo->blinked_off != p.blinked_off ? I8275_BLINK : 0;
    memo->blinked_off = p.blinked_off;
    for (unsigned row = 0; row < p.format.rows; row++) {
        const i8275_row *cells = i8275_frame_row(frame, row);
        if (stale || memcmp(cells, &memo->rows[row], sizeof *cells) != 0)
            paint_row(&p, row, cells, memo, stale);
    }
    unsigned last_ink = memo->highlighted && p.attributes ? INK_HIGHLIGHT : INK_NORMAL;
    picture_set_palette(&c->picture, palette, last_ink + 1);
}

// The text.

static uint32_t character_at(const i8275_frame *frame, unsigned column, unsigned row) {
    // By I8275_UP, I8275_DOWN, I8275_LEFT and I8275_RIGHT.
    static const uint16_t strokes[] = u" ╵╷│╴┘┐┤╶└┌├─┴┬┼";
    uint8_t code = i8275_frame_row(frame, row)->codes[column];
    return code < I8275_FIELD ? rk86_character_of(code) : strokes[i8275_arms(code)];
}

void rk86_read_text(const machine *m, buffer *out) {
    const i8275_frame *frame = i8275_last_frame(&((const rk86 *)m)->crt);
    i8275_format format = i8275_unpack(format_of(frame));
    // The margins are left out as far as they are blank.
    unsigned left = RK86_LEFT_MARGIN, top = RK86_TOP_MARGIN;
    for (unsigned row = 0; row < format.rows; row++) {
        for (unsigned column = 0; column < (row < top ? format.columns : left); column++) {
            if (character_at(frame, column, row) != ' ') {
                left = LESSER(left, column);
                top = LESSER(top, row);
            }
        }
    }
    for (unsigned row = top; row < format.rows; row++) {
        unsigned end = format.columns;
        while (end > left && !i8275_frame_row(frame, row)->codes[end - 1])
            end--;
        for (unsigned column = left; column < end; column++)
            utf8_add(out, character_at(frame, column, row));
        buffer_add_u8(out, '\n');
    }
}
