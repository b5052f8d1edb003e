// From scanned bytes to pixels: first the signal, 14 dots for each byte, then its colours.
#include <endian.h>

#include "machines/pravetz8a/charset.h"
#include "machines/pravetz8a/pravetz8a.h"

enum {
    CELL_DOTS = VIDEO_WIDTH / VIDEO_COLUMNS,
    CELL_MASK = (1 << CELL_DOTS) - 1,
    HALF_CELL = CELL_DOTS / 2,
    HALF_MASK = (1 << HALF_CELL) - 1,
    DELAYED = 0x80, ///< In a byte of GR280: its dots come half a dot late, in other colours.
    FLASH_FRAMES = 16,
};

// Palette indexes are the machine's colour numbers, except that white and magenta trade places:
// a picture of text then needs only indexes 0 and 1.
enum {
    BLACK = 0,
    WHITE = 1,
    VIOLET = 3,
    BLUE = 6,
    ORANGE = 9,
    GREEN = 12,
    MAGENTA = 15,
    COLOURS = 16,
};

static const uint32_t colour_palette[COLOURS] = {
    0x000000, 0xFFFFFF, 0x3030C0, 0xE040F0, 0x007848, 0x707070, 0x20A0F8, 0xB8B0FF,
    0x605000, 0xF07018, 0xA0A0A0, 0xFF98C8, 0x20D820, 0xD8D850, 0x68F0C0, 0xB01848,
};

static const uint32_t phosphors[] = {
    [MONITOR_WHITE] = 0xFFFFFF, [MONITOR_GREEN] = 0x40FF60, [MONITOR_AMBER] = 0xFFB020};

static uint8_t index_of(unsigned colour) {
    return colour == WHITE || colour == MAGENTA ? colour ^ WHITE ^ MAGENTA : colour;
}

/// One line at work.
typedef struct line_job {
    const scan_line *scan;
    const uint8_t *font_row; ///< This line's row of the first glyph.
    bool lower_block;        ///< Low resolution shows the high nibble.
    bool flash_phase;
    /// Bit 0 is leftmost. A dark cell stands at either end.
    uint16_t dots[1 + VIDEO_COLUMNS + 1];
} line_job;

// The signal.

static unsigned widen(unsigned seven_dots) {
    unsigned spread = (seven_dots | seven_dots << 4) & 0x0F0F;
    spread = (spread | spread << 2) & 0x3333;
    return ((spread | spread << 1) & 0x5555) * 3;
}

static unsigned glyph_dots(const line_job *job, uint8_t code, bool alternate) {
    unsigned dots = job->font_row[(alternate * CHARSET_CODES + code) * CHARSET_ROWS];
    return (job->flash_phase && charset_flashes(code, alternate) ? ~dots : dots) & CHARSET_DOTS;
}

static unsigned block_colour(const line_job *job, uint8_t byte) {
    return job->lower_block ? byte >> 4 : byte & 0x0F;
}

/// The blocks in auxiliary memory are shifted out a dot early, which rotates their colour.
static unsigned left_block_colour(const line_job *job, unsigned column) {
    if (!(job->scan->modes[column] & VIDEO_DOUBLED))
        return block_colour(job, job->scan->main[column]);
    return block_colour(job, job->scan->aux[column]) * 0x11 >> 3 & 0x0F;
}

/// A colour is its four bits over and over. A doubled line starts one bit further on.
static unsigned colour_dots(unsigned colour, unsigned column, bool doubled) {
    return colour * 0x11111 >> (column % 2 * 2 + doubled);
}

static unsigned cell_dots(const line_job *job, unsigned column) {
    uint8_t mode = job->scan->modes[column];
    uint8_t main = job->scan->main[column], aux = job->scan->aux[column];
    bool doubled = mode & VIDEO_DOUBLED, alternate = (mode & VIDEO_KIND) == VIDEO_ALTERNATE_TEXT;
    switch (mode & VIDEO_KIND) {
    case VIDEO_LORES:
        return (colour_dots(left_block_colour(job, column), column, doubled) & HALF_MASK) |
               (colour_dots(block_colour(job, main), column, doubled) & ~HALF_MASK);
    case VIDEO_HIRES:
        if (doubled)
            return (aux & HALF_MASK) | main << HALF_CELL;
        // During the delay the last dot of the cell before goes on.
        return main & DELAYED ? widen(main) << 1 | job->dots[column] >> (CELL_DOTS - 1)
                              : widen(main);
    default:
        if (doubled)
            return glyph_dots(job, aux, alternate) | glyph_dots(job, main, alternate) << HALF_CELL;
        return widen(glyph_dots(job, main, alternate));
    }
}

// Pixels. A cell is made as two words, of eight pixels and of six.

static void put_words(uint8_t *pixels, uint64_t left, uint64_t right) {
    left = htole64(left);
    right = htole64(right);
    memcpy(pixels, &left, sizeof left);
    memcpy(pixels + sizeof left, &right, CELL_DOTS - sizeof left);
}

/// A 1 in each byte whose bit is set, the low bit in the low byte.
static uint64_t spread(unsigned dots) {
    uint64_t picked = (uint8_t)dots * UINT64_C(0x0101010101010101) & UINT64_C(0x8040201008040201);
    return (picked + UINT64_C(0x7F7F7F7F7F7F7F7F)) >> 7 & UINT64_C(0x0101010101010101);
}

/// Each of four pixels twice.
static uint64_t twice(uint32_t four) {
    uint64_t apart = (four | (uint64_t)four << 16) & UINT64_C(0x0000FFFF0000FFFF);
    return ((apart | apart << 8) & UINT64_C(0x00FF00FF00FF00FF)) * 0x0101;
}

static void paint_plain(unsigned dots, uint8_t *pixels) {
    put_words(pixels, spread(dots) * WHITE, spread(dots >> 8) * WHITE);
}

static void paint_blocks(const line_job *job, unsigned column, uint8_t *pixels) {
    memset(pixels, index_of(left_block_colour(job, column)), HALF_CELL);
    memset(pixels + HALF_CELL, index_of(block_colour(job, job->scan->main[column])), HALF_CELL);
}

/// Two lit dots side by side are white. A lone one has the colour of its column, which also fills
/// the gap between two such.
static void paint_hires(const line_job *job, unsigned column, uint8_t *pixels) {
    const uint8_t *byte = job->scan->main + column;
    unsigned before = column ? byte[-1] & HALF_MASK : 0;
    unsigned after = column + 1 < VIDEO_COLUMNS ? byte[1] & HALF_MASK : 0;
    unsigned lit = before | (*byte & HALF_MASK) << HALF_CELL | after << CELL_DOTS;
    unsigned white = lit & (lit << 1 | lit >> 1), lone = lit & ~white;
    unsigned coloured = lone | (~lit & lit << 1 & lit >> 1 & (lone << 1 | lone >> 1));
    // A gap has the colour of its neighbours, which is the other column's.
    unsigned odd = coloured & (lit ^ (column % 2 ? 0x5555 : 0xAAAA));
    unsigned even_colour = *byte & DELAYED ? BLUE : VIOLET;
    unsigned odd_colour = *byte & DELAYED ? ORANGE : GREEN;
    uint64_t seven = spread(white >> HALF_CELL) * WHITE + spread(odd >> HALF_CELL) * odd_colour +
                     spread((coloured & ~odd) >> HALF_CELL) * even_colour;
    put_words(pixels, twice(seven), twice(seven >> 32));
}

/// Any four dots in a row are a colour, in which each dot's place on the line picks its bit.
static void paint_doubled_hires(const line_job *job, unsigned column, uint8_t *pixels) {
    const uint16_t *dots = job->dots + 1 + column;
    unsigned window = dots[-1] >> (CELL_DOTS - 1) | dots[0] << 1 | dots[1] << (CELL_DOTS + 1);
    for (unsigned i = 0, x = column * CELL_DOTS; i < CELL_DOTS; i++, x++, window >>= 1)
        pixels[i] = index_of((window & 0x0F) * 0x11 << x % 4 >> 4 & 0x0F);
}

static void paint_cells(line_job *job, bool in_colour, unsigned first, unsigned end, uint8_t *row) {
    const uint8_t *modes = job->scan->modes;
    // Plain high resolution in colour is painted from its bytes, and the rest from the signal.
    bool needs_dots = !in_colour;
    for (unsigned column = first; column < end; column++)
        needs_dots |= modes[column] != VIDEO_HIRES;
    for (unsigned column = first - !!first; needs_dots && column <= end && column < VIDEO_COLUMNS;
         column++)
        job->dots[1 + column] = cell_dots(job, column) & CELL_MASK;
    for (unsigned column = first; column < end; column++) {
        uint8_t mode = modes[column], *pixels = row + column * CELL_DOTS;
        if (!in_colour || (mode & VIDEO_KIND) < VIDEO_LORES)
            paint_plain(job->dots[1 + column], pixels);
        else if ((mode & VIDEO_KIND) == VIDEO_LORES)
            paint_blocks(job, column, pixels);
        else if (mode & VIDEO_DOUBLED)
            paint_doubled_hires(job, column, pixels);
        else
            paint_hires(job, column, pixels);
    }
}

// What is to be painted. Sets of columns have the leftmost in bit 0.

static const uint64_t all_columns = (UINT64_C(1) << VIDEO_COLUMNS) - 1;

static uint64_t word_at(const uint8_t *eight) {
    uint64_t word;
    memcpy(&word, eight, sizeof word);
    return le64toh(word);
}

/// A bit for each byte that is not zero, the low byte's lowest.
static uint64_t nonzero_bytes(uint64_t word) {
    const uint64_t low_bits = UINT64_C(0x7F7F7F7F7F7F7F7F);
    return ((((word & low_bits) + low_bits) | word) & ~low_bits) * UINT64_C(0x0002040810204081) >>
           56;
}

static uint64_t differing_columns(const scan_line *a, const scan_line *b) {
    uint64_t columns = 0;
    for (unsigned i = 0; i < VIDEO_COLUMNS; i += sizeof columns)
        columns |= nonzero_bytes((word_at(a->modes + i) ^ word_at(b->modes + i)) |
                                 (word_at(a->main + i) ^ word_at(b->main + i)) |
                                 (word_at(a->aux + i) ^ word_at(b->aux + i)))
                   << i;
    return columns;
}

static uint64_t graphic_columns(const scan_line *scan) {
    uint64_t columns = 0;
    for (unsigned i = 0; i < VIDEO_COLUMNS; i += sizeof columns)
        columns |=
            nonzero_bytes(word_at(scan->modes + i) & VIDEO_LORES * UINT64_C(0x0101010101010101))
            << i;
    return columns;
}

static bool cell_flashes(const scan_line *scan, unsigned column) {
    return (scan->modes[column] & VIDEO_KIND) == VIDEO_TEXT &&
           (charset_flashes(scan->main[column], false) ||
            charset_flashes(scan->aux[column], false));
}

static void draw_line(const machine *m, canvas *c, unsigned y, const scan_line *scan,
                      uint64_t stale) {
    video_memo *memo = c->memo;
    uint64_t changed = stale | differing_columns(scan, &memo->lines[y]);
    if (!changed)
        return;
    uint64_t graphic = graphic_columns(scan);
    memo->lines[y] = *scan;
    memo->coloured[y] = graphic;
    memo->flashing[y] &= ~changed;
    for (uint64_t left = changed & ~graphic; left; left &= left - 1)
        memo->flashing[y] |= cell_flashes(scan, __builtin_ctzll(left)) ? left & -left : 0;

    line_job job = {.scan = scan,
                    .font_row = m->roms[ROM_FONT]->data + y % CHARSET_ROWS,
                    .lower_block = y % CHARSET_ROWS >= CHARSET_ROWS / 2,
                    .flash_phase = memo->flash_phase};
    // A graphic cell takes dots from its neighbours.
    changed |= (changed << 1 | changed >> 1) & graphic;
    while (changed) {
        unsigned first = __builtin_ctzll(changed), count = __builtin_ctzll(~(changed >> first));
        paint_cells(&job, m->settings[SETTING_MONITOR] == MONITOR_COLOUR, first, first + count,
                    picture_row(&c->picture, y));
        picture_touch_area(&c->picture, first * CELL_DOTS, y, count * CELL_DOTS, 1);
        changed &= changed + (changed & -changed);
    }
}

void video_draw(const machine *m, canvas *c) {
    const pravetz *p = (const pravetz *)m;
    video_memo *memo = c->memo;
    uint64_t stale = picture_resize(&c->picture, VIDEO_WIDTH, VIDEO_LINES) ? all_columns : 0;
    bool flash_phase = m->frames / FLASH_FRAMES % 2, flashed = flash_phase != memo->flash_phase;
    bool only_memory_counts =
        memo->whole && !p->raster.split && memo->switches == p->switches && !flashed;
    memo->flash_phase = flash_phase;
    memo->whole = !p->raster.split;
    memo->switches = p->switches;
    for (unsigned y = 0; y < VIDEO_LINES; y++) {
        y += only_memory_counts ? video_lines_unchanged(p, y, memo->lines) : 0;
        if (y == VIDEO_LINES)
            break;
        scan_line live;
        if (!p->raster.split)
            video_scan(p, y, &live);
        draw_line(m, c, y, p->raster.split ? &p->raster.lines[y] : &live,
                  stale | (flashed ? memo->flashing[y] : 0));
    }
    enum video_monitor monitor = m->settings[SETTING_MONITOR];
    bool coloured = memchr(memo->coloured, true, sizeof memo->coloured);
    if (monitor == MONITOR_COLOUR)
        picture_set_palette(&c->picture, colour_palette, coloured ? COLOURS : 2);
    else
        picture_set_palette(&c->picture, (uint32_t[]){BLACK, phosphors[monitor]}, 2);
}
