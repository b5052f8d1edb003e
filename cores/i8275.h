// The Intel 8275 (KR580VG75) CRT controller, a character row at a time.
//
// The chip has no clock here. A board calls i8275_next_row every i8275_row_clocks, and in between
// feeds it the next row's bytes while it is `requesting`. What was displayed is kept cell by cell,
// and the last whole frame can be read at any time.
//
// Not modelled: the light pen (its position reads 0), the phase within a row (commands act from the
// next row on, and Start Display from the next frame), and rows of more than 80 cells, which Intel
// leaves undefined (they are taken as 80).
#pragma once

#include "cores/state.h"

enum {
    I8275_MAX_COLUMNS = 80,
    I8275_MAX_ROWS = 64,
    I8275_MAX_LINES = 16,
    I8275_MAX_ROW_CLOCKS = (I8275_MAX_COLUMNS + 32) * I8275_MAX_LINES,
    I8275_FIFO_BYTES = 16,
    I8275_FORMAT_BYTES = 4,
};

/// The registers, by the chip's address pin.
enum {
    I8275_PARAMETER,
    I8275_COMMAND, ///< Reads as the status.
};

enum {
    I8275_RESET = 0x00, ///< Takes the four bytes of the format.
    I8275_START = 0x20, ///< Bits 4-2 give the gap between DMA bursts, and bits 1-0 their size.
    I8275_STOP = 0x40,
    I8275_READ_LIGHT_PEN = 0x60, ///< Gives column and row.
    I8275_LOAD_CURSOR = 0x80,    ///< Takes column and row.
    I8275_ENABLE_INTERRUPT = 0xA0,
    I8275_DISABLE_INTERRUPT = 0xC0,
    I8275_PRESET = 0xE0, ///< Holds the raster at the top until the next command.
};

/// The status. Reading it clears all but the two ENABLED bits.
enum {
    I8275_FIFO_OVERRUN = 0x01,
    I8275_UNDERRUN = 0x02,
    I8275_VIDEO_ENABLED = 0x04,
    I8275_IMPROPER_COMMAND = 0x08,
    I8275_INTERRUPT = 0x20, ///< The frame's last row has begun.
    I8275_INTERRUPT_ENABLED = 0x40,
};

/// The bytes of a row. Below 80 they are characters.
enum {
    I8275_FIELD = 0x80,   ///< With attribute bits. They hold until the next field or frame.
    I8275_GRAPHIC = 0xC0, ///< With a shape in bits 5-2, and its own BLINK and HIGHLIGHT.
    I8275_END_OF_ROW = 0xF0,
    I8275_END_OF_SCREEN = 0xF2,
    I8275_AND_STOP_DMA = 0x01, ///< Added to either end.
};

/// A cell's attributes. The low six are those of a field.
enum {
    I8275_HIGHLIGHT = 0x01,
    I8275_BLINK = 0x02,
    I8275_GENERAL_PURPOSE = 0x0C,
    I8275_REVERSE = 0x10,
    I8275_UNDERLINE = 0x20,
    I8275_CURSOR = 0x40,  ///< The cursor is here, and in the visible half of its blink.
    I8275_VISIBLE = 0x80, ///< Without this the cell is blanked, and its code is 0.
};

/// The arms of a line-drawing shape, from the middle of the cell's underline.
enum {
    I8275_UP = 1,
    I8275_DOWN = 2,
    I8275_LEFT = 4,
    I8275_RIGHT = 8,
};

/// The four parameters of Reset, unpacked.
typedef struct i8275_format {
    uint8_t columns, retrace_columns;
    uint8_t rows, retrace_rows;
    uint8_t lines, underline;
    bool spaced_rows;    ///< Every second row is blank, and takes no bytes.
    bool offset_lines;   ///< The line counter runs one behind.
    bool visible_fields; ///< A field code takes up a blank cell; otherwise it takes no room.
    bool steady_cursor;
    bool underline_cursor; ///< Otherwise it is a block in reverse.
} i8275_format;

typedef struct i8275_row {
    uint8_t codes[I8275_MAX_COLUMNS]; ///< Characters and graphics.
    uint8_t attributes[I8275_MAX_COLUMNS];
} i8275_row;

typedef struct i8275_frame {
    uint8_t format[I8275_FORMAT_BYTES]; ///< Of the last frame that showed anything.
    bool blinked_off;
    uint64_t shown; ///< A bit for each row that was displayed. See i8275_frame_row.
    i8275_row rows[I8275_MAX_ROWS];
} i8275_frame;

/// A zeroed chip has just been switched on. Its raster stands still until the first command.
typedef struct i8275 {
    uint8_t format[I8275_FORMAT_BYTES];
    uint8_t cursor[2];
    uint8_t bursts; ///< The low bits of Start Display.
    uint8_t status;
    uint8_t command, parameters_left;

    bool running;
    uint8_t row;
    uint8_t frame_count;
    uint8_t field;     ///< The attributes in force.
    bool displaying;   ///< False for the rest of a frame after an underrun or End of Screen.
    bool fetching;     ///< False for the rest of a frame after an underrun or a stop of DMA.
    bool requesting;   ///< The DRQ pin: the next row is not complete yet.
    uint8_t next_byte; ///< What the next byte from DMA is for.
    uint8_t filled, fifo_filled;
    uint8_t buffer[I8275_MAX_COLUMNS], fifo[I8275_FIFO_BYTES];

    bool front; ///< Which of the frames is whole. The other is being displayed.
    i8275_frame frames[2];
} i8275;

// The CPU's side. Only the low bit of `address` counts.

void i8275_write(i8275 *chip, unsigned address, uint8_t value);
uint8_t i8275_read(i8275 *chip, unsigned address);
/// What a read would give.
uint8_t i8275_peek(const i8275 *chip, unsigned address);

// The raster and DMA.

/// How long a row lasts, in character clocks.
unsigned i8275_row_clocks(const i8275 *chip);

/// Starts to display the next row, and to ask for the one after. A row that is still incomplete is
/// an underrun, which blanks the rest of the frame.
void i8275_next_row(i8275 *chip);

/// Takes bytes for as long as the chip is `requesting`, and returns how many.
unsigned i8275_feed(i8275 *chip, bytes offered);

static inline unsigned i8275_burst_bytes(const i8275 *chip) {
    return 1U << (chip->bursts & 3);
}

/// The pause between bursts, in character clocks.
static inline unsigned i8275_burst_gap(const i8275 *chip) {
    return chip->bursts >> 2 ? (chip->bursts >> 2) * 8U - 1 : 0;
}

void i8275_visit(i8275 *chip, state *s);

// The picture.

static inline i8275_format i8275_unpack(const uint8_t format[I8275_FORMAT_BYTES]) {
    return (i8275_format){
        .spaced_rows = format[0] & 0x80,
        .columns = LESSER((format[0] & 0x7F) + 1, I8275_MAX_COLUMNS),
        .retrace_rows = (format[1] >> 6) + 1,
        .rows = (format[1] & 0x3F) + 1,
        .underline = format[2] >> 4,
        .lines = (format[2] & 0x0F) + 1,
        .offset_lines = format[3] & 0x80,
        .visible_fields = format[3] & 0x40,
        .steady_cursor = format[3] & 0x20,
        .underline_cursor = format[3] & 0x10,
        .retrace_columns = ((format[3] & 0x0F) + 1) * 2,
    };
}

static inline const i8275_frame *i8275_last_frame(const i8275 *chip) {
    return &chip->frames[chip->front];
}

/// A row of a frame. One that was not displayed is all zeros.
const i8275_row *i8275_frame_row(const i8275_frame *frame, unsigned row);

/// The arms of a graphic's code.
unsigned i8275_arms(uint8_t code);

/// What the video pins do during a cell. Masks have a bit for each line, the top one in bit 0.
typedef struct i8275_signals {
    uint16_t glyph; ///< The character generator's dots pass: VSP, LA0 and LA1 are all low.
    uint16_t lit;   ///< LTEN
    uint16_t upright, left, right; ///< LA0 and LA1: a vertical stroke, or half a horizontal one.
    bool reverse, highlight;       ///< RVV and HGLT
} i8275_signals;

i8275_signals i8275_cell_signals(const i8275_format *format, uint8_t code, uint8_t attributes,
                                 bool blinked_off);

/// The LC pins, which address the character generator, during a line of a row.
static inline unsigned i8275_line_counter(const i8275_format *format, unsigned line) {
    return !format->offset_lines ? line : line ? line - 1 : format->lines - 1U;
}
