// The debugger's calls against a real daemon, on every machine.
#include "harness/test_server.h"
#include "tests/support/rig.h"

/// Each CPU has the same program at the same addresses. It calls a routine again and again, which
/// calls itself until a count of 3 has run out, and notes the count in a cell.
enum {
    START = 0x1000,
    MAIN_CALL = 0x1005,
    AFTER_MAIN_CALL = 0x1008,
    ROUTINE = 0x1010,
    AFTER_STORE = 0x1013,
    INNER_CALL = 0x1017,
    AFTER_INNER_CALL = 0x101A,
    CELL = 0x1800,
    ELSEWHERE = 0x1900,
};

// clang-format off
static const uint8_t intel_code[] = {
    0x31, 0x00, 0x1F, 0x3E, 3, 0xCD, 0x10, 0x10, 0xC3, 0x00, 0x10, 0, 0, 0, 0, 0, // LXI, MVI, CALL, JMP
    0x32, 0x00, 0x18, 0x3D, 0xCA, 0x1A, 0x10, 0xCD, 0x10, 0x10, 0xC9, // STA, DCR, JZ, CALL, RET
};
static const uint8_t mos_code[] = {
    0xA2, 0xFF, 0x9A, 0xA2, 3, 0x20, 0x10, 0x10, 0x4C, 0x00, 0x10, 0, 0, 0, 0, 0, // TXS, LDX, JSR, JMP
    0x8E, 0x00, 0x18, 0xEA, 0xCA, 0xF0, 3, 0x20, 0x10, 0x10, 0x60, // STX, NOP, DEX, BEQ, JSR, RTS
};
// clang-format on

static const char *const machines[] = {"rk86", "lviv", "orion-pro", "pravetz-8a"};
static test_server *server;
static mashzal_client *admin;
static short_text s; ///< The session under test.

static const Mashzal__Cpu *cpu_of(const Mashzal__Reply *reply) {
    assert_int_equal(reply->result_case, MASHZAL__REPLY__RESULT_CPU);
    return reply->cpu;
}

static const Mashzal__Ran *ran_of(const Mashzal__Reply *reply) {
    assert_int_equal(reply->result_case, MASHZAL__REPLY__RESULT_RAN);
    return reply->ran;
}

#define DO(...) CALL(admin, s.text, __VA_ARGS__)
#define CPU() cpu_of(DO(ReadCpu, read_cpu))
#define STEP(KIND, times) \
    cpu_of(DO(Step, step, .kind = MASHZAL__STEP_KIND__STEP_KIND_##KIND, .count = (times)))
#define RUN(...) ran_of(DO(Run, run, .microseconds = __VA_ARGS__))
#define UNTIL(address) .until_case = MASHZAL__RUN__UNTIL_UNTIL_ADDRESS, .until_address = (address)
#define POINTS(...)                                                \
    .n_breakpoints = 1, .breakpoints = (Mashzal__Breakpoint *[]) { \
        MASHZAL_MESSAGE(Breakpoint, breakpoint, __VA_ARGS__)       \
    }
#define BREAK(KIND, ...)                \
    DO(SetBreakpoints, set_breakpoints, \
       POINTS(.kind = MASHZAL__BREAKPOINT_KIND__BREAKPOINT_KIND_##KIND, .address = __VA_ARGS__))
#define SET(register_name, to) \
    cpu_of(DO(SetRegister, set_register, .name = (register_name), .value = (to)))
#define assert_hash(wanted) assert_string_equal(test_state_hash(admin, s.text).text, (wanted).text)
#define EACH_MACHINE \
    for (size_t each = 0; each < COUNT_OF(machines) && begin(machines[each]); each++)

static void put(const char *space, uint32_t address, bytes values) {
    DO(WriteMemory, write_memory, .space = (char *)space, .address = address,
       .values = {values.size, (uint8_t *)values.data});
}

static uint8_t cell(void) {
    return DO(ReadMemory, read_memory, .address = CELL, .count = 1)->memory.data[0];
}

static uint32_t value_of(const Mashzal__Cpu *cpu, const char *name) {
    for (size_t i = 0; i < cpu->n_registers + cpu->n_flags; i++) {
        const Mashzal__Register *r =
            i < cpu->n_registers ? cpu->registers[i] : cpu->flags[i - cpu->n_registers];
        if (strcmp(r->name, name) == 0)
            return r->value;
    }
    FAIL("there is no register %s", name);
}

static void start_code(bytes code) {
    put("", START, code);
    DO(Jump, jump, .address = START);
}

/// A new paused session, at the start of the program.
static bool begin(const char *id) {
    if (*s.text)
        assert_done(admin, mashzal_close(admin, s.text));
    assert_done(admin, mashzal_create(admin, id, MASHZAL_PAUSED, s.text));
    RUN(SECOND / 5);
    if (strcmp(id, "orion-pro") == 0) {
        put("ports", 0x0A, BYTES(0)); // The ROMs go out.
        put("ports", 0xFB, BYTES(0));
    }
    bool mos = strcmp(CPU()->name, "6502") == 0;
    start_code((bytes){mos ? mos_code : intel_code, sizeof intel_code});
    return true;
}

static uint32_t start_call(const Mashzal__Request *request) {
    uint32_t call;
    assert_done(admin, mashzal_start(admin, request, &call));
    return call;
}

TEST(breakpoints_and_watchpoints_stop_and_let_go) {
    EACH_MACHINE {
        BREAK(EXECUTE, START);
        assert_int_equal(RUN(SECOND)->microseconds, 0);
        assert_int_equal(BREAK(EXECUTE, ROUTINE)->cpu->breakpoints[0]->address, ROUTINE);
        // Long enough to meet DMA and the end of a frame.
        for (unsigned hit = 0; hit < 3 * 300; hit++) {
            assert_string_equal(RUN(SECOND)->stop_reason, "breakpoint at 1010");
            if (hit)
                assert_int_equal(cell(), 3 - (hit - 1) % 3);
        }
        assert_string_equal(DO(GetSession, get_session)->session->stop_reason,
                            "breakpoint at 1010");
        BREAK(WRITE, CELL - 1, .length = 2);
        assert_string_equal(RUN(SECOND)->stop_reason, "1010 wrote to 1800");
        assert_int_equal(CPU()->pc, AFTER_STORE);
        uint32_t stack = CPU()->stack;
        BREAK(READ, stack);
        assert_string_equal(RUN(SECOND)->stop_reason, formatted("101A read from %04X", stack));
        BREAK(READ, CELL);
        assert_string_equal(RUN(SECOND / 50)->stop_reason, "");
        assert_string_equal(DO(GetSession, get_session)->session->stop_reason, "");
    }
}

TEST(steps_see_through_recursion) {
    EACH_MACHINE {
        assert_true(RUN(SECOND, UNTIL(MAIN_CALL))->found);
        assert_string_equal(CPU()->stop_reason, "reached 1005");
        assert_int_equal(STEP(INTO, 0)->pc, ROUTINE);
        uint32_t stack = CPU()->stack;
        RUN(SECOND, UNTIL(INNER_CALL));
        const Mashzal__Cpu *cpu = STEP(OVER, 1);
        assert_int_equal(cpu->pc, AFTER_INNER_CALL);
        assert_int_equal(cpu->stack, stack);
        assert_string_equal(cpu->stop_reason, "");
        assert_int_equal(cell(), 1);

        RUN(SECOND, UNTIL(ROUTINE));
        assert_int_equal(STEP(OUT, 1)->pc, AFTER_MAIN_CALL);
        RUN(SECOND, UNTIL(INNER_CALL));
        RUN(SECOND, UNTIL(INNER_CALL));
        assert_int_equal(STEP(OUT, 2)->pc, AFTER_MAIN_CALL);

        RUN(SECOND, UNTIL(MAIN_CALL));
        BREAK(EXECUTE, INNER_CALL);
        assert_string_equal(STEP(OVER, 1)->stop_reason, "breakpoint at 1017");
        // Neither that step's goal nor a run's outlives its call.
        DO(SetBreakpoints, set_breakpoints);
        assert_false(RUN(1, UNTIL(START))->found);
        assert_in_range(RUN(SECOND / 50)->microseconds, SECOND / 50, SECOND);
    }
}

/// Steps on and back again, and forward once more through the past.
static void check_retracing(unsigned stride) {
    short_text hashes[12];
    for (size_t i = 0; i < COUNT_OF(hashes); i++) {
        hashes[i] = test_state_hash(admin, s.text);
        STEP(INTO, stride);
    }
    short_text last = test_state_hash(admin, s.text);
    for (size_t i = COUNT_OF(hashes); i--;) {
        STEP(BACK, stride);
        assert_hash(hashes[i]);
    }
    STEP(INTO, stride * COUNT_OF(hashes) - 1);
    assert_true(DO(GetTimeline, get_timeline)->timeline->in_past);
    STEP(INTO, 1);
    assert_hash(last);
}

TEST(steps_back_give_the_earlier_states) {
    EACH_MACHINE {
        check_retracing(1);
        // Across the start of a frame, while text is being typed.
        DO(Type, type, .text = "AB");
        RUN(SECOND / 10);
        uint64_t frame = CPU()->frame;
        DO(Seek, seek, .frame = frame);
        assert_int_equal(STEP(BACK, 6)->frame, frame - 1);
        check_retracing(1);
        DO(Branch, branch);
        check_retracing(4999);

        short_text before = test_state_hash(admin, s.text);
        STEP(INTO, 1);
        SET("a", 0x55);
        short_text changed = test_state_hash(admin, s.text);
        STEP(INTO, 1);
        assert_int_equal(value_of(STEP(BACK, 1), "A"), 0x55);
        assert_hash(changed);
        STEP(BACK, 1);
        assert_hash(before);

        DO(Seek, seek, .frame = 0);
        before = test_state_hash(admin, s.text);
        STEP(INTO, 3);
        assert_string_equal(STEP(BACK, 3)->stop_reason, "");
        assert_string_equal(STEP(BACK, 1)->stop_reason, "the timeline starts here");
        assert_hash(before);
    }
}

TEST(steps_back_cross_keys_resets_and_restores) {
    EACH_MACHINE {
        buffer saved = test_copy_file(DO(SaveSnapshot, save_snapshot));
        short_text hashes[4];
        for (size_t i = 0; i < COUNT_OF(hashes); i++) {
            if (i == 1)
                DO(Type, type, .text = "A");
            else if (i == 2)
                DO(Reset, reset);
            else if (i == 3) // This turns the clock back.
                DO(RestoreSnapshot, restore_snapshot, .snapshot = FILE_OF("s", saved));
            hashes[i] = test_state_hash(admin, s.text);
            STEP(INTO, 5);
        }
        for (size_t i = COUNT_OF(hashes); i--;) {
            STEP(BACK, 5);
            assert_hash(hashes[i]);
        }
        buffer_free(&saved);
    }
}

TEST(a_step_from_anywhere_is_undone_exactly) {
    begin("rk86"); // Its DMA stops the CPU between instructions.
    for (unsigned i = 0; i < 40; i++) {
        RUN(97);
        short_text before = test_state_hash(admin, s.text);
        uint32_t pc = CPU()->pc;
        assert_true(STEP(INTO, 1)->pc != pc || pc == AFTER_INNER_CALL); // A RET may lead to itself.
        STEP(BACK, 1);
        assert_hash(before);
    }
}

TEST(breakpoints_work_in_the_past_without_branching) {
    EACH_MACHINE {
        uint64_t frame = CPU()->frame;
        RUN(SECOND / 20);
        put("", ELSEWHERE, BYTES(1));
        RUN(SECOND / 20);
        short_text end = test_state_hash(admin, s.text);
        DO(Seek, seek, .frame = frame);
        BREAK(EXECUTE, START);
        assert_string_equal(RUN(SECOND)->stop_reason, "breakpoint at 1000");
        STEP(OVER, 9);
        assert_true(DO(GetTimeline, get_timeline)->timeline->in_past);
        DO(Seek, seek, .frame = UINT32_MAX);
        assert_hash(end);
        assert_string_equal(CPU()->stop_reason, "");
    }
}

TEST(a_halt_can_be_stepped_in_and_out_of) {
    begin("rk86");
    start_code(BYTES(0x00, 0x76));
    STEP(INTO, 1);
    short_text before = test_state_hash(admin, s.text);
    RUN(12ULL * SECOND);
    short_text halted = test_state_hash(admin, s.text);
    assert_string_equal(STEP(OVER, 1)->stop_reason, "the CPU is halted");
    assert_true(STEP(BACK, 1)->halted);
    assert_hash(halted);
    assert_false(STEP(BACK, 1)->halted);
    assert_hash(before);

    start_code(BYTES(0xC3, 0x00, 0x10));
    assert_string_equal(STEP(INTO, 5)->stop_reason, "");
    assert_contains(STEP(OUT, 1)->stop_reason, "within 10 seconds");
}

TEST(interrupts_are_stepped_into_or_over) {
    enum {
        HANDLER = 0x38,
        LOOP = 0x100A,
    };
    begin("orion-pro");
    put("", HANDLER, BYTES(0x14, 0xFB, 0xC9)); // INC D; EI; RET
    // The timer is switched on; then EI; HALT; and INC IX; JR for ever.
    start_code(
        BYTES(0x3E, 0x40, 0xD3, 0xFB, 0xED, 0x56, 0x16, 0, 0xFB, 0x76, 0xDD, 0x23, 0x18, 0xFC));
    SET("sp", 0x1F00);
    SET("ix", 0);
    check_retracing(1);
    assert_int_equal(STEP(BACK, 5)->pc, HANDLER);
    assert_true(STEP(BACK, 1)->halted);
    assert_int_equal(STEP(OVER, 1)->pc, LOOP);
    const Mashzal__Cpu *cpu = STEP(OVER, 2 * 30000);
    assert_int_equal(cpu->pc, LOOP);
    assert_int_equal(value_of(cpu, "IX"), 30000);
    assert_true(value_of(cpu, "DE") >> 8 > 2);
    BREAK(WRITE, 0x1EFF);
    assert_contains(RUN(SECOND)->stop_reason, "an interrupt at 100");
    assert_in_range(STEP(OUT, 1)->pc, LOOP, LOOP + 2);
}

TEST(unusual_calls_are_stepped_over) {
    begin("orion-pro");
    // CALL and a byte of data; LDIR. The routine pops its address, calls a RET, and jumps past it.
    start_code(BYTES(0xCD, 0x06, 0x10, 0xFF, 0xED, 0xB0, 0xE1, 0xCD, 0x0C, 0x10, 0x23, 0xE9, 0xC9));
    SET("sp", 0x1F00);
    SET("de", CELL);
    SET("bc", 9);
    assert_int_equal(STEP(OVER, 1)->pc, 0x1004);
    assert_int_equal(value_of(STEP(INTO, 1), "BC"), 8);
    assert_int_equal(value_of(STEP(OVER, 1), "BC"), 0);
    assert_int_equal(CPU()->pc, 0x1006);
}

TEST(the_z80_card_is_debugged_while_it_runs) {
    begin("pravetz-8a");
    DO(Configure, configure, .n_settings = 1,
       .settings = (Mashzal__Setting *[]){SETTING("softcard", "on")});
    put("", 0x0300, BYTES(0x8D, 0x00, 0xC4)); // STA $C400
    put("z80", 0, BYTES(0x32, 0x00, 0xE4));   // LD (E400),A
    DO(Jump, jump, .address = 0x0300);
    const Mashzal__Cpu *cpu = STEP(INTO, 1);
    assert_string_equal(cpu->name, "Z80");
    assert_string_equal(cpu->space, "z80");
    assert_string_equal(DO(Disassemble, disassemble, .count = 1)->listing->instructions[0]->text,
                        "LD (E400),A");
    assert_int_equal(STEP(INTO, 1)->pc, 0x0303);
    assert_string_equal(STEP(BACK, 1)->name, "Z80");
}

TEST(a_stop_pauses_and_ends_all_waits) {
    begin("rk86");
    DO(SetPaused, set_paused, .paused = false);
    uint32_t typing =
        start_call(MASHZAL_REQUEST(s.text, Type, type, .text = "ABCDEFGH", .wait = true));
    uint32_t running = start_call(
        MASHZAL_REQUEST(s.text, Run, run, .microseconds = 600ULL * SECOND, UNTIL(ELSEWHERE)));
    REFUSED(MASHZAL_AT_CAPACITY, "another run", admin, s.text, Run, run, UNTIL(START));
    BREAK(EXECUTE, ROUTINE);
    Mashzal__Reply *reply;
    assert_done(admin, mashzal_finish(admin, running, TEST_TIMEOUT_MS, &reply));
    assert_false(reply->ran->found);
    assert_string_equal(reply->ran->stop_reason, "breakpoint at 1010");
    mashzal_reply_free(reply);
    test_check_status(admin, mashzal_finish(admin, typing, TEST_TIMEOUT_MS, NULL),
                      MASHZAL_CANCELLED, "the debugger stopped the machine: breakpoint at 1010",
                      HERE);
    assert_true(DO(GetSession, get_session)->session->paused);
    uint64_t cycle = CPU()->cycle;
    DO(SetPaused, set_paused, .paused = false);
    EVENTUALLY(DO(GetSession, get_session)->session->paused);
    assert_true(CPU()->cycle > cycle);
}

TEST(registers_and_listings_are_shown_and_bad_requests_change_nothing) {
    begin("rk86");
    SET("bc", 0x1234);
    assert_int_equal(value_of(SET("B", 0x56), "BC"), 0x5634);
    assert_int_equal(value_of(SET("cy", 1), "CY"), 1);
    assert_int_equal(value_of(SET("f", 0xFE), "CY"), 0);
    assert_int_equal(SET("PC", MAIN_CALL)->pc, MAIN_CALL);
    DO(Fork, fork, .count = 1); // The state is one that can be restored.
    const Mashzal__Listing *listing =
        DO(Disassemble, disassemble, .address = INNER_CALL, .before = 3, .count = 2)->listing;
    assert_int_equal(listing->n_instructions, 5);
    assert_int_equal(listing->instructions[0]->address, ROUTINE);
    assert_string_equal(listing->instructions[3]->text, "CALL 1010");
    assert_memory_equal(listing->instructions[3]->code.data, "\xCD\x10\x10", 3);
    assert_int_equal(listing->instructions[3]->target, ROUTINE);
    assert_int_equal(listing->instructions[4]->flow_case, 0);

    BREAK(READ, 0, .length = 0x10000);
    short_text before = test_state_hash(admin, s.text);
#define BAD(words, ...) REFUSED(MASHZAL_INVALID_ARGUMENT, words, admin, s.text, __VA_ARGS__)
    BAD("there are: A, BC", SetRegister, set_register, .name = "IX");
    BAD("at most FF, not 100", SetRegister, set_register, .name = "A", .value = 0x100);
    BAD("past FFFF", Disassemble, disassemble, .address = 0x10000);
    BAD("past FFFF", Run, run, UNTIL(0x10000));
    BAD("pass FFFF", SetBreakpoints, set_breakpoints, POINTS(.address = 2, .length = UINT32_MAX));
    BAD("no kind 7", SetBreakpoints, set_breakpoints, POINTS(.kind = 7));
    BAD("no kind 7", Step, step, .kind = 7);
    REFUSED(MASHZAL_TOO_LARGE, "1000", admin, s.text, Disassemble, disassemble, .count = UINT32_MAX,
            .before = 2);
    REFUSED(MASHZAL_TOO_LARGE, "10000", admin, s.text, Step, step,
            .kind = MASHZAL__STEP_KIND__STEP_KIND_BACK, .count = 10001);
    assert_int_equal(CPU()->breakpoints[0]->length, 0x10000);
    assert_hash(before);
}

TEST(breakpoints_last_through_sleep) {
    test_server_stop(server);
    server = test_server_start("--limit idle-seconds=1 " NO_RATE_LIMITS);
    admin = server->admin;
    s = short_text_of("");
    begin("rk86");
    BREAK(EXECUTE, ROUTINE);
    RUN(SECOND);
    EVENTUALLY(CALL(admin, "", ListSessions, list_sessions)->sessions->sessions[0]->asleep);
    assert_string_equal(CPU()->stop_reason, "breakpoint at 1010");
    assert_string_equal(RUN(SECOND)->stop_reason, "breakpoint at 1010");
    assert_int_equal(cell(), 3);
    test_server_stop(server);
}

static int start(void **unused) {
    (void)unused;
    server = test_server_start(NO_RATE_LIMITS);
    admin = server->admin;
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(breakpoints_and_watchpoints_stop_and_let_go),
        cmocka_unit_test(steps_see_through_recursion),
        cmocka_unit_test(steps_back_give_the_earlier_states),
        cmocka_unit_test(steps_back_cross_keys_resets_and_restores),
        cmocka_unit_test(a_step_from_anywhere_is_undone_exactly),
        cmocka_unit_test(breakpoints_work_in_the_past_without_branching),
        cmocka_unit_test(a_halt_can_be_stepped_in_and_out_of),
        cmocka_unit_test(interrupts_are_stepped_into_or_over),
        cmocka_unit_test(unusual_calls_are_stepped_over),
        cmocka_unit_test(the_z80_card_is_debugged_while_it_runs),
        cmocka_unit_test(a_stop_pauses_and_ends_all_waits),
        cmocka_unit_test(registers_and_listings_are_shown_and_bad_requests_change_nothing),
        cmocka_unit_test(breakpoints_last_through_sleep),
    };
    return cmocka_run_group_tests(tests, start, NULL);
}
