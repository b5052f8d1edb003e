#include "base/utf8.h"
#include "machines/pravetz8a/charset.h"
#include "machines/pravetz8a/pravetz8a.h"

enum {
    BLANK_CYCLES = VIDEO_LINE_CYCLES - VIDEO_COLUMNS, ///< At the start of each line.
    VISIBLE_CYCLES = VIDEO_LINES * VIDEO_LINE_CYCLES,
    VISIBLE_BYTES = VIDEO_LINES * VIDEO_COLUMNS,
    MIXED_TEXT_LINES = 0xA0, ///< The bits of the line counter that are set from line 160 on.
};

static bool is_text(uint32_t switches, unsigned line) {
    return switches & SWITCH_TEXT ||
           (switches & SWITCH_MIXED && (line & MIXED_TEXT_LINES) == MIXED_TEXT_LINES);
}

static uint8_t mode_of(uint32_t switches, unsigned line) {
    uint8_t doubled = switches & SWITCH_80_COLUMNS ? VIDEO_DOUBLED : 0;
    if (is_text(switches, line))
        return doubled | (switches & SWITCH_ALTERNATE_SET ? VIDEO_ALTERNATE_TEXT : VIDEO_TEXT);
    return (switches & SWITCH_ANNUNCIATOR_3 ? 0 : doubled) |
           (switches & SWITCH_HIRES ? VIDEO_HIRES : VIDEO_LORES);
}

static bool shows_page_2(uint32_t switches) {
    return (switches & (SWITCH_PAGE_2 | SWITCH_80_STORE)) == SWITCH_PAGE_2;
}

/// The three thirds of the screen share blocks of 128 bytes. In the horizontal blank the column is
/// negative, and the address wraps within the block.
ALWAYS_INLINE unsigned address_of(uint32_t switches, unsigned line, int column) {
    unsigned offset = line / 8 % 8 * 128 + ((line / 64 * VIDEO_COLUMNS + column) & 127);
    if (switches & SWITCH_HIRES && !is_text(switches, line))
        return (VIDEO_HIRES_PAGE << shows_page_2(switches)) + line % 8 * 0x400 + offset;
    return (VIDEO_TEXT_PAGE << shows_page_2(switches)) + offset;
}

/// Cycles since the first visible line began; negative in the vertical blank.
static int beam_at(const pravetz *p, uint64_t cycle) {
    return (int)(cycle - p->m.frame_start) - (int)(p->m.frame_cycles - VISIBLE_CYCLES);
}

bool video_in_vertical_blank(const pravetz *p, uint64_t cycle) {
    int beam = beam_at(p, cycle);
    return beam < 0 || beam >= VISIBLE_CYCLES;
}

uint8_t video_floating_bus(const pravetz *p, uint64_t cycle) {
    int beam = beam_at(p, cycle);
    unsigned since_top = beam < 0 ? beam + (int)p->m.frame_cycles : beam;
    unsigned line = since_top / VIDEO_LINE_CYCLES, step = since_top % VIDEO_LINE_CYCLES;
    // The line counter has 256 states, and repeats its last ones to fill the frame. The column
    // counter stays in its first state for two cycles.
    if (line > UINT8_MAX)
        line = (uint8_t)(line - p->m.frame_cycles / VIDEO_LINE_CYCLES);
    return p->main[address_of(p->switches, line, (int)GREATER(step, 1) - BLANK_CYCLES)];
}

ALWAYS_INLINE void scan(const pravetz *p, unsigned line, unsigned column, unsigned count,
                        scan_line *out) {
    uint8_t mode = mode_of(p->switches, line);
    unsigned address = address_of(p->switches, line, column);
    memset(out->modes + column, mode, count);
    memcpy(out->main + column, p->main + address, count);
    if (mode & VIDEO_DOUBLED)
        memcpy(out->aux + column, pravetz_aux(p, 0) + address, count);
    else
        memset(out->aux + column, 0, count);
}

void video_scan(const pravetz *p, unsigned line, scan_line *out) {
    scan(p, line, 0, VIDEO_COLUMNS, out);
}

unsigned video_lines_unchanged(const pravetz *p, unsigned line, const scan_line *shown) {
    unsigned first = line;
    while (line < VIDEO_LINES) {
        uint8_t mode = mode_of(p->switches, line);
        unsigned address = address_of(p->switches, line, 0);
        if (memcmp(shown[line].main, p->main + address, VIDEO_COLUMNS) != 0 ||
            (mode & VIDEO_DOUBLED &&
             memcmp(shown[line].aux, pravetz_aux(p, 0) + address, VIDEO_COLUMNS) != 0))
            break;
        line = (mode & VIDEO_KIND) == VIDEO_HIRES ? line + 1 : (line | (CHARSET_ROWS - 1)) + 1;
    }
    return line - first;
}

static void record_up_to(pravetz *p, unsigned end) {
    raster *r = &p->raster;
    while (r->recorded < end) {
        unsigned line = r->recorded / VIDEO_COLUMNS, column = r->recorded % VIDEO_COLUMNS;
        unsigned count = LESSER(VIDEO_COLUMNS - column, end - r->recorded);
        if (count == VIDEO_COLUMNS)
            video_scan(p, line, &r->lines[line]);
        else
            scan(p, line, column, count, &r->lines[line]);
        r->recorded += count;
    }
}

void video_switches_will_change(pravetz *p, uint32_t changed, uint64_t cycle) {
    uint32_t before = p->switches, after = before ^ changed;
    int beam = LESSER(beam_at(p, cycle), VISIBLE_CYCLES);
    if (beam < 0 ||
        (shows_page_2(before) == shows_page_2(after) && mode_of(before, 0) == mode_of(after, 0) &&
         mode_of(before, VIDEO_LINES - 1) == mode_of(after, VIDEO_LINES - 1)))
        return;
    // The byte of this very cycle has been fetched, and the next is in the pipeline.
    int columns = LESSER(beam % VIDEO_LINE_CYCLES - BLANK_CYCLES + 2, VIDEO_COLUMNS);
    record_up_to(p, beam / VIDEO_LINE_CYCLES * VIDEO_COLUMNS + GREATER(columns, 0));
}

void video_end_frame(pravetz *p) {
    raster *r = &p->raster;
    if (r->recorded)
        record_up_to(p, VISIBLE_BYTES);
    else if (r->split)
        memset(r->lines, 0, sizeof r->lines);
    r->split = r->recorded;
    r->recorded = 0;
}

void video_visit(raster *r, state *s) {
    state_uint(s, 1, &r->recorded, VISIBLE_BYTES);
    state_bool(s, 2, &r->split);
    state_bytes(s, 3, r->lines, sizeof r->lines);
}

void video_read_text(const machine *m, buffer *out) {
    const pravetz *p = (const pravetz *)m;
    const uint8_t *font = m->roms[ROM_FONT]->data;
    bool alternate = p->switches & SWITCH_ALTERNATE_SET;
    for (unsigned line = 0; line < VIDEO_LINES; line += CHARSET_ROWS) {
        scan_line row;
        video_scan(p, line, &row);
        for (unsigned column = 0; is_text(p->switches, line) && column < VIDEO_COLUMNS; column++) {
            if (row.modes[column] & VIDEO_DOUBLED)
                utf8_add(out, charset_character(font, row.aux[column], alternate));
            utf8_add(out, charset_character(font, row.main[column], alternate));
        }
        buffer_add_u8(out, '\n');
    }
}
