// The Lviv's tape format, between bytes and the pulses of machines/media/tape.h.
//
// A 0 is one long cycle and a 1 is two short ones. A byte is a 0, eight bits with the lowest first,
// and two 1s. A block is a leader of 1s and then bytes. A file is two blocks: a header, which has
// its type ten times and its name, and a body. There is no checksum.
//
// In memory a file is what an .lvt holds after its signature: the type once, the name, the body.
#pragma once

#include "machines/media/tape.h"

enum {
    LVIV_CLOCK_HZ = 2222222,
    LVIV_TAPE_PAUSE = LVIV_CLOCK_HZ / 2, ///< Before a block.

    LVIV_TYPE_CODE = 0xD0,
    LVIV_TYPE_BASIC = 0xD3,
    LVIV_NAME_BYTES = 6,
    LVIV_HEADER_BYTES = 1 + LVIV_NAME_BYTES,
    LVIV_ADDRESS_BYTES = 6, ///< A body of code begins with its start, end and entry.
};

#define LVIV_FILE_SIGNATURE "LVOV/2.0/"

/// Appends a file of at least LVIV_HEADER_BYTES: an even number of pulses.
void lviv_signal_add_file(buffer *pulses, bytes file);

/// Whether the pulses begin with a leader and a well-formed byte, as music does not.
bool lviv_signal_is_block(bytes pulses);

/// Plays a tape by bytes instead of by time.
typedef struct lviv_decoder {
    tape_player *player;
    bytes pulses;
    uint32_t cycle; ///< The length of a short cycle on this tape; 0 until a leader has been found.
} lviv_decoder;

/// Plays into the next leader. False at the end of the tape.
bool lviv_signal_find_leader(lviv_decoder *d);

/// The next byte, or -1 at a pause or at the end of the tape.
int lviv_signal_read_byte(lviv_decoder *d);

/// Puts the next file in place of what `file` held. False if there is none.
bool lviv_signal_read_file(lviv_decoder *d, buffer *file);
