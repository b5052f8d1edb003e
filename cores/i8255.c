#include "cores/i8255.h"

enum {
    CONTROL_IS_MODE = 0x80, ///< Otherwise it sets or clears one bit of port C.
    MODE_A_IN = 0x10,
    MODE_C_HIGH_IN = 0x08,
    MODE_B_IN = 0x02,
    MODE_C_LOW_IN = 0x01,
};

void i8255_write(i8255 *chip, unsigned address, uint8_t value) {
    unsigned port = address % I8255_REGISTERS;
    if (port != I8255_CONTROL) {
        chip->latch[port] = value;
    } else if (value & CONTROL_IS_MODE) {
        *chip = (i8255){0};
        chip->outputs[I8255_A] = value & MODE_A_IN ? 0 : 0xFF;
        chip->outputs[I8255_B] = value & MODE_B_IN ? 0 : 0xFF;
        chip->outputs[I8255_C] =
            (value & MODE_C_HIGH_IN ? 0 : 0xF0) | (value & MODE_C_LOW_IN ? 0 : 0x0F);
    } else {
        unsigned bit = value >> 1 & 7;
        chip->latch[I8255_C] = (chip->latch[I8255_C] & ~(1 << bit)) | (value & 1) << bit;
    }
}

void i8255_visit(i8255 *chip, state *s) {
    state_bytes(s, 1, chip->latch, sizeof chip->latch);
    state_bytes(s, 2, chip->outputs, sizeof chip->outputs);
}
