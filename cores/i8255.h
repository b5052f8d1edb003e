// The Intel 8255 (KR580VV55) parallel interface: three ports of eight pins.
//
// The chip is a value and calls nobody. A board tells it what is outside when the CPU reads, and
// looks at the pins after the CPU has written.
//
// Not modelled: the handshakes of modes 1 and 2. Those modes set directions as mode 0 does.
#pragma once

#include "cores/state.h"

/// The registers, by the chip's two address pins.
enum {
    I8255_A,
    I8255_B,
    I8255_C,
    I8255_CONTROL,
    I8255_REGISTERS,
};

/// A zeroed chip has just been reset: every pin is an input.
typedef struct i8255 {
    uint8_t latch[3];   ///< What was written to each port, even to pins that are inputs.
    uint8_t outputs[3]; ///< A bit for each pin that the chip drives.
} i8255;

/// Only the low two bits of `address` count. A mode word clears all three latches.
void i8255_write(i8255 *chip, unsigned address, uint8_t value);

/// The latch where the chip drives, and `outside` elsewhere. The control register cannot be read,
/// and gives FF. Reading changes nothing.
static inline uint8_t i8255_read(const i8255 *chip, unsigned address, uint8_t outside) {
    unsigned port = address % I8255_REGISTERS;
    if (port == I8255_CONTROL)
        return 0xFF;
    return (chip->latch[port] & chip->outputs[port]) | (outside & ~chip->outputs[port]);
}

/// A port as the board sees it. Pins that are inputs float high.
static inline uint8_t i8255_pins(const i8255 *chip, unsigned port) {
    return i8255_read(chip, port, 0xFF);
}

void i8255_visit(i8255 *chip, state *s);
