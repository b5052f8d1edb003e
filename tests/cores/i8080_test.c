#include "cores/i8080.h"
#include "tests/support/rig.h"

enum {
    S = I8080_SIGN,
    Z = I8080_ZERO,
    AC = I8080_HALF_CARRY,
    P = I8080_PARITY,
    CY = I8080_CARRY,
    DEVICE = 0xE000, ///< A page with no memory.
    STACK = 0x8000,
    STOLEN = 100,
};

static struct {
    i8080 cpu;
    uint8_t memory[0x10000];
    uint64_t seen_at;
    unsigned inte_changes;
} t;

static uint8_t read_device(i8080 *cpu, uint16_t address) {
    t.seen_at = cpu->now;
    cpu->now += STOLEN;
    return address;
}

/// Shows page `value` of memory in the device's place.
static void write_device(i8080 *cpu, uint16_t address, uint8_t value) {
    pages_map_read(&cpu->pages, address & 0xFF00, PAGE_BYTES, t.memory + value * PAGE_BYTES);
}

static uint8_t read_port(i8080 *cpu, uint8_t port) {
    t.seen_at = cpu->now;
    return ~port;
}

static void end_run(i8080 *cpu, uint8_t port, uint8_t value) {
    t.memory[port] = value;
    cpu->until = 0;
}

static void count_inte(i8080 *cpu) {
    t.seen_at = cpu->now;
    t.inte_changes++;
}

static i8080 *load(bytes code) {
    static const i8080_bus bus = {read_device, write_device, read_port, end_run, count_inte};
    memset(&t, 0, sizeof t);
    memcpy(t.memory, code.data, code.size);
    t.cpu.bus = &bus;
    t.cpu.sp = STACK;
    pages_map_ram(&t.cpu.pages, 0, sizeof t.memory, t.memory);
    pages_map_ram(&t.cpu.pages, DEVICE, PAGE_BYTES, NULL);
    return &t.cpu;
}

static void step(void) {
    i8080_run(&t.cpu, t.cpu.now + 1);
}

/// The data sheet's rules, by the fields of the opcode.
static unsigned cycles_of(unsigned opcode, bool taken) {
    unsigned to = opcode >> 3 & 7, from = opcode & 7;
    static const uint8_t indirect[] = {7, 7, 7, 7, 16, 16, 13, 13};
    static const uint8_t pops[] = {10, 10, 10, 10, 10, 5, 10, 5},
                         others[] = {10, 10, 10, 10, 18, 4, 4, 4};
    const unsigned first[] = {
        4, 10, indirect[to], 5, to == 6 ? 10 : 5, to == 6 ? 10 : 5, to == 6 ? 10 : 7, 4};
    const unsigned last[] = {taken ? 11 : 5,  pops[to],         10, others[to],
                             taken ? 17 : 11, to % 2 ? 17 : 11, 7,  11};
    const unsigned quarters[] = {first[from], to == 6 || from == 6 ? 7 : 5, from == 6 ? 7 : 4,
                                 last[from]};
    return quarters[opcode >> 6];
}

TEST(every_opcode_takes_its_cycles) {
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        for (unsigned set = 0; set < 2; set++) {
            load(BYTES(opcode))->flags = set ? I8080_FLAGS : 0;
            step();
            if (t.cpu.now != cycles_of(opcode, (opcode >> 3 & 1) == set))
                FAIL("%02X takes %u cycles", opcode, (unsigned)t.cpu.now);
        }
    }
}

TEST(arithmetic_sets_the_flags) {
    static const struct {
        uint8_t opcode, a, b, flags, result, new_flags;
    } cases[] = {
        {0x80, 0x6C, 0x2E, 0, 0x9A, S | AC | P},         // ADD
        {0x80, 0xFF, 0x01, 0, 0x00, Z | AC | P | CY},    // ADD
        {0x88, 0x42, 0x3D, CY, 0x80, S | AC},            // ADC
        {0x90, 0x3E, 0x3E, CY, 0x00, Z | AC | P},        // SUB: no borrow is a half carry
        {0x90, 0x00, 0x01, 0, 0xFF, S | P | CY},         // SUB
        {0x98, 0x04, 0x02, CY, 0x01, AC},                // SBB
        {0x98, 0x00, 0xFF, CY, 0x00, Z | P | CY},        // SBB
        {0xB8, 0x02, 0x05, 0, 0x02, S | CY},             // CMP
        {0xA0, 0x08, 0x01, CY, 0x00, Z | AC | P},        // ANA: bit 3 of either
        {0xA0, 0xF3, 0x77, AC, 0x73, 0},                 // ANA
        {0xA8, 0x5C, 0x78, AC | CY, 0x24, P},            // XRA
        {0xB0, 0x33, 0x8F, AC | CY, 0xBF, S},            // ORA
        {0x3C, 0xFF, 0, 0, 0x00, Z | AC | P},            // INR leaves the carry
        {0x3D, 0x10, 0, CY, 0x0F, P | CY},               // DCR
        {0x3D, 0x01, 0, 0, 0x00, Z | AC | P},            // DCR
        {0x27, 0x9B, 0, 0, 0x01, AC | CY},               // DAA
        {0x27, 0x12, 0, AC | CY, 0x78, P | CY},          // DAA
        {0x07, 0xF2, 0, Z, 0xE5, Z | CY},                // RLC
        {0x0F, 0xF2, 0, CY, 0x79, 0},                    // RRC
        {0x17, 0xB5, 0, 0, 0x6A, CY},                    // RAL
        {0x1F, 0x6A, 0, CY, 0xB5, 0},                    // RAR
        {0x2F, 0x51, 0, 0, 0xAE, 0},                     // CMA
        {0x3F, 0, 0, I8080_FLAGS, 0, I8080_FLAGS & ~CY}, // CMC
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        i8080 *cpu = load(BYTES(cases[i].opcode));
        cpu->a = cases[i].a;
        cpu->bc = cases[i].b << 8;
        cpu->flags = cases[i].flags;
        step();
        if (cpu->a != cases[i].result || cpu->flags != cases[i].new_flags)
            FAIL("case %zu gives %02X with flags %02X", i, cpu->a, cpu->flags);
    }
}

TEST(three_flag_bits_are_fixed) {
    i8080 *cpu = load(BYTES(0x01, 0xFF, 0xFF, 0xC5, 0xF1, 0xF5, 0xD1, 0x76));
    i8080_run(cpu, 100);
    assert_int_equal(cpu->de, 0xFFD7);
}

TEST(undocumented_opcodes_are_aliases) {
    static const uint8_t pairs[][2] = {{0x08, 0x00}, {0x10, 0x00}, {0x18, 0x00}, {0x20, 0x00},
                                       {0x28, 0x00}, {0x30, 0x00}, {0x38, 0x00}, {0xCB, 0xC3},
                                       {0xD9, 0xC9}, {0xDD, 0xCD}, {0xED, 0xCD}, {0xFD, 0xCD}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        uint32_t outcome[2];
        for (unsigned side = 0; side < 2; side++) {
            load(BYTES(pairs[i][side], 0x34, 0x12));
            step();
            outcome[side] = (uint32_t)t.cpu.sp << 16 | t.cpu.pc;
        }
        assert_int_equal(outcome[0], outcome[1]);
    }
}

TEST(words_wrap_around_memory) {
    i8080 *cpu = load(BYTES(0x2A, 0xFF, 0xFF, 0x31, 0x01, 0x00, 0xE5, 0x76));
    t.memory[0xFFFF] = 0x77;
    i8080_run(cpu, 100);
    assert_int_equal(cpu->hl, 0x2A77);
    assert_int_equal(cpu->sp, 0xFFFF);
}

TEST(callbacks_see_the_time_and_steal_cycles) {
    i8080 *cpu = load(BYTES(0x00, 0x3A, 0x55, 0xE0, 0xDB, 0x0F));
    cpu->now = UINT64_C(1) << 40;
    uint64_t start = cpu->now;
    i8080_run(cpu, start + 20);
    assert_int_equal(t.seen_at, start + 4 + 13);
    assert_int_equal(cpu->now, t.seen_at + STOLEN);
    assert_int_equal(cpu->a, 0x55);
    step();
    assert_int_equal(t.seen_at, start + 4 + 13 + STOLEN + 10);
    assert_int_equal(cpu->a, 0xF0);
}

TEST(callbacks_remap_pages_and_end_the_run) {
    i8080 *cpu = load(BYTES(0x32, 0x00, 0xE0, 0x3A, 0x00, 0xE0, 0xD3, 0x80));
    i8080_run(cpu, 1000);
    assert_int_equal(t.memory[0x80], 0x32);
    assert_int_equal(cpu->now, 13 + 13 + 10);
}

TEST(only_changes_of_inte_are_reported) {
    i8080_run(load(BYTES(0xF3, 0xFB, 0xFB, 0xF3, 0x76)), 100);
    assert_int_equal(t.inte_changes, 2);
    assert_int_equal(t.seen_at, 16);
}

TEST(an_interrupt_waits_for_the_instruction_after_ei_and_ends_a_halt) {
    i8080 *cpu = load(BYTES(0xFB, 0x76));
    assert_false(i8080_interrupt(cpu, 7));
    step();
    assert_false(i8080_interrupt(cpu, 7));
    i8080_run(cpu, 1000);
    assert_true(cpu->halted);
    assert_int_equal(cpu->now, 1000);
    assert_true(i8080_interrupt(cpu, 7));
    assert_false(cpu->halted || cpu->inte);
    assert_int_equal(cpu->pc, 0x38);
    assert_int_equal(cpu->now, 1011);
    assert_int_equal(t.memory[STACK - 2], 2);
}

TEST(fractions_of_wait_states_add_up_however_time_is_sliced) {
    enum {
        TURNS = 1000,
        TURN_TENTHS = 70 + 100 + 4 * 25 + 30, ///< MOV M,A and JMP: four reads and a write.
    };
    for (unsigned slice = 1; slice < 50; slice += 7) {
        i8080 *cpu = load(BYTES(0x77, 0xC3, 0x00, 0x00));
        cpu->hl = STACK;
        cpu->waits.read[0] = I8080_WAIT_UNIT * 5 / 2;
        cpu->waits.write[STACK / PAGE_BYTES] = I8080_WAIT_UNIT * 3;
        uint64_t end = TURNS * TURN_TENTHS / 10;
        while (cpu->now < end)
            i8080_run_with_waits(cpu, LESSER(cpu->now + slice, end));
        assert_int_equal(cpu->now, end);
        assert_int_equal(cpu->pc + cpu->fraction, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_opcode_takes_its_cycles),
        cmocka_unit_test(arithmetic_sets_the_flags),
        cmocka_unit_test(three_flag_bits_are_fixed),
        cmocka_unit_test(undocumented_opcodes_are_aliases),
        cmocka_unit_test(words_wrap_around_memory),
        cmocka_unit_test(callbacks_see_the_time_and_steal_cycles),
        cmocka_unit_test(callbacks_remap_pages_and_end_the_run),
        cmocka_unit_test(only_changes_of_inte_are_reported),
        cmocka_unit_test(an_interrupt_waits_for_the_instruction_after_ei_and_ends_a_halt),
        cmocka_unit_test(fractions_of_wait_states_add_up_however_time_is_sliced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
