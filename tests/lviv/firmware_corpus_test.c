// Calls each routine on the built-in and on the original firmware with the same seeded arguments.
// Both get our font, so that even text must agree dot for dot.
#include "lviv_rig.h"

enum {
    SCRATCH = 0x9000,
    SCRATCH_BYTES = 0x800,
    FONT_BYTES = 0x400,
};

static machine *machines[2];
static uint64_t seed = 1;

/// Runs a statement for `m`, which is each machine in turn.
#define BOTH(statement)                                      \
    for (unsigned each = 0; each < 2; each++) {              \
        __attribute__((unused)) machine *m = machines[each]; \
        statement;                                           \
    }

static unsigned any(unsigned bound) {
    return random_below(&seed, bound);
}

static uint8_t either(uint8_t a, uint8_t b) {
    return any(2) ? a : b;
}

static void set_cell(uint16_t address, uint8_t value) {
    BOTH(rig_poke(m, address, BYTES(value)))
}

static void set_pairs(uint16_t bc, uint16_t de, uint16_t hl) {
    BOTH(cpu_of(m)->bc = bc; cpu_of(m)->de = de; cpu_of(m)->hl = hl)
}

static void scramble(uint8_t *ours, uint8_t *theirs, size_t size) {
    for (size_t i = 0; i < size; i += sizeof seed)
        memcpy(ours + i, &(uint64_t){random_next(&seed)}, sizeof seed);
    memcpy(theirs, ours, size);
}

static void scramble_registers(void) {
    set_pairs(any(0x10000), any(0x10000), any(0x10000));
    uint8_t a = any(256), flags = any(256) & I8080_FLAGS;
    BOTH(cpu_of(m)->a = a; cpu_of(m)->flags = flags)
}

/// All that a routine may leave behind, in words.
static void describe(machine *m, buffer *out) {
    static const uint16_t cells[] = {0xBE1B, 0xBE1D, 0xBE1E, 0xBE30, 0xBE31, 0xBE32,
                                     0xBE33, 0xBE35, 0xBE36, 0xBE38, 0xBE39, 0xBE3C,
                                     0xBE3D, 0xBE3E, 0xBE3F, 0xBE41, 0xBE50, 0xBE51,
                                     0xBE52, 0xBE57, 0xBE58, 0xBEC0, 0xBEC1, 0xBEF3};
    const lviv *l = lviv_of(m);
    const i8080 *cpu = &l->cpu;
    buffer_printf(out, "A=%02X F=%02X BC=%04X DE=%04X HL=%04X SP=%04X C1=%02X C2=%X printed=%zu",
                  cpu->a, cpu->flags, cpu->bc, cpu->de, cpu->hl, cpu->sp,
                  l->system_ppi.latch[I8255_B], l->system_ppi.latch[I8255_C] & 0x0F,
                  l->printer.received.size);
    for (size_t i = 0; i < COUNT_OF(cells); i++)
        buffer_printf(out, " %04X=%02X", cells[i], l->ram[cells[i]]);
}

static void assert_agreement(uint16_t routine, const char *before) {
    buffer after[2] = {0};
    BOTH(describe(m, &after[each]))
    const lviv *ours = lviv_of(machines[0]), *theirs = lviv_of(machines[1]);
    bool same = strcmp(buffer_text(&after[0]), buffer_text(&after[1])) == 0;
    if (!same || memcmp(ours->video, theirs->video, sizeof ours->video) != 0) {
        print_error("before:   %s\nbuilt-in: %s\noriginal: %s\n", before, buffer_text(&after[0]),
                    buffer_text(&after[1]));
        FAIL("%04X leaves different %s", routine, same ? "video RAM" : "registers or cells");
    }
    assert_memory_equal(ours->ram + SCRATCH, theirs->ram + SCRATCH, SCRATCH_BYTES);
    assert_memory_equal(ours->printer.received.data, theirs->printer.received.data,
                        ours->printer.received.size);
    BOTH(buffer_free(&after[each]))
}

/// Calls a routine on both machines, while `act` plays the user.
static void compare_with(uint16_t routine, void (*act)(machine *m)) {
    buffer before = {0};
    describe(machines[0], &before);
    BOTH(begin_call(m, routine); act(m); run_to_halt(m))
    assert_agreement(routine, buffer_text(&before));
    buffer_free(&before);
}

static void do_nothing(machine *m) {
    (void)m;
}

static void compare(uint16_t routine) {
    compare_with(routine, do_nothing);
}

static int set_up(__attribute__((unused)) void **unused) {
    static machine *fresh[2];
    if (!fresh[0]) {
        fresh[0] = booted(BUILTIN);
        fresh[1] = booted(ORIGINAL);
    }
    BOTH(machine_free(m); machines[each] = m = rig_clone(fresh[each]); call(m, 0xF836))
    lviv *ours = lviv_of(machines[0]), *theirs = lviv_of(machines[1]);
    memcpy(theirs->ram + LVIV_FONT, ours->ram + LVIV_FONT, FONT_BYTES);
    scramble(ours->video, theirs->video, sizeof ours->video);
    scramble(ours->ram + SCRATCH, theirs->ram + SCRATCH, SCRATCH_BYTES);
    scramble_registers();
    return 0;
}

TEST(a_start_leaves_the_same_cells_and_vectors) {
    assert_agreement(0xC000, "");
    assert_memory_equal(lviv_of(machines[0])->ram + 0xBFEB, lviv_of(machines[1])->ram + 0xBFEB, 21);
}

static void vary_text_modes(void) {
    scramble_registers();
    set_cell(0xBE36, any(3));
    set_cell(0xBE3C, either(0, 0xFF));
}

static void place_cursor(void) {
    set_cell(0xBE3D, either(0, 0xFF));
    set_cell(0xBE3E, either(any(36), either(0, 31)));
    set_cell(0xBE3F, either(any(27), either(0, 23)));
    compare(0xF82D);
}

TEST(characters_and_the_cursor) {
    for (unsigned i = 0; i < 1500; i++) {
        vary_text_modes();
        if (any(8) == 0)
            place_cursor();
        set_pairs(any(256) << 8 | either(any(256), either(0x7F, either('\r', '\n'))), 1, 2);
        compare(any(2) ? 0xF809 : 0xDF68);
    }
}

TEST(strings_and_numbers) {
    for (unsigned i = 0; i < 30; i++) {
        vary_text_modes();
        compare(0xFFD6);
        scramble_registers();
        compare(0xFFD1);
        uint16_t start = SCRATCH + any(0x200);
        set_pairs(any(0x10000), start + any(0x500) - 3, start);
        compare(0xF815);
        set_cell(start + any(40), 0);
        set_pairs(any(0x10000), any(0x10000), start);
        compare(0xE4A4);
    }
}

TEST(clearing) {
    static const uint16_t routines[] = {0xF836, 0xEBD0, 0xEBBC, 0xEBA5, 0xEBE4};
    for (unsigned i = 0; i < 5 * COUNT_OF(routines); i++) {
        vary_text_modes();
        place_cursor();
        BOTH(out(m, 0xC2, 0))
        scramble_registers();
        set_cell(0xBE38, any(256));
        compare(routines[i % COUNT_OF(routines)]);
    }
}

TEST(memory) {
    for (unsigned i = 0; i < 50; i++) {
        scramble_registers();
        set_pairs(1 + any(0x400), SCRATCH + any(0x400), SCRATCH + any(0x400));
        compare(0xE11F);
        set_pairs(1 + any(0x400), any(0x10000), SCRATCH + any(0x400));
        compare(0xE12A);
        set_pairs(any(0x10000), any(0x300), any(0x300));
        compare(0xE425);
    }
}

TEST(graphics) {
    static const uint16_t routines[] = {0xF821, 0xF020, 0xF824, 0xF827, 0xF82A};
    for (unsigned i = 0; i < 300 * COUNT_OF(routines); i++) {
        bool small = any(2);
        set_cell(0xBE50, any(small ? 12 : 200));
        set_cell(0xBE57, any(small ? 12 : 200));
        set_cell(0xBE51, any(small ? 12 : 225));
        set_cell(0xBE58, any(small ? 12 : 225));
        set_cell(0xBE52, any(4));
        scramble_registers();
        compare(routines[i % COUNT_OF(routines)]);
        scramble_registers();
        compare(any(2) ? 0xF067 : 0xF818);
    }
}

TEST(palettes) {
    for (unsigned i = 0; i < 64; i++) {
        set_cell(0xBEC0, i % 8);
        set_cell(0xBEC1, i / 8);
        scramble_registers();
        compare(0xF833);
    }
}

/// No manual has this routine, so its registers are not compared.
TEST(painting) {
    for (unsigned i = 0; i < 20; i++) {
        compare(0xF836);
        uint8_t edge = 1 + any(3);
        set_cell(0xBE52, edge);
        BOTH(rig_poke(m, 0xBE50, BYTES(10, 10)); rig_poke(m, 0xBE57, BYTES(90, 90)))
        compare(0xF827);
        for (uint16_t line = 0; line < 4; line++) {
            for (uint16_t cell = 0; cell < 4; cell++)
                set_cell(0xBE50 + cell % 2 + cell / 2 * 7, 10 + any(80));
            compare(0xF824);
        }
        set_cell(0xBE50, 11 + any(78));
        set_cell(0xBE51, 11 + any(78));
        set_cell(0xBE52, 1 + any(3));
        set_cell(0xBEA3, edge);
        BOTH(call(m, 0xF830))
        scramble_registers();
        assert_agreement(0xF830, "");
    }
}

TEST(sounds_have_the_same_pitch_and_length) {
    for (unsigned i = 0; i < 40; i++) {
        uint16_t routine = i % 8 ? 0xF81E : 0xF81B;
        scramble_registers();
        set_pairs(any(0x10000), any(0x1000), any(0x10000));
        unsigned changes[2];
        uint64_t last_change[2];
        BOTH(begin_call(m, routine); uint64_t start = m->now;
             changes[each] = rig_count_sound(m, 400);
             last_change[each] = lviv_of(m)->deck.take.last_change - start)
        assert_agreement(routine, "");
        assert_int_equal(changes[0], changes[1]);
        if (changes[0] > 1)
            assert_in_range(last_change[0], last_change[1] * 98 / 100, last_change[1] * 102 / 100);
    }
}

TEST(the_printer) {
    for (unsigned i = 0; i < 400; i++) {
        vary_text_modes();
        set_cell(0xBE41, either(0, 0xB8));
        set_cell(0xBEF3, either(0, 0x80));
        set_cell(0xBE1B, either(0, 0xFF));
        compare(any(2) ? 0xF80C : 0xF80F);
    }
    set_cell(0xBE41, 0xB8);
    compare(0xE627);
}

static const char *shift, *key;

/// A function key leaves F803 waiting, so the space bar follows.
static void strike(machine *m) {
    if (shift)
        set_key(m, shift, true);
    rig_wait(m, 100);
    set_key(m, key, true);
    rig_wait(m, 60);
    set_key(m, key, false);
    rig_wait(m, 800);
    if (!cpu_of(m)->halted) {
        set_key(m, "Space", true);
        run_to_halt(m);
        set_key(m, "Space", false);
    }
    if (shift)
        set_key(m, shift, false);
}

TEST(every_key_in_every_mode) {
    static const char *const shifts[] = {NULL, "Shift", "LowerShift", "Ctrl"};
    for (unsigned mode = 0; mode < 4 * COUNT_OF(shifts); mode++) {
        for (unsigned i = 0; i < LVIV_KEY_COUNT; i++) {
            key = lviv_keys[i].name;
            shift = shifts[mode / 4];
            if (lviv_keys[i].modifier || strcmp(key, "Reset") == 0)
                continue;
            scramble_registers();
            set_cell(0xBE1D, mode & 1 ? 0x80 : 0);
            compare_with(mode & 2 ? 0xF803 : 0xF806, strike);
        }
    }
}

TEST(the_state_of_the_keys) {
    for (unsigned i = 0; i < LVIV_KEY_COUNT; i++) {
        for (int down = 1; down >= 0 && strcmp(lviv_keys[i].name, "Reset") != 0; down--) {
            BOTH(set_key(m, lviv_keys[i].name, down))
            scramble_registers();
            compare(0xF812);
        }
    }
}

static void press_if_waiting(machine *m) {
    rig_wait(m, 400);
    lviv_of(m)->ram[SCRATCH] = cpu_of(m)->halted;
    if (!cpu_of(m)->halted)
        rig_press(m, "Space");
}

/// Without the key click, after which the original scrolls main RAM by mistake.
TEST(paging) {
    set_cell(0xBE1E, 0);
    set_cell(0xBE39, 0xFF);
    for (unsigned i = 0; i < 75; i++) {
        set_pairs('\r', 0, 0);
        compare_with(0xF809, press_if_waiting);
    }
}

/// Each vector in turn leads to a routine that counts its calls.
TEST(routines_go_through_the_same_vectors) {
    static const uint16_t routines[] = {0xF80F, 0xE4A4, 0xFFD1, 0xF815, 0xE627};
    static const uint16_t vectors[] = {0xBFF4, 0xBFF7, 0xBFFA};
    for (size_t i = 0; i < COUNT_OF(vectors); i++) {
        uint8_t counter = 0x10 * (i + 1);
        BOTH(rig_poke(m, vectors[i], BYTES(0xC3, counter, 0xA1));
             rig_poke(m, 0xA100 + counter,
                      BYTES(0xE5, 0x21, counter, SCRATCH >> 8, 0x34, 0xE1, 0xAF, 0xC9)))
    }
    set_cell(0xBEF3, 0x80);
    set_cell(SCRATCH + 0x108, 0);
    for (size_t i = 0; i < COUNT_OF(routines); i++) {
        set_pairs('A', SCRATCH + 0x110, SCRATCH + 0x100);
        compare(routines[i]);
    }
}

TEST(the_tape) {
    BOTH(rig_set(m, "fast-tape=off"))
    for (unsigned i = 0; i < 2; i++) {
        scramble_registers();
        uint8_t a = i ? 0 : 0xD0, byte = any(256);
        BOTH(cpu_of(m)->a = a; begin_code(
                 m, BYTES(0xCD, 0x2B, 0xE4, 0x3E, byte, 0xCD, 0x37, 0xE4, 0xCD, 0x37, 0xE4, 0x76));
             run_to_halt(m))
        assert_agreement(0xE42B, "");
    }
    // Each reads what the other wrote. The tape stands still between the calls.
    buffer tapes[2];
    BOTH(tapes[each] = rig_export(m, "recorder", "wav"))
    BOTH(rig_load(m, "", buffer_bytes(&tapes[!each]), "tape"); rig_wait(m, 20))
    BOTH(buffer_free(&tapes[each]))
    for (unsigned i = 0; i < 2; i++) {
        scramble_registers();
        compare(0xE4D0);
        scramble_registers();
        compare(0xE4BE);
    }
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_start_leaves_the_same_cells_and_vectors, set_up),
        cmocka_unit_test_setup(characters_and_the_cursor, set_up),
        cmocka_unit_test_setup(strings_and_numbers, set_up),
        cmocka_unit_test_setup(clearing, set_up),
        cmocka_unit_test_setup(memory, set_up),
        cmocka_unit_test_setup(graphics, set_up),
        cmocka_unit_test_setup(palettes, set_up),
        cmocka_unit_test_setup(painting, set_up),
        cmocka_unit_test_setup(sounds_have_the_same_pitch_and_length, set_up),
        cmocka_unit_test_setup(the_printer, set_up),
        cmocka_unit_test_setup(every_key_in_every_mode, set_up),
        cmocka_unit_test_setup(the_state_of_the_keys, set_up),
        cmocka_unit_test_setup(paging, set_up),
        cmocka_unit_test_setup(routines_go_through_the_same_vectors, set_up),
        cmocka_unit_test_setup(the_tape, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
