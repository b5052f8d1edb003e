// Every opcode comes back from its disassembly, and the cycles are those of the data sheets.
#include "disassembly.h"
#include "helpers.h"

/// Returns 1 if the very same bytes came back. Else it asserts that they are written alike.
static unsigned round_trip(asm_cpu cpu, const uint8_t code[CODE_BYTES]) {
    buffer source = {0}, text = {0}, again = {0};
    unsigned length = disassemble(cpu, code, &text).length;
    buffer_printf(&source, " org %d\n %s", CODE_ADDRESS, buffer_text(&text));
    assembly *result = assemble_text(cpu, buffer_text(&source));
    if (result->diagnostic_count)
        FAIL("%s", diagnostics_of(result));
    const uint8_t *made = result->memory + CODE_ADDRESS;
    bool same = result->size == length && memcmp(made, code, length) == 0;
    disassemble(cpu, made, &again);
    assert_string_equal(buffer_text(&again), buffer_text(&text));
    assembly_free(result);
    buffer_free(&source);
    buffer_free(&text);
    buffer_free(&again);
    return same;
}

/// Tries all 256 values of the byte at `place`, and counts those that come back the same.
static unsigned sweep(asm_cpu cpu, uint8_t first, uint8_t second, unsigned place) {
    uint64_t seed = first;
    unsigned same = 0;
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        uint8_t code[CODE_BYTES];
        // A 6502's address must not fit the zero page, and a jump must stay in reach of a shorter
        // spelling of itself.
        for (size_t i = 0; i < CODE_BYTES; i++)
            code[i] = plain_byte(random_below(&seed, 2) ? 1 + random_below(&seed, 0x7D)
                                                        : 0x81 + random_below(&seed, 0x7F));
        if (place)
            code[0] = first;
        if (place > 1)
            code[1] = second;
        code[place] = opcode;
        bool is_prefix = opcode == 0xCB || opcode == 0xDD || opcode == 0xED || opcode == 0xFD;
        if (cpu != ASM_Z80 || !is_prefix || first == 0xCB || first == 0xED || place > 1)
            same += round_trip(cpu, code);
    }
    return same;
}

// The opcodes that do not come back the same are the undocumented twins of others.

TEST(the_8080) {
    assert_int_equal(sweep(ASM_8080, 0, 0, 0), 244);
}

TEST(the_6502) {
    // 151 documented opcodes, and 70 other ways to write an instruction.
    assert_int_equal(sweep(ASM_6502, 0, 0, 0), 151 + 70);
}

TEST(the_z80) {
    assert_int_equal(sweep(ASM_Z80, 0, 0, 0), 252);
    assert_int_equal(sweep(ASM_Z80, 0xCB, 0, 1), 256);
    // The documented 56, IN (C) and OUT (C),0.
    assert_int_equal(sweep(ASM_Z80, 0xED, 0, 1), 58);
    for (unsigned prefix = 0xDD; prefix <= 0xFD; prefix += 0x20) {
        assert_int_equal(sweep(ASM_Z80, prefix, 0, 1), 85);
        // Each BIT has eight opcodes.
        assert_int_equal(sweep(ASM_Z80, prefix, 0xCB, 3), 256 - 7 * 8);
    }
}

TEST(cycles) {
    static const struct {
        asm_cpu cpu;
        const char *source;
        unsigned least, most;
    } cases[] = {
        {ASM_8080, " mov a,b", 5, 5},
        {ASM_8080, " cz 0", 11, 17},
        {ASM_8080, " rnc", 5, 11},
        {ASM_8080, " hlt", 7, 7},
        {ASM_8080, " xthl", 18, 18},
        {ASM_8080, " .z80\n ld a,b", 5, 5},
        {ASM_Z80, " .8080\n mov a,b", 4, 4},
        {ASM_Z80, " jr z,0", 7, 12},
        {ASM_Z80, " call pe,0", 10, 17},
        {ASM_Z80, " ld (ix+1),2", 19, 19},
        {ASM_Z80, " set 1,(iy+1)", 23, 23},
        {ASM_Z80, " cpir", 16, 21},
        {ASM_Z80, " otir", 16, 21},
        {ASM_Z80, " halt", 4, 4},
        {ASM_6502, " lda $1234,x", 4, 5},
        {ASM_6502, " sta $1234,x", 5, 5},
        {ASM_6502, " lda (1),y", 5, 6},
        {ASM_6502, " bne *", 2, 3},
        {ASM_6502, "*=$F0\n bne $110", 2, 4},
        {ASM_6502, " brk", 7, 7},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assembly *result = assemble_text(cases[i].cpu, cases[i].source);
        assert_int_equal(result->line_count, 1);
        const asm_line *line = result->lines;
        if (line->least_cycles != cases[i].least || line->most_cycles != cases[i].most)
            FAIL("%s takes %u to %u", cases[i].source, line->least_cycles, line->most_cycles);
        assembly_free(result);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_8080),
        cmocka_unit_test(the_6502),
        cmocka_unit_test(the_z80),
        cmocka_unit_test(cycles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
