// What the Lviv's tests share: booted machines, and calls into the firmware.
#pragma once

#include "machines/lviv/lviv.h"
#include "tests/support/rig.h"

#define BUILTIN ""
#define ORIGINAL "rom=lviv/lvov.rom"

enum {
    CALLER = 0xA000,
    CALLER_STACK = 0xAF00,
};

static inline machine *booted(const char *settings) {
    machine *m = rig_new("lviv", settings);
    rig_settle(m);
    return m;
}

static inline i8080 *cpu_of(machine *m) {
    return &lviv_of(m)->cpu;
}

static inline void run_to_halt(machine *m) {
    for (uint64_t until = rig_deadline(m, 60000); !cpu_of(m)->halted; machine_run(m, until))
        if (m->now >= until)
            FAIL("the guest is still running, at %04X:\n%s", cpu_of(m)->pc, rig_text(m));
}

static inline void begin_code(machine *m, bytes code) {
    rig_poke(m, CALLER, code);
    cpu_of(m)->sp = CALLER_STACK;
    i8080_jump(cpu_of(m), CALLER);
}

/// Begins CALL and HLT, with the registers as they are.
static inline void begin_call(machine *m, uint16_t routine) {
    begin_code(m, BYTES(0xCD, routine & 0xFF, routine >> 8, 0x76));
}

static inline void call(machine *m, uint16_t routine) {
    begin_call(m, routine);
    run_to_halt(m);
}

static inline void out(machine *m, uint8_t port, uint8_t value) {
    begin_code(m, BYTES(0x3E, value, 0xD3, port, 0x76));
    run_to_halt(m);
}

static inline uint8_t in(machine *m, uint8_t port) {
    begin_code(m, BYTES(0xDB, port, 0x76));
    run_to_halt(m);
    return cpu_of(m)->a;
}

/// Presses or releases a key, and runs until the board has that.
static inline void set_key(machine *m, const char *name, bool down) {
    error_info err;
    int key = machine_find_key(m->type, name, &err);
    assert_ok(key >= 0, err);
    machine_key(m, key, down);
    while (m->keyboard.down[key] != down)
        machine_run(m, UINT64_MAX);
}

static inline void assert_export(machine *m, const char *slot, const char *format, bytes wanted) {
    buffer file = rig_export(m, slot, format);
    assert_int_equal(file.size, wanted.size);
    assert_memory_equal(file.data, wanted.data, wanted.size);
    buffer_free(&file);
}

/// Every character that has a key, with doubled letters and changes of alphabet.
#define ALL_CHARACTERS(check)                    \
    do {                                         \
        check("THE QUICK BROWN FOX JUMPS OVER"); \
        check("LAZY DOGS 0123456789 AAA 111");   \
        check("!\"#$%&'()*+,-./:;<=>?@[\\]^_");  \
        check("ЭХ, ЧУЖАК! ОБЩИЙ СЬЕМ ЦЕН");      \
        check("ШЛЯП (ЮФТЬ) - ВДРЫЗГ!");          \
        check("ЖЖ FF ЯЯ QQ ЮЮ @@ Ш[");           \
    } while (0)
