#include "cores/i8257.h"

enum {
    STATUS_ENDS = 0x0F,
    RELOAD_CHANNEL = 3,
};

void i8257_reset(i8257 *chip) {
    chip->mode = chip->status = 0;
    chip->high_byte_next = false;
}

/// One flip-flop chooses the half of every 16-bit register, and each access turns it over.
static unsigned next_shift(i8257 *chip) {
    chip->high_byte_next = !chip->high_byte_next;
    return chip->high_byte_next ? 0 : 8;
}

void i8257_write(i8257 *chip, unsigned address, uint8_t value) {
    address %= I8257_REGISTERS;
    if (address == I8257_MODE) {
        chip->mode = value;
        chip->high_byte_next = false;
        if (!(value & I8257_AUTOLOAD))
            chip->status &= ~I8257_UPDATED;
    } else if (address < I8257_MODE) {
        uint16_t *words = address % 2 ? chip->count : chip->address;
        unsigned channel = address / 2, shift = next_shift(chip);
        words[channel] = (words[channel] & ~(0xFF << shift)) | value << shift;
        if (channel == I8257_AUTOLOAD_CHANNEL && chip->mode & I8257_AUTOLOAD)
            words[RELOAD_CHANNEL] = (words[RELOAD_CHANNEL] & ~(0xFF << shift)) | value << shift;
    }
}

uint8_t i8257_read(i8257 *chip, unsigned address) {
    address %= I8257_REGISTERS;
    if (address < I8257_MODE)
        return (address % 2 ? chip->count : chip->address)[address / 2] >> next_shift(chip);
    if (address > I8257_MODE)
        return 0xFF;
    uint8_t status = chip->status;
    chip->status &= ~STATUS_ENDS;
    return status;
}

void i8257_advance(i8257 *chip, unsigned channel, unsigned size) {
    unsigned count = chip->count[channel];
    chip->address[channel] += size;
    chip->count[channel] = (count & ~I8257_COUNT_MASK) | ((count - size) & I8257_COUNT_MASK);
    if (channel == I8257_AUTOLOAD_CHANNEL)
        chip->status &= ~I8257_UPDATED;
    if (size <= (count & I8257_COUNT_MASK))
        return;
    chip->status |= 1 << channel;
    if (channel == I8257_AUTOLOAD_CHANNEL && chip->mode & I8257_AUTOLOAD) {
        chip->address[channel] = chip->address[RELOAD_CHANNEL];
        chip->count[channel] = chip->count[RELOAD_CHANNEL];
        chip->status |= I8257_UPDATED;
    } else if (chip->mode & I8257_STOP_AT_END) {
        chip->mode &= ~(1 << channel);
    }
}

void i8257_visit(i8257 *chip, state *s) {
    state_uints(s, 1, chip->address, 0xFFFF);
    state_uints(s, 2, chip->count, 0xFFFF);
    state_any(s, 3, &chip->mode);
    state_uint(s, 4, &chip->status, STATUS_ENDS | I8257_UPDATED);
    state_bool(s, 5, &chip->high_byte_next);
}
