// The disassemblers against the CPUs themselves, for every opcode, and the debugger's harmlessness.
#include "machines/debug/debugger.h"
#include "tests/support/rig.h"

enum {
    CODE = 0x4000,
    ROUNDS = 24,
    MOST_CYCLES = 16,
};

/// Memory with nothing mapped, so that every access is seen. Writes are noted and dropped.
static uint8_t memory[0x10000];
static struct trace {
    unsigned count;
    struct cycle {
        uint32_t address, value, writes;
    } cycles[MOST_CYCLES];
} trace;

static uint8_t note(uint16_t address, uint8_t value, bool writes) {
    assert_true(trace.count < MOST_CYCLES);
    trace.cycles[trace.count++] = (struct cycle){address, writes ? value : 0, writes};
    return value;
}

static uint8_t peek(const memory_view *view, uint16_t address) {
    (void)view;
    return memory[address];
}

static const memory_view plain = {peek};

#define IGNORED __attribute__((unused))
#define BUS(cpu_type, port_type)                                                                   \
    static uint8_t cpu_type##_read(IGNORED cpu_type *cpu, uint16_t address) {                      \
        return note(address, memory[address], false);                                              \
    }                                                                                              \
    static void cpu_type##_write(IGNORED cpu_type *cpu, uint16_t address, uint8_t value) {         \
        note(address, value, true);                                                                \
    }                                                                                              \
    static uint8_t cpu_type##_in(IGNORED cpu_type *cpu, IGNORED port_type port) {                  \
        return 0;                                                                                  \
    }                                                                                              \
    static void cpu_type##_out(IGNORED cpu_type *cpu, IGNORED port_type port, IGNORED uint8_t v) { \
    }
BUS(i8080, uint8_t)
BUS(z80, uint16_t)

static uint8_t mos6502_read(IGNORED mos6502_bus *bus, uint16_t address, IGNORED uint64_t cycle) {
    return note(address, memory[address], false);
}

static void mos6502_write(IGNORED mos6502_bus *bus, uint16_t address, uint8_t value,
                          IGNORED uint64_t cycle) {
    note(address, value, true);
}

static uint64_t seed = 1;

static int fill_memory(IGNORED void **unused) {
    for (size_t i = 0; i < sizeof memory; i++)
        memory[i] = random_next(&seed);
    return 0;
}

static void lay_code(bytes start) {
    for (unsigned i = 0; i < INSTRUCTION_MOST_BYTES; i++)
        memory[CODE + i] = i < start.size ? start.data[i] : random_next(&seed);
    trace = (struct trace){0};
}

static bool was_traced(uint16_t address, bool writes) {
    for (unsigned i = 0; i < trace.count; i++)
        if (trace.cycles[i].address == address && trace.cycles[i].writes == writes)
            return true;
    return false;
}

static bool was_foreseen(const instruction *in, struct cycle seen) {
    for (unsigned i = 0; i < in->access_count; i++)
        if (in->accesses[i].address == seen.address && in->accesses[i].writes == seen.writes)
            return true;
    return !seen.writes && seen.address - CODE < in->length;
}

#define REQUIRE(condition)                                                                      \
    do {                                                                                        \
        if (!(condition))                                                                       \
            FAIL("%02X %02X, %s: %s", memory[CODE], memory[CODE + 1], words->text, #condition); \
    } while (0)

/// Checks the flow, the words, and that all that was foreseen came true.
static void check(instruction *in, const instruction_words *words, uint16_t pc, bool stack_moved) {
    bool onward = pc == CODE + in->length;
    if (in->flow == FLOW_CALL || in->flow == FLOW_RETURN) {
        REQUIRE(stack_moved ? in->flow == FLOW_RETURN || pc == in->target : onward);
        in->access_count *= stack_moved;
    } else {
        REQUIRE(onward || (in->flow != FLOW_ONWARD && pc == in->target));
    }
    for (unsigned i = 0; i < in->length; i++)
        REQUIRE(was_traced(CODE + i, false));
    for (unsigned i = 0; i < in->access_count; i++)
        REQUIRE(was_traced(in->accesses[i].address, in->accesses[i].writes));
    REQUIRE(*words->text && strlen(words->text) + 1 < sizeof words->text);
    REQUIRE(*words->meaning && strlen(words->meaning) + 1 < sizeof words->meaning);
    REQUIRE(!strpbrk(words->text, "%@") && !strpbrk(words->meaning, "%@"));
}

static void check_nothing_else_happened(const instruction *in, const instruction_words *words) {
    for (unsigned i = 0; i < trace.count; i++)
        REQUIRE(was_foreseen(in, trace.cycles[i]));
}

#define ANY random_next(&seed)

TEST(every_8080_opcode_does_what_its_decoding_says) {
    static const i8080_bus bus = {i8080_read, i8080_write, i8080_in, i8080_out, NULL};
    static i8080 cpu = {.bus = &bus};
    for (unsigned i = 0; i < 256 * ROUNDS; i++) {
        lay_code(BYTES(i));
        i8080_jump(&cpu, CODE);
        cpu.bc = ANY, cpu.de = ANY, cpu.hl = ANY, cpu.flags = ANY & I8080_FLAGS;
        uint16_t sp = cpu.sp = ANY;
        instruction_words words;
        instruction in = i8080_decode(&cpu, &plain, CODE, &words);
        i8080_run(&cpu, cpu.now + 1);
        check(&in, &words, cpu.pc, cpu.sp != sp);
        check_nothing_else_happened(&in, &words);
    }
}

static void check_z80(bytes start) {
    static z80 cpu = {.bus = {.read = z80_read, .write = z80_write, .in = z80_in, .out = z80_out}};
    lay_code(start);
    z80_jump(&cpu, CODE);
    cpu.bc = ANY, cpu.de = ANY, cpu.hl = ANY, cpu.ix = ANY, cpu.iy = ANY, cpu.f = ANY;
    uint16_t sp = cpu.sp = ANY;
    instruction_words words;
    instruction in = z80_decode(&cpu, &plain, CODE, &words);
    z80_run(&cpu, cpu.now + 1);
    if (cpu.prefix)
        z80_run(&cpu, cpu.now + 1);
    // A second prefix belongs to the next instruction.
    trace.count -= !!cpu.prefix;
    check(&in, &words, cpu.pc - !!cpu.prefix, cpu.sp != sp);
    check_nothing_else_happened(&in, &words);
}

TEST(every_z80_opcode_does_what_its_decoding_says) {
    for (unsigned i = 0; i < 256 * ROUNDS / 2; i++) {
        check_z80(BYTES(i));
        check_z80(BYTES(0xCB, i));
        check_z80(BYTES(0xED, i));
        for (unsigned prefix = 0xDD; prefix <= 0xFD; prefix += 0x20) {
            check_z80(BYTES(prefix, i));
            check_z80(BYTES(prefix, 0xED, i));
            check_z80(BYTES(prefix, 0xCB, ANY, i));
        }
    }
}

static mos6502 run_6502(mos6502 cpu) {
    static mos6502_bus bus = {.until = 1, .read = mos6502_read, .write = mos6502_write};
    trace = (struct trace){0};
    mos6502_run(&cpu, &bus, 0);
    return cpu;
}

TEST(every_6502_opcode_does_what_its_decoding_says) {
    for (unsigned i = 0; i < 256 * ROUNDS; i++) {
        lay_code(BYTES(i));
        mos6502 before = {CODE, ANY, ANY, ANY, ANY, ANY, false};
        instruction_words said, *words = &said;
        instruction in = mos6502_decode(&before, &plain, CODE, words);
        mos6502 after = run_6502(before);
        check(&in, words, after.pc, after.s != before.s);
        // Any other access is a dummy read: its value makes no difference.
        struct trace first = trace;
        for (const struct cycle *c = first.cycles; c < first.cycles + first.count; c++) {
            if (was_foreseen(&in, *c))
                continue;
            REQUIRE(!c->writes);
            memory[c->address] ^= 0xFF;
            mos6502 again = run_6502(before);
            REQUIRE(memcmp(&again, &after, sizeof after) == 0);
            REQUIRE(memcmp(&trace, &first, sizeof trace) == 0);
        }
    }
}

TEST(instructions_read_as_their_makers_wrote_them) {
    static const struct {
        processor_kind kind;
        uint8_t code[4];
        const char *text, *meaning;
    } samples[] = {
        {PROCESSOR_8080, {0x3E, 0x2A}, "MVI A,2A", "Put 2A into A"},
        {PROCESSOR_8080, {0x70}, "MOV M,B", "Copy B into the byte at HL"},
        {PROCESSOR_8080, {0x11, 0x34, 0x02}, "LXI D,0234", "Put 0234 into DE"},
        {PROCESSOR_8080, {0xF5}, "PUSH PSW", "Put A and the flags on the stack"},
        {PROCESSOR_8080, {0xE8}, "RPE", "Return to the caller if the parity flag is set"},
        {PROCESSOR_8080, {0xDE, 0x01}, "SBI 01", "Take 01 and the carry from A"},
        {PROCESSOR_8080, {0xEF}, "RST 5", "Call the routine at 0028"},
        {PROCESSOR_8080, {0xFD, 0, 1}, "CALL 0100", "Call the routine at 0100 (undocumented)"},
        {PROCESSOR_Z80, {0x38, 0xFC}, "JR C,3FFE", "Jump to 3FFE if the carry is set"},
        {PROCESSOR_Z80, {0xDD, 0x66, 0x80}, "LD H,(IX-80)", "Copy the byte at IX-80 into H"},
        {PROCESSOR_Z80, {0xFD, 0x65}, "LD IYH,IYL", "Copy IYL into IYH"},
        {PROCESSOR_Z80, {0xFD, 0x36, 1, 2}, "LD (IY+01),02", "Put 02 into the byte at IY+01"},
        {PROCESSOR_Z80, {0xDD, 0x29}, "ADD IX,IX", "Add IX to IX"},
        {PROCESSOR_Z80, {0xDD, 0xEB}, "EX DE,HL", "Swap DE and HL"},
        {PROCESSOR_Z80,
         {0xDD, 0xCB, 5, 0xDC},
         "SET 3,(IX+05),H",
         "Set bit 3 of the byte at IX+05; copy it into H"},
        {PROCESSOR_Z80, {0xED, 0x7B, 0, 0x80}, "LD SP,(8000)", "Copy the word at 8000 into SP"},
        {PROCESSOR_Z80, {0xED, 0x76}, "IM 1", "Let interrupts call 0038"},
        {PROCESSOR_6502, {0xA9, 0x2A}, "LDA #$2A", "Put 2A into A"},
        {PROCESSOR_6502, {0x9D, 0, 4}, "STA $0400,X", "Copy A into the byte at 0400+X"},
        {PROCESSOR_6502, {0xD0, 0xFE}, "BNE $4000", "Jump to 4000 if the result was not zero"},
        {PROCESSOR_6502, {0x6C, 0x36, 0}, "JMP ($0036)", "Jump to the address in the word at 0036"},
        {PROCESSOR_6502, {0x4A}, "LSR A", "Shift the bits of A right, which halves it"},
        {PROCESSOR_6502, {0x88}, "DEY", "Take 1 from Y"},
        {PROCESSOR_6502,
         {0xB7, 0x10},
         "LAX $10,Y",
         "Put the byte at 10+Y into A and X (undocumented)"},
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        lay_code((bytes){samples[i].code, sizeof samples[i].code});
        instruction_words words;
        if (samples[i].kind == PROCESSOR_8080)
            i8080_decode(&(i8080){0}, &plain, CODE, &words);
        else if (samples[i].kind == PROCESSOR_Z80)
            z80_decode(&(z80){0}, &plain, CODE, &words);
        else
            mos6502_decode(&(mos6502){0}, &plain, CODE, &words);
        assert_string_equal(words.text, samples[i].text);
        assert_string_equal(words.meaning, samples[i].meaning);
    }
}

TEST(unreached_breakpoints_change_no_hash) {
    enum {
        FRAMES = 30,
        UNUSED_ADDRESS = 0x5A5B,
    };
    for (const board *const *type = machine_boards; *type; type++) {
        machine *free_running = rig_new((*type)->info.id, "");
        rig_settle(free_running);
        error_info err;
        assert_ok(machine_type(free_running, bytes_of_text("D0\n"), false, NULL, &err), err);
        machine *watched = rig_clone(free_running);
        debugger d = {.breakpoints = {{BREAK_ON_EXECUTE, UNUSED_ADDRESS, UNUSED_ADDRESS, 0},
                                      {BREAK_ON_READ, 0xFFF9, 0xFFF9, 0}},
                      .breakpoint_count = 2};
        for (unsigned frame = 0; frame < FRAMES; frame++) {
            assert_true(machine_run(free_running, UINT64_MAX));
            assert_true(debugger_run(&d, watched, UINT64_MAX));
            assert_false(d.stopped);
            assert_memory_equal(rig_hash(watched).value, rig_hash(free_running).value,
                                DIGEST_BYTES);
        }
        machine_free(free_running);
        machine_free(watched);
    }
}

TEST(banked_roms_can_be_read_and_not_written) {
    static const struct {
        const char *id, *space;
        unsigned role;
    } roms[] = {{"orion-pro", "rom1", 0}, {"orion-pro", "rom2", 1}, {"pravetz-8a", "rom", 0}};
    for (size_t i = 0; i < COUNT_OF(roms); i++) {
        machine *m = rig_new(roms[i].id, "");
        bytes image = blob_bytes(m->roms[roms[i].role]);
        digest before = rig_hash(m);
        buffer seen = {0};
        error_info err;
        assert_ok(machine_poke(m, roms[i].space, 1, BYTES(~image.data[1]), &err), err);
        assert_ok(machine_peek(m, roms[i].space, 0, image.size, &seen, &err), err);
        assert_memory_equal(seen.data, image.data, image.size);
        assert_memory_equal(rig_hash(m).value, before.value, DIGEST_BYTES);
        buffer_free(&seen);
        machine_free(m);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_8080_opcode_does_what_its_decoding_says),
        cmocka_unit_test(every_z80_opcode_does_what_its_decoding_says),
        cmocka_unit_test(every_6502_opcode_does_what_its_decoding_says),
        cmocka_unit_test(instructions_read_as_their_makers_wrote_them),
        cmocka_unit_test(unreached_breakpoints_change_no_hash),
        cmocka_unit_test(banked_roms_can_be_read_and_not_written),
    };
    return cmocka_run_group_tests(tests, fill_memory, NULL);
}
