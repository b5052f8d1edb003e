#include "cores/i8275.h"

enum {
    COMMAND_MASK = 0xE0,
    STATUS_KEPT = I8275_VIDEO_ENABLED | I8275_INTERRUPT_ENABLED,
    CODE_KIND = 0xC0,
    FIELD_BITS = 0x3F,
    CHARACTER_BITS = 0x7F,
    SPECIAL_ENDS_SCREEN = I8275_END_OF_SCREEN ^ I8275_END_OF_ROW,
    CURSOR_COLUMN_BITS = 0x7F,
    CURSOR_ROW_BITS = 0x3F,
    CURSOR_BLINK = 0x08,    ///< Bits of the frame count: the cursor blinks at 1/16 of the frame
    CHARACTER_BLINK = 0x10, ///< rate, and characters at 1/32.
    MAX_RETRACE_ROWS = 4,
    RESTING_ROW_CLOCKS = 256, ///< How often a raster that stands still is looked at.
};

enum {
    BYTE_FOR_BUFFER,
    BYTE_FOR_FIFO,    ///< The character that goes into an invisible field code's cell.
    BYTE_FOR_NOTHING, ///< It was already on its way when DMA was stopped.
};

static i8275_frame *frame_in_progress(i8275 *chip) {
    return &chip->frames[!chip->front];
}

static void abandon_frame(i8275 *chip) {
    chip->displaying = chip->fetching = chip->requesting = false;
}

// The CPU's side.

static unsigned parameter_count(uint8_t command) {
    if (command == I8275_RESET)
        return I8275_FORMAT_BYTES;
    return command == I8275_LOAD_CURSOR || command == I8275_READ_LIGHT_PEN ? 2 : 0;
}

static void write_command(i8275 *chip, uint8_t value) {
    if (chip->parameters_left)
        chip->status |= I8275_IMPROPER_COMMAND;
    chip->command = value & COMMAND_MASK;
    chip->parameters_left = parameter_count(chip->command);
    chip->running = chip->command != I8275_PRESET;
    switch (chip->command) {
    case I8275_RESET:
        chip->status &= ~(I8275_VIDEO_ENABLED | I8275_INTERRUPT_ENABLED);
        frame_in_progress(chip)->shown = 0; // Those rows belong to the old format.
        abandon_frame(chip);
        break;
    case I8275_START:
        chip->bursts = value & ~COMMAND_MASK;
        chip->status |= I8275_VIDEO_ENABLED | I8275_INTERRUPT_ENABLED;
        break;
    case I8275_STOP:
        chip->status &= ~I8275_VIDEO_ENABLED;
        abandon_frame(chip);
        break;
    case I8275_ENABLE_INTERRUPT:
        chip->status |= I8275_INTERRUPT_ENABLED;
        break;
    case I8275_DISABLE_INTERRUPT:
        chip->status &= ~I8275_INTERRUPT_ENABLED;
        break;
    case I8275_PRESET:
        chip->row = 0;
        abandon_frame(chip);
        break;
    }
}

void i8275_write(i8275 *chip, unsigned address, uint8_t value) {
    if (address & I8275_COMMAND) {
        write_command(chip, value);
    } else if (chip->parameters_left && chip->command != I8275_READ_LIGHT_PEN) {
        uint8_t *parameters = chip->command == I8275_RESET ? chip->format : chip->cursor;
        parameters[parameter_count(chip->command) - chip->parameters_left--] = value;
    } else {
        chip->status |= I8275_IMPROPER_COMMAND;
    }
}

uint8_t i8275_peek(const i8275 *chip, unsigned address) {
    return address & I8275_COMMAND ? chip->status : 0;
}

uint8_t i8275_read(i8275 *chip, unsigned address) {
    uint8_t value = i8275_peek(chip, address);
    if (address & I8275_COMMAND)
        chip->status &= STATUS_KEPT;
    else if (chip->parameters_left && chip->command == I8275_READ_LIGHT_PEN)
        chip->parameters_left--;
    else
        chip->status |= I8275_IMPROPER_COMMAND;
    return value;
}

// DMA.

/// Nearly every row is characters alone, and is then handled whole.
static bool only_characters(const uint8_t *codes, unsigned count) {
    uint64_t all = 0, word;
    for (; count >= sizeof word; count -= sizeof word, codes += sizeof word) {
        memcpy(&word, codes, sizeof word);
        all |= word;
    }
    while (count--)
        all |= *codes++;
    return !(all & UINT64_C(0x8080808080808080));
}

static void take_byte(i8275 *chip, const i8275_format *format, uint8_t value) {
    unsigned purpose = chip->next_byte;
    chip->next_byte = BYTE_FOR_BUFFER;
    if (purpose == BYTE_FOR_NOTHING) {
        chip->requesting = false;
        return;
    }
    if (purpose == BYTE_FOR_FIFO) {
        if (chip->fifo_filled >= I8275_FIFO_BYTES)
            chip->status |= I8275_FIFO_OVERRUN;
        chip->fifo[chip->fifo_filled++ % I8275_FIFO_BYTES] = value & CHARACTER_BITS;
        chip->requesting = chip->filled < format->columns;
        return;
    }
    chip->buffer[chip->filled++] = value;
    chip->requesting = chip->filled < format->columns;
    if ((value & CODE_KIND) == I8275_FIELD && !format->visible_fields) {
        chip->next_byte = BYTE_FOR_FIFO;
        chip->requesting = true;
    } else if (value >= I8275_END_OF_ROW && value & I8275_AND_STOP_DMA) {
        chip->fetching = !(value & SPECIAL_ENDS_SCREEN);
        chip->next_byte = BYTE_FOR_NOTHING;
        if ((chip->filled + chip->fifo_filled) % i8275_burst_bytes(chip) == 0)
            chip->requesting = false;
    }
}

unsigned i8275_feed(i8275 *chip, bytes offered) {
    i8275_format format = i8275_unpack(chip->format);
    if (chip->requesting && chip->next_byte == BYTE_FOR_BUFFER) {
        unsigned count = LESSER(offered.size, (unsigned)format.columns - chip->filled);
        if (only_characters(offered.data, count)) {
            memcpy(chip->buffer + chip->filled, offered.data, count);
            chip->filled += count;
            chip->requesting = chip->filled < format.columns;
            return count;
        }
    }
    unsigned taken = 0;
    while (chip->requesting && taken < offered.size)
        take_byte(chip, &format, offered.data[taken++]);
    return taken;
}

// The raster.

static void display_codes(i8275 *chip, const i8275_format *format, i8275_row *row) {
    unsigned fifo_taken = 0;
    bool ended = false;
    for (unsigned column = 0; column < chip->filled; column++) {
        uint8_t code = chip->buffer[column];
        if (code >= I8275_END_OF_ROW) {
            // After End of Row only End of Screen still counts.
            ended = true;
            if (code & SPECIAL_ENDS_SCREEN)
                chip->displaying = false;
        }
        if (ended)
            continue;
        if ((code & CODE_KIND) == I8275_FIELD) {
            chip->field = code & FIELD_BITS;
            if (format->visible_fields)
                continue;
            code = chip->fifo[fifo_taken++ % I8275_FIFO_BYTES];
        }
        uint8_t attributes = chip->field;
        if (code >= I8275_GRAPHIC)
            attributes = (attributes & (I8275_REVERSE | I8275_GENERAL_PURPOSE)) |
                         (code & (I8275_BLINK | I8275_HIGHLIGHT));
        row->codes[column] = code;
        row->attributes[column] = I8275_VISIBLE | attributes;
    }
}

static void display_row(i8275 *chip, const i8275_format *format) {
    i8275_frame *frame = frame_in_progress(chip);
    i8275_row *row = &frame->rows[chip->row];
    frame->shown |= UINT64_C(1) << chip->row;
    *row = (i8275_row){0};
    if (only_characters(chip->buffer, chip->filled)) {
        memcpy(row->codes, chip->buffer, chip->filled);
        memset(row->attributes, I8275_VISIBLE | chip->field, chip->filled);
    } else {
        display_codes(chip, format, row);
    }
    unsigned column = chip->cursor[0] & CURSOR_COLUMN_BITS;
    if ((chip->cursor[1] & CURSOR_ROW_BITS) == chip->row && column < format->columns &&
        (format->steady_cursor || chip->frame_count & CURSOR_BLINK))
        row->attributes[column] |= I8275_CURSOR;
}

static void finish_frame(i8275 *chip) {
    i8275_frame *frame = frame_in_progress(chip);
    memcpy(frame->format, frame->shown ? chip->format : i8275_last_frame(chip)->format,
           sizeof frame->format);
    frame->blinked_off = chip->frame_count++ & CHARACTER_BLINK;
    chip->front = !chip->front;
    frame_in_progress(chip)->shown = 0;
}

static bool row_has_cells(const i8275_format *format, unsigned row) {
    return row < format->rows && !(format->spaced_rows && row % 2);
}

unsigned i8275_row_clocks(const i8275 *chip) {
    i8275_format format = i8275_unpack(chip->format);
    return chip->running ? (format.columns + format.retrace_columns) * format.lines
                         : RESTING_ROW_CLOCKS;
}

void i8275_next_row(i8275 *chip) {
    if (!chip->running)
        return;
    i8275_format format = i8275_unpack(chip->format);
    unsigned last_row = format.rows + format.retrace_rows - 1;
    chip->row = chip->row < last_row ? chip->row + 1 : 0;
    if (chip->requesting) {
        chip->status |= I8275_UNDERRUN;
        abandon_frame(chip);
    }

    if (chip->displaying && row_has_cells(&format, chip->row))
        display_row(chip, &format);
    if (chip->row == format.rows - 1 && chip->status & I8275_INTERRUPT_ENABLED)
        chip->status |= I8275_INTERRUPT;
    if (chip->row == format.rows)
        finish_frame(chip);

    // The top row is fetched during the last row of the vertical retrace.
    if (chip->row == last_row) {
        chip->displaying = chip->fetching = chip->status & I8275_VIDEO_ENABLED;
        chip->field = 0;
    }
    chip->requesting =
        chip->fetching && (chip->row == last_row || row_has_cells(&format, chip->row + 1));
    chip->filled = chip->fifo_filled = 0;
    chip->next_byte = BYTE_FOR_BUFFER;
}

// The picture.

const i8275_row *i8275_frame_row(const i8275_frame *frame, unsigned row) {
    static const i8275_row blank;
    return frame->shown >> row & 1 ? &frame->rows[row] : &blank;
}

unsigned i8275_arms(uint8_t code) {
    enum {
        U = I8275_UP,
        D = I8275_DOWN,
        L = I8275_LEFT,
        R = I8275_RIGHT,
    };
    static const uint8_t shapes[16] = {
        D | R,     D | L,     U | R,         U | L,     // ┌ ┐ └ ┘
        L | R | D, U | D | L, U | D | R,     L | R | U, // ┬ ┤ ├ ┴
        L | R,     U | D,     U | D | L | R,            // ─ │ ┼
    };
    return shapes[code >> 2 & 0x0F];
}

i8275_signals i8275_cell_signals(const i8275_format *format, uint8_t code, uint8_t attributes,
                                 bool blinked_off) {
    unsigned all = (1U << format->lines) - 1, underline = (1U << format->underline) & all;
    i8275_signals signals = {
        .reverse = attributes & I8275_REVERSE,
        .highlight = attributes & I8275_HIGHLIGHT,
    };
    bool on = attributes & I8275_VISIBLE && !(blinked_off && attributes & I8275_BLINK);
    if (on && code <= CHARACTER_BITS) {
        // An underline below line 7 blanks the top and bottom lines of every character.
        signals.glyph = format->underline > 7 ? all >> 1 & ~1U : all;
        signals.lit = attributes & I8275_UNDERLINE ? underline : 0;
    } else if (on) {
        unsigned arms = i8275_arms(code), above = ((1U << format->underline) - 1) & all;
        signals.upright = (arms & I8275_UP ? above : 0) | (arms & I8275_DOWN ? all & ~above : 0);
        signals.left = arms & I8275_LEFT ? underline : 0;
        signals.right = arms & I8275_RIGHT ? underline : 0;
    }
    if (attributes & I8275_CURSOR && format->underline_cursor)
        signals.lit |= underline;
    else if (attributes & I8275_CURSOR)
        signals.reverse = !signals.reverse;
    return signals;
}

// State.

static void visit_frame(i8275_frame *frame, state *s, unsigned tag) {
    state_enter(s, tag);
    state_bytes(s, 1, frame->format, sizeof frame->format);
    state_bool(s, 2, &frame->blinked_off);
    state_any(s, 3, &frame->shown);
    state_bytes(s, 4, frame->rows, sizeof frame->rows);
    state_leave(s);
}

void i8275_visit(i8275 *chip, state *s) {
    state_bytes(s, 1, chip->format, sizeof chip->format);
    state_bytes(s, 2, chip->cursor, sizeof chip->cursor);
    state_uint(s, 3, &chip->bursts, 0xFF & ~COMMAND_MASK);
    state_any(s, 4, &chip->status);
    state_any(s, 5, &chip->command);
    state_uint(s, 6, &chip->parameters_left, parameter_count(chip->command));
    state_bool(s, 7, &chip->running);
    state_uint(s, 8, &chip->row, I8275_MAX_ROWS + MAX_RETRACE_ROWS - 1);
    state_any(s, 9, &chip->frame_count);
    state_uint(s, 10, &chip->field, FIELD_BITS);
    state_bool(s, 11, &chip->displaying);
    state_bool(s, 12, &chip->fetching);
    state_bool(s, 13, &chip->requesting);
    state_uint(s, 14, &chip->next_byte, BYTE_FOR_NOTHING);
    state_uint(s, 15, &chip->filled, I8275_MAX_COLUMNS);
    state_any(s, 16, &chip->fifo_filled);
    state_bytes(s, 17, chip->buffer, sizeof chip->buffer);
    state_bytes(s, 18, chip->fifo, sizeof chip->fifo);
    state_bool(s, 19, &chip->front);
    visit_frame(&chip->frames[0], s, 20);
    visit_frame(&chip->frames[1], s, 21);

    bool has_room = chip->filled < i8275_unpack(chip->format).columns;
    state_require(s, !chip->requesting || chip->next_byte != BYTE_FOR_BUFFER || has_room,
                  "the CRT controller's request");
    state_require(s,
                  chip->command != I8275_RESET || !chip->parameters_left ||
                      !(chip->status & I8275_VIDEO_ENABLED || chip->fetching || chip->requesting),
                  "a display that runs while its format changes");
}
