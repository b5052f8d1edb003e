// A dot-matrix printer on the IRPR interface, such as the Robotron CM 6329. It is never busy for
// longer than the strobe lasts.
//
// Of the Epson commands it carries out the bit images ESC K, L, Y and Z, all at one dot a pixel and
// eight dots a line. Other commands are skipped with their arguments.
#pragma once

#include "cores/state.h"

typedef enum lviv_printer_phase {
    LVIV_PRINTER_IDLE,
    LVIV_PRINTER_OFFERED, ///< The guest has put a byte on the data lines...
    LVIV_PRINTER_STROBED, ///< ...and raised the strobe...
    LVIV_PRINTER_BUSY,    ///< ...and seen that it is taken.
} lviv_printer_phase;

/// A zeroed printer is ready.
typedef struct lviv_printer {
    lviv_printer_phase phase;
    buffer received;
} lviv_printer;

// The sound and graphics routines raise the strobe in passing, so a byte counts only when the whole
// handshake has taken place, in the order of these three calls.

void lviv_printer_offer(lviv_printer *p);
/// The guest has written to the port of the strobe.
void lviv_printer_strobe(lviv_printer *p, bool raised);
/// The guest looks at the busy line while `byte` is on the data lines.
bool lviv_printer_busy(lviv_printer *p, uint8_t byte);

/// Appends the text as UTF-8, or the graphics as a PNG file. With `*format` NULL it sets "png" if
/// there are graphics, and "txt" if not.
bool lviv_printer_export(const lviv_printer *p, const char **format, buffer *out, error_info *err);

void lviv_printer_visit(lviv_printer *p, state *s);
