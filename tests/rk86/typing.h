// Typing, which must lose nothing on any Monitor.
#pragma once

#include "tests/support/rig.h"

/// Leaves a program running that stores what F803 gives it, from 1000 on.
static inline void start_key_logger(machine *m) {
    // lxi h,1000; next: call F803; mov m,a; inx h; jmp next
    rig_load(m, "logger.bin", BYTES(0x21, 0x00, 0x10, 0xCD, 0x03, 0xF8, 0x77, 0x23, 0xC3, 0x03, 0),
             "");
}

static inline void check_every_character(const char *settings) {
    static const char text[] = " !\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_"
                               "ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗШЭЩЧ\b";
    static const char more[] = "aaAяяЯё¤\n\n\t\x1B\x03\x1F",
                      more_codes[] = "AAAqqqe$\r\r\t\x1B\x03\x1F";
    for (unsigned rus = 0; rus < 2; rus++) {
        machine *m = rig_new("rk86", settings);
        start_key_logger(m);
        if (rus)
            rig_press(m, "RusLat");
        rig_type(m, text);
        rig_type(m, more);
        for (unsigned frame = 0; frame < 50; frame++) {
            machine_run(m, UINT64_MAX);
            assert_int_equal(machine_lamps(m), rus);
        }
        uint32_t address = 0x1000;
        for (unsigned code = ' '; code <= 0x7F; code++)
            assert_int_equal(rig_peek(m, address++), code);
        for (size_t i = 0; i < sizeof more_codes; i++)
            assert_int_equal(rig_peek(m, address++), more_codes[i]);
        machine_free(m);
    }
}

static inline void check_text_after_long_commands(const char *settings) {
    machine *m = rig_new("rk86", settings);
    rig_type(m, "D0,3FF\nS0,2FFF,55\nC0,1FFF,2000\nF100,6FFF,11\nD1100,1100\nпривет");
    rig_expect(m,
               "-->S0,2FFF,55\n-->C0,1FFF,2000\n-->F100,6FFF,11\n-->D1100,1100\n    1100 11\n"
               "-->ПРИВЕТ\n",
               100);
    machine_free(m);
}
