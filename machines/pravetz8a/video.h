// The video scanner. A frame begins with the vertical blank, so it ends just as the beam has drawn
// the last line.
//
// A frame in one mode is drawn from memory as it is at the end. When the mode or the page changes
// under the beam, what the beam has passed is recorded first, to the byte.
//
// Not modelled: a write that races the beam between two such changes shows too early; 40-column
// graphics look the same whatever annunciator 3 says; doubled modes do not start half a cell early;
// colour is that of the RGB module, without the fringes of a television.
#pragma once

#include "machines/board.h"

typedef struct pravetz pravetz;

enum {
    VIDEO_COLUMNS = 40,
    VIDEO_LINES = 192,
    VIDEO_WIDTH = 560,
    VIDEO_LINE_CYCLES = 65,
    /// Where page 1 starts, which is also its size. Page 2 follows it.
    VIDEO_TEXT_PAGE = 0x0400,
    VIDEO_HIRES_PAGE = 0x2000,
};

enum video_mode {
    VIDEO_TEXT = 0,
    VIDEO_ALTERNATE_TEXT = 1,
    VIDEO_LORES = 2,
    VIDEO_HIRES = 3,
    VIDEO_KIND = 3,    ///< The mask for those.
    VIDEO_DOUBLED = 4, ///< A byte of auxiliary memory comes before each of main memory.
};

enum video_monitor {
    MONITOR_COLOUR,
    MONITOR_WHITE,
    MONITOR_GREEN,
    MONITOR_AMBER,
};

/// What the scanner fetched for one line, and the mode in which it did.
typedef struct scan_line {
    uint8_t modes[VIDEO_COLUMNS], main[VIDEO_COLUMNS], aux[VIDEO_COLUMNS];
} scan_line;

typedef struct raster {
    uint16_t recorded; ///< Bytes of this frame, counted along the lines.
    bool split;        ///< The last frame changed its mode, so `lines` is what to show.
    scan_line lines[VIDEO_LINES];
} raster;

/// What a canvas shows.
typedef struct video_memo {
    bool flash_phase;
    bool whole;        ///< It was drawn from memory, with no change of mode on the way,
    uint32_t switches; ///< and these.
    bool coloured[VIDEO_LINES];
    uint64_t flashing[VIDEO_LINES]; ///< A bit for each column.
    scan_line lines[VIDEO_LINES];
} video_memo;

bool video_in_vertical_blank(const pravetz *p, uint64_t cycle);

/// The byte that the scanner has just fetched, which a read finds when nothing else answers.
uint8_t video_floating_bus(const pravetz *p, uint64_t cycle);

void video_switches_will_change(pravetz *p, uint32_t changed, uint64_t cycle);
void video_end_frame(pravetz *p);
void video_visit(raster *r, state *s);

/// A whole line in the present mode.
void video_scan(const pravetz *p, unsigned line, scan_line *out);

/// How many lines from `line` on are sure to scan as in `shown`, which was scanned with the present
/// switches. Text and low resolution show the same bytes on all lines of a row.
unsigned video_lines_unchanged(const pravetz *p, unsigned line, const scan_line *shown);

void video_read_text(const machine *m, buffer *out);
void video_draw(const machine *m, canvas *c);
