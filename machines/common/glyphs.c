#include "machines/common/glyphs.h"

#include "base/utf8.h"

#define EACH_ROW UINT64_C(0x0101010101010101)

enum {
    MOST_CELLS = GLYPH_MAX_COLUMNS * 8 / 4,
    MOST_ROWS = GLYPH_LINES / GLYPH_ROWS,
    MOST_TEXT_LINES = 2 * MOST_ROWS,
    /// What a cell holds is one of these, or FIRST_SLOT plus a slot of the set.
    BLANK = 0,
    UNKNOWN = 1,
    FIRST_SLOT = 2,
};

typedef struct text_line {
    unsigned y;
    uint16_t cells[MOST_CELLS];
} text_line;

typedef struct reading {
    const glyph_set *set;
    const glyph_screen *screen;
    uint64_t cell_mask;
    unsigned last_x; ///< At which a whole cell still fits.
    text_line grid[MOST_ROWS];
    text_line lines[MOST_TEXT_LINES]; ///< What was found, on the grid or off it.
    unsigned rows, line_count;
} reading;

static bool is_cyrillic(unsigned character) {
    return character >> 8 == 0x04;
}

static bool is_latin(unsigned character) {
    return (character | 0x20) - 'a' < 26;
}

static bool is_digit(unsigned character) {
    return character - '0' < 10;
}

static bool is_in_word(unsigned character) {
    return is_latin(character) || is_cyrillic(character) || is_digit(character);
}

// Shapes. A shape has a byte for each row. It and its inverse are one shape, and a blank is 0.

static uint64_t cell_mask(const glyph_set *set) {
    return (uint8_t)(0xFF00 >> set->width) * EACH_ROW;
}

static uint64_t upright(uint64_t dots, uint64_t mask) {
    return (dots & 0x80 ? ~dots : dots) & mask;
}

static uint64_t load_rows(const uint8_t *rows) {
    uint64_t dots;
    memcpy(&dots, rows, sizeof dots);
    return dots;
}

static uint64_t shift_rows(uint64_t dots, unsigned left) {
    return dots << left & (uint8_t)(0xFF << left) * EACH_ROW;
}

/// The slot that holds a shape, or the empty one where it belongs.
static unsigned find_slot(const glyph_set *set, uint64_t shape) {
    unsigned slot = (shape * UINT64_C(0x9E3779B97F4A7C15)) / (UINT64_MAX / GLYPH_SLOTS + 1);
    while (set->shapes[slot] && set->shapes[slot] != shape)
        slot = (slot + 1) % GLYPH_SLOTS;
    return slot;
}

void glyph_set_add(glyph_set *set, const uint8_t *rows, unsigned margin, uint16_t character) {
    uint64_t shape = upright(shift_rows(load_rows(rows), margin), cell_mask(set));
    if (!shape || set->count == GLYPH_SLOTS / 2)
        return;
    unsigned slot = find_slot(set, shape);
    uint16_t *known = &set->characters[slot], *twin = &set->cyrillic_twins[slot];
    if (!set->shapes[slot]) {
        set->shapes[slot] = shape;
        set->count++;
        *known = character;
    } else if (!*twin && is_cyrillic(character) != is_cyrillic(*known)) {
        *twin = GREATER(*known, character);
        *known = LESSER(*known, character);
    }
}

/// In a cell of two colours, every plane that is not flat shows the same shape.
ALWAYS_INLINE uint64_t shape_at(const reading *r, unsigned x, unsigned y) {
    unsigned offset = x / 8 * GLYPH_LINES + y, shift = x % 8;
    uint64_t shape = 0;
    for (unsigned plane = 0; plane < r->screen->plane_count; plane++) {
        const uint8_t *column = r->screen->planes[plane] + offset;
        uint64_t dots = shift_rows(load_rows(column), shift);
        if (shift + r->set->width > 8)
            dots |= load_rows(column + GLYPH_LINES) >> (8 - shift) & ((1 << shift) - 1) * EACH_ROW;
        shape |= upright(dots, r->cell_mask);
    }
    return shape;
}

static unsigned match(const reading *r, uint64_t shape) {
    if (!shape)
        return BLANK;
    unsigned slot = find_slot(r->set, shape);
    return r->set->shapes[slot] ? FIRST_SLOT + slot : UNKNOWN;
}

/// An underline cursor inverts the last row, or the one before it.
static unsigned match_under_cursor(const reading *r, uint64_t shape) {
    unsigned cell = match(r, shape);
    for (unsigned row = GLYPH_ROWS - 1; cell == UNKNOWN && row >= GLYPH_ROWS - 2; row--) {
        uint8_t rows[GLYPH_ROWS] = {0};
        rows[row] = 0xFF;
        uint64_t cursor = load_rows(rows) & r->cell_mask;
        cell = match(r, shape ^ cursor);
    }
    return cell;
}

static unsigned character_of(const reading *r, unsigned cell) {
    return cell < FIRST_SLOT ? ' ' : r->set->characters[cell - FIRST_SLOT];
}

static void read_grid(reading *r) {
    const glyph_screen *screen = r->screen;
    for (unsigned y = screen->top; y + GLYPH_ROWS <= GLYPH_LINES; y += screen->pitch) {
        text_line *line = &r->grid[r->rows++];
        *line = (text_line){.y = y};
        for (unsigned x = screen->left, i = 0; x <= r->last_x; x += r->set->width)
            line->cells[i++] = match_under_cursor(r, shape_at(r, x, y));
    }
}

// Text off the grid.

static bool within(unsigned a, unsigned b, unsigned distance) {
    return GREATER(a, b) - LESSER(a, b) <= distance;
}

/// The number of the step that is nearest to `place`, where step 0 is at `first`.
static unsigned nearest(unsigned place, unsigned first, unsigned step) {
    return place < first ? 0 : (place - first + step / 2) / step;
}

static unsigned column_at(const reading *r, unsigned x) {
    return nearest(x, r->screen->left, r->set->width);
}

/// The line within two dots of `y`, or a new one. NULL when there are too many.
static text_line *line_at(reading *r, unsigned y) {
    for (unsigned i = 0; i < r->line_count; i++)
        if (within(r->lines[i].y, y, 2))
            return &r->lines[i];
    if (r->line_count == MOST_TEXT_LINES)
        return NULL;
    r->lines[r->line_count] = (text_line){.y = y};
    return &r->lines[r->line_count++];
}

/// Takes a glyph's place from the grid, where its edges may have passed for dots and dashes.
/// False if a letter of the grid is there.
static bool claim(reading *r, unsigned x, unsigned y) {
    for (unsigned row = 0; row < r->rows; row++) {
        uint16_t *cell = &r->grid[row].cells[column_at(r, x)];
        if (!within(r->grid[row].y, y, GLYPH_ROWS - 1) || *cell < FIRST_SLOT)
            continue;
        if (is_in_word(character_of(r, *cell)))
            return false;
        *cell = BLANK;
    }
    return true;
}

/// Reads on from `x`, to the right or the left, for as long as there is text.
static void follow_text(reading *r, text_line *line, unsigned x, unsigned y, int step) {
    for (; x <= r->last_x; x += step) {
        unsigned cell = match_under_cursor(r, shape_at(r, x, y));
        if (cell == UNKNOWN || (cell != BLANK && !claim(r, x, y)))
            return;
        if (cell != BLANK)
            line->cells[column_at(r, x)] = cell;
    }
}

/// Tries every dot that is nearer to this cell of the grid than to any other.
static void search_around(reading *r, unsigned row, unsigned column) {
    unsigned width = r->set->width, pitch = r->screen->pitch;
    int left = r->screen->left + column * width - width / 2, top = r->grid[row].y - pitch / 2;
    unsigned end_x = LESSER(left + width, r->last_x + 1);
    unsigned end_y = LESSER(top + pitch, GLYPH_LINES - GLYPH_ROWS + 1);
    for (unsigned x = GREATER(left, 0); x < end_x; x++) {
        for (unsigned y = GREATER(top, 0); y < end_y; y++) {
            unsigned cell = match(r, shape_at(r, x, y));
            if (cell < FIRST_SLOT || !is_in_word(character_of(r, cell)))
                continue;
            // The corner of a frame may look like an L, but its line goes on.
            if (x + width <= r->last_x && match(r, shape_at(r, x + width, y)) == UNKNOWN)
                continue;
            text_line *line = line_at(r, y);
            if (line && line->cells[column] != cell) {
                follow_text(r, line, x, y, width);
                follow_text(r, line, x - width, y, -(int)width);
            }
        }
    }
}

// Latin or Cyrillic.

static unsigned twin_of(const reading *r, unsigned cell) {
    return cell < FIRST_SLOT ? 0 : r->set->cyrillic_twins[cell - FIRST_SLOT];
}

/// The nearest letter that has one reading decides, and one in the same word comes first. There a
/// digit counts as Latin, for hex numbers; so does the colon or prompt sign after a drive's letter.
static bool reads_as_cyrillic(const reading *r, const uint16_t *cells, unsigned count,
                              unsigned at) {
    unsigned best = UINT32_MAX;
    bool cyrillic = false;
    for (int step = -1; step <= 1; step += 2) {
        unsigned distance = 0;
        for (unsigned i = at + step; i < count; i += step) {
            unsigned character = character_of(r, cells[i]);
            bool drive = i == at + 1 && (character == ':' || character == '>') &&
                         (at == 0 || !is_in_word(character_of(r, cells[at - 1])));
            distance += drive || is_in_word(character) ? 1 : MOST_CELLS;
            bool decides = drive || is_cyrillic(character) || is_latin(character) ||
                           (is_digit(character) && distance < MOST_CELLS);
            if (!decides || twin_of(r, cells[i]))
                continue;
            // Between words only the gaps count, so that all of a word goes the same way.
            distance -= distance < MOST_CELLS ? 0 : distance % MOST_CELLS;
            if (distance < best) {
                best = distance;
                cyrillic = is_cyrillic(character);
            }
            break;
        }
    }
    return cyrillic;
}

static void write_line(const reading *r, const text_line *line, buffer *out) {
    unsigned count = MOST_CELLS;
    while (count && line->cells[count - 1] < FIRST_SLOT)
        count--;
    for (unsigned i = 0; i < count; i++) {
        unsigned character = character_of(r, line->cells[i]), twin = twin_of(r, line->cells[i]);
        bool cyrillic = twin && is_latin(character) && reads_as_cyrillic(r, line->cells, count, i);
        utf8_add(out, cyrillic ? twin : character);
    }
    buffer_add_u8(out, '\n');
}

static void add_grid_row(reading *r, const text_line *row) {
    // Underscores alone are the ends of a ruled line, or a cursor.
    bool has_text = false;
    for (unsigned i = 0; i < MOST_CELLS; i++)
        has_text |= row->cells[i] >= FIRST_SLOT && character_of(r, row->cells[i]) != '_';
    text_line *line = has_text ? line_at(r, row->y) : NULL;
    for (unsigned i = 0; line && i < MOST_CELLS; i++)
        if (row->cells[i] >= FIRST_SLOT)
            line->cells[i] = row->cells[i];
}

static unsigned count_letters(const reading *r, const text_line *line) {
    unsigned letters = 0;
    for (unsigned i = 0; i < MOST_CELLS; i++)
        letters += is_in_word(character_of(r, line->cells[i]));
    return letters;
}

/// Whether another reading has a line in this one's place with at least `letters` letters.
static bool has_rival(const reading *other, const text_line *line, unsigned letters) {
    for (unsigned i = 0; i < other->line_count; i++)
        if (within(other->lines[i].y, line->y, GLYPH_ROWS - 1) &&
            count_letters(other, &other->lines[i]) >= letters)
            return true;
    return false;
}

/// From the top down, with an empty row wherever one would fit.
static void write_lines(const reading both[2], buffer *out) {
    const glyph_screen *screen = both->screen;
    for (unsigned y = 0, next = screen->top; y < GLYPH_LINES; y++) {
        for (unsigned which = 0; which < 2; which++) {
            const reading *r = &both[which];
            for (const text_line *line = r->lines; line < r->lines + r->line_count; line++) {
                if (line->y != y || has_rival(&both[!which], line, count_letters(r, line) + !which))
                    continue;
                buffer_fill(out, '\n', nearest(y, next, screen->pitch));
                write_line(r, line, out);
                next = y + screen->pitch;
            }
        }
    }
}

static void read_screen(reading *r, const glyph_set *set, const glyph_screen *screen) {
    r->screen = screen;
    r->rows = r->line_count = 0;
    if (!set || !set->count)
        return;
    r->set = set;
    r->cell_mask = cell_mask(set);
    r->last_x = 8 * screen->columns - set->width;
    read_grid(r);
    for (unsigned row = 0; row < r->rows; row++)
        for (unsigned column = 0; column < MOST_CELLS; column++)
            if (r->grid[row].cells[column] == UNKNOWN)
                search_around(r, row, column);
    for (unsigned row = 0; row < r->rows; row++)
        add_grid_row(r, &r->grid[row]);
}

void glyphs_read(const glyph_set *set, const glyph_screen *screen, buffer *out) {
    reading both[2];
    read_screen(&both[0], set, screen);
    read_screen(&both[1], set->other, screen);
    write_lines(both, out);
}
