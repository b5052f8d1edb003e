// An Orion-Pro with no firmware to speak of, whose ports and RAM a test reaches directly.
#pragma once

#include "tests/support/rig.h"

enum {
    SEGMENT = 0x4000,
    FRAME_CYCLES = 199680,
};

static inline void bench_fit_rom(machine *m, const char *role, bytes file) {
    machine_setup setup;
    error_info err;
    machine_setup_of(&setup, m);
    assert_ok(machine_setup_fit_rom(&setup, role, "test", file, &err), err);
    assert_ok(machine_reconfigure(m, &setup, &err), err);
    machine_setup_free(&setup);
}

static inline void bench_write(machine *m, const char *space, uint32_t address, bytes values) {
    error_info err;
    assert_ok(machine_poke(m, space, address, values, &err), err);
}

static inline uint8_t bench_read(const machine *m, const char *space, uint32_t address) {
    buffer out = {0};
    error_info err;
    assert_ok(machine_peek(m, space, address, 1, &out, &err), err);
    uint8_t value = out.data[0];
    buffer_free(&out);
    return value;
}

static inline void bench_out(machine *m, uint8_t port, uint8_t value) {
    bench_write(m, "ports", port, BYTES(value));
}

static inline uint8_t bench_in(const machine *m, uint8_t port) {
    return bench_read(m, "ports", port);
}

/// ROM1 is a HALT, and is switched out; the clock is fast and all memory is page 0.
static inline machine *bench_new(const char *settings) {
    machine *m = rig_new("orion-pro", settings);
    bench_fit_rom(m, "rom1", BYTES(0x76));
    rig_wait(m, 1);
    bench_out(m, 0xFB, 0);
    bench_out(m, 0x0A, 0);
    return m;
}

/// Starts code at 9000.
static inline void bench_start(machine *m, bytes code) {
    error_info err;
    rig_poke(m, 0x9000, code);
    assert_ok(machine_jump(m, 0x9000, &err), err);
}

/// Types text into a loop that stores what the firmware's F803 gives, and asserts the codes.
static inline void bench_check_typing(machine *m, const char *text, const char *codes) {
    // DI; LD HL,9100; loop: PUSH HL; CALL F803; POP HL; LD (HL),A; INC HL; JR loop
    bench_start(
        m, BYTES(0xF3, 0x21, 0x00, 0x91, 0xE5, 0xCD, 0x03, 0xF8, 0xE1, 0x77, 0x23, 0x18, 0xF7));
    char stored[128] = {0};
    rig_poke(m, 0x9100, (bytes){(uint8_t *)stored, sizeof stored});
    rig_wait(m, 40);
    rig_type(m, text);
    rig_wait(m, 200);
    for (unsigned i = 0; i + 1 < sizeof stored; i++)
        stored[i] = rig_peek(m, 0x9100 + i);
    assert_string_equal(stored, codes);
}
