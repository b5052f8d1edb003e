#include "tests/cores/mos6502_probe.h"

enum {
    ORIGIN = 0x0200,
    C = MOS6502_CARRY,
    Z = MOS6502_ZERO,
    I = MOS6502_NO_IRQ,
    D = MOS6502_DECIMAL,
    V = MOS6502_OVERFLOW,
    N = MOS6502_NEGATIVE,
};

static probe *with_code(uint8_t opcode, uint8_t low, uint8_t high) {
    probe *p = probe_fresh();
    p->cpu = (mos6502){.pc = ORIGIN, .s = 0xFF};
    memcpy(p->ram + ORIGIN, (uint8_t[]){opcode, low, high}, 3);
    return p;
}

TEST(every_opcode_takes_its_cycles) {
    // With no page crossed and all flags clear. 0 marks a JAM.
    static const char cycles[] = "7608335532224466"
                                 "3508446624274477"
                                 "6608335542224466"
                                 "2508446624274477"
                                 "6608335532223466"
                                 "3508446624274477"
                                 "6608335542225466"
                                 "2508446624274477"
                                 "2626333322224444"
                                 "3606444425255555"
                                 "2626333322224444"
                                 "2505444424244444"
                                 "2628335522224466"
                                 "3508446624274477"
                                 "2628335522224466"
                                 "2508446624274477";
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        probe *p = with_code(opcode, 0x10, 0x30);
        unsigned taken = probe_step(p);
        if ((p->cpu.jammed ? '0' : '0' + taken) != (unsigned)cycles[opcode])
            FAIL("opcode %02X took %u cycles", opcode, taken);
    }
}

TEST(dummy_accesses_reach_the_bus) {
    static const struct {
        uint8_t opcode;
        const char *trace;
    } cases[] = {
        {0xBD, "r0200=bd,r0201=f0,r0202=30,r3010=00,r3110=00"},                   // LDA abs,X
        {0xFE, "r0200=fe,r0201=f0,r0202=30,r3010=00,r3110=00,w3110=00,w3110=01"}, // INC abs,X
        {0x95, "r0200=95,r0201=f0,r00f0=00,w0010=00"},                            // STA zp,X
        {0xD0, "r0200=d0,r0201=f0,r0202=30,r02f2=00"},                            // BNE
        {0x20, "r0200=20,r0201=f0,r01ff=00,w01ff=02,w01fe=02,r0202=30"},          // JSR
        {0x9E, "r0200=9e,r0201=f0,r0202=30,r3010=00,w2010=20"},                   // SHX abs,Y
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        probe *p = with_code(cases[i].opcode, 0xF0, 0x30);
        p->cpu.x = p->cpu.y = 0x20;
        probe_step(p);
        assert_string_equal(buffer_text(&p->trace), cases[i].trace);
    }
}

TEST(an_indirect_jump_stays_within_its_page) {
    probe *p = with_code(0x6C, 0xFF, 0x30);
    p->ram[0x30FF] = 0x34, p->ram[0x3000] = 0x12, p->ram[0x3100] = 0x56;
    probe_step(p);
    assert_int_equal(p->cpu.pc, 0x1234);
}

TEST(decimal_and_undocumented_operations_give_their_results) {
    // The operand is both the byte after the opcode and the zero-page cell that this names.
    static const struct {
        uint8_t opcode;
        struct {
            uint8_t a, x, p, operand;
        } before, after;
    } cases[] = {
        {0x69, {0x58, 0, D | C, 0x46}, {0x05, 0, D | C | N | V, 0x46}}, // ADC
        {0x69, {0x99, 0, D, 0x01}, {0x00, 0, D | C | N, 0x01}},
        {0xE9, {0x12, 0, D | C, 0x21}, {0x91, 0, D | N, 0x21}}, // SBC
        {0xEB, {0x40, 0, D | C, 0x13}, {0x27, 0, D | C, 0x13}},
        {0x07, {0x01, 0, 0, 0xC0}, {0x81, 0, N | C, 0x80}},     // SLO
        {0x27, {0x0F, 0, C, 0x82}, {0x05, 0, C, 0x05}},         // RLA
        {0x47, {0x01, 0, 0, 0x03}, {0x00, 0, Z | C, 0x01}},     // SRE
        {0x67, {0x10, 0, C, 0x03}, {0x92, 0, N, 0x81}},         // RRA
        {0x87, {0x3C, 0x0F, 0, 0x55}, {0x3C, 0x0F, 0, 0x0C}},   // SAX
        {0xA7, {0, 0, 0, 0x80}, {0x80, 0x80, N, 0x80}},         // LAX
        {0xC7, {0x10, 0, 0, 0x11}, {0x10, 0, Z | C, 0x10}},     // DCP
        {0xE7, {0x10, 0, C, 0x10}, {0xFF, 0, N, 0x11}},         // ISC
        {0x0B, {0xF0, 0, 0, 0x81}, {0x80, 0, N | C, 0x81}},     // ANC
        {0x4B, {0x0F, 0, 0, 0x35}, {0x02, 0, C, 0x35}},         // ALR
        {0x6B, {0xFF, 0, C, 0x80}, {0xC0, 0, N | V | C, 0x80}}, // ARR
        {0x6B, {0xFF, 0, D, 0x55}, {0x80, 0, D | V | C, 0x55}},
        {0x8B, {0x00, 0x7F, 0, 0xF3}, {0x62, 0x7F, 0, 0xF3}},     // ANE
        {0xAB, {0x01, 0, 0, 0x1F}, {0x0F, 0x0F, 0, 0x1F}},        // LXA
        {0xCB, {0x3C, 0x0F, D, 0x02}, {0x3C, 0x0A, D | C, 0x02}}, // SBX
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t operand = cases[i].before.operand;
        probe *p = with_code(cases[i].opcode, operand, 0);
        p->ram[operand] = operand;
        p->cpu.a = cases[i].before.a, p->cpu.x = cases[i].before.x, p->cpu.p = cases[i].before.p;
        probe_step(p);
        uint8_t got[] = {p->cpu.a, p->cpu.x, p->cpu.p & ~MOS6502_ALWAYS, p->ram[operand]};
        if (memcmp(got, &cases[i].after, sizeof got) != 0)
            FAIL("case %zu gave %02X %02X %02X %02X", i, got[0], got[1], got[2], got[3]);
    }
}

TEST(interrupts_push_the_state_and_obey_the_mask) {
    probe *p = with_code(0xEA, 0, 0);
    p->ram[MOS6502_IRQ + 1] = 0x40, p->ram[MOS6502_NMI + 1] = 0x50;
    assert_int_equal(mos6502_interrupt(&p->cpu, &p->bus, MOS6502_IRQ, 0), 7);
    assert_string_equal(buffer_text(&p->trace),
                        "r0200=ea,r0200=ea,w01ff=02,w01fe=00,w01fd=20,rfffe=00,rffff=40");
    assert_true(p->cpu.p & I);
    assert_int_equal(mos6502_interrupt(&p->cpu, &p->bus, MOS6502_IRQ, 7), 7);
    assert_int_equal(mos6502_interrupt(&p->cpu, &p->bus, MOS6502_NMI, 7), 14);
    assert_int_equal(p->cpu.pc, 0x5000);
}

TEST(only_a_reset_ends_a_jam) {
    probe *p = with_code(0x02, 0, 0);
    p->ram[MOS6502_RESET + 1] = 0x60;
    probe_step(p);
    p->bus.until = 1000;
    p->now = mos6502_run(&p->cpu, &p->bus, p->now);
    assert_int_equal(mos6502_interrupt(&p->cpu, &p->bus, MOS6502_NMI, p->now), 1000);
    assert_int_equal(mos6502_interrupt(&p->cpu, &p->bus, MOS6502_RESET, p->now), 1007);
    assert_false(p->cpu.jammed);
    assert_int_equal(p->cpu.pc, 0x6000);
    assert_int_equal(p->cpu.s, 0xFC);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_opcode_takes_its_cycles),
        cmocka_unit_test(dummy_accesses_reach_the_bus),
        cmocka_unit_test(an_indirect_jump_stays_within_its_page),
        cmocka_unit_test(decimal_and_undocumented_operations_give_their_results),
        cmocka_unit_test(interrupts_push_the_state_and_obey_the_mask),
        cmocka_unit_test(only_a_reset_ends_a_jam),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
