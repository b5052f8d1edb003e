// The Intel 8257 (KR580VT57) DMA controller: four channels that count addresses.
//
// The chip moves no bytes itself. A board asks which stretch of memory a channel would go through
// next, moves as much of it as its device wants, and tells the chip how much that was.
//
// Not modelled: priority among channels, and the extended write strobe.
#pragma once

#include "cores/state.h"

enum {
    I8257_CHANNELS = 4,
    I8257_AUTOLOAD_CHANNEL = 2, ///< It can start again by itself, from channel 3's registers.
    I8257_CYCLES_A_BYTE = 4,
};

/// The registers, by the chip's four address pins. Channel n has its address at 2n and its count at
/// 2n + 1, each written low byte first.
enum {
    I8257_MODE = 8, ///< Reads as the status.
    I8257_REGISTERS = 16,
};

/// The mode register. Bits 0 to 3 enable the channels.
enum {
    I8257_STOP_AT_END = 0x40,
    I8257_AUTOLOAD = 0x80,
};

/// The status register. Bits 0 to 3 say that a channel has reached the end of its block.
enum {
    I8257_UPDATED = 0x10, ///< Channel 2 has been reloaded and has not yet moved a byte.
};

enum {
    I8257_COUNT_BITS = 14,
    I8257_COUNT_MASK = (1 << I8257_COUNT_BITS) - 1,
};

/// The top two bits of a count, named for the strobe that the chip gives to memory.
typedef enum i8257_transfer {
    I8257_VERIFY,
    I8257_WRITE,
    I8257_READ,
    I8257_ILLEGAL,
} i8257_transfer;

/// A zeroed chip has just been switched on.
typedef struct i8257 {
    uint16_t address[I8257_CHANNELS], count[I8257_CHANNELS];
    uint8_t mode, status;
    bool high_byte_next;
} i8257;

typedef struct i8257_span {
    uint16_t address;
    unsigned size; ///< Bytes up to the end of the block. Zero if the channel is disabled.
    i8257_transfer transfer;
} i8257_span;

/// Disables all channels. Addresses and counts stay.
void i8257_reset(i8257 *chip);

void i8257_write(i8257 *chip, unsigned address, uint8_t value);
uint8_t i8257_read(i8257 *chip, unsigned address);

static inline i8257_span i8257_next(const i8257 *chip, unsigned channel) {
    unsigned count = chip->count[channel];
    return (i8257_span){
        .address = chip->address[channel],
        .size = chip->mode >> channel & 1 ? (count & I8257_COUNT_MASK) + 1 : 0,
        .transfer = count >> I8257_COUNT_BITS,
    };
}

/// Notes that the first `size` bytes of the channel's next span have been moved, at least one.
void i8257_advance(i8257 *chip, unsigned channel, unsigned size);

void i8257_visit(i8257 *chip, state *s);
