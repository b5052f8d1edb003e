#include "tests/cores/z80_bench.h"

/// A bench with this code at address 0 and the stack at 8000.
#define PROGRAM(...) program((const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

static z80_bench *program(const uint8_t *code, size_t size) {
    z80_bench *b = z80_bench_new();
    memcpy(b->memory, code, size);
    b->cpu.sp = 0x8000;
    return b;
}

static unsigned top_of_stack(const z80_bench *b) {
    return b->memory[b->cpu.sp] | b->memory[b->cpu.sp + 1] << 8;
}

TEST(instructions_give_their_results_flags_and_times) {
    static const struct {
        uint8_t code[8], a, f, t_states;
    } cases[] = {
        {{0x3E, 0x7F, 0x3C}, 0x80, Z80_S | Z80_H | Z80_PV, 11},              // INC overflows
        {{0x3E, 0x15, 0xC6, 0x27, 0x27}, 0x42, Z80_H | Z80_PV, 18},          // DAA
        {{0xFE, 0x28}, 0, Z80_S | Z80_Y | Z80_H | Z80_X | Z80_N | Z80_C, 7}, // CP leaks Y, X
        {{0x3E, 0x80, 0xCB, 0x37}, 0x01, Z80_C, 15},                         // SLL
        {{0xDD, 0x26, 0x05, 0xDD, 0x7C}, 0x05, 0, 19},                       // IXH
        {{0xFD, 0xCB, 0x40, 0xDF}, 0x08, 0, 23},                             // SET 3,(IY+d),A
        {{0x3A, 0xFF, 0x27, 0xCB, 0x4E}, 0, Z80_Y | Z80_H | Z80_X, 25},      // BIT shows MEMPTR
        {{0xFE, 0x28, 0x37}, 0, Z80_S | Z80_C, 11},                          // SCF with Q
        {{0xFE, 0x28, 0x00, 0x37}, 0, Z80_S | Z80_Y | Z80_X | Z80_C, 15},    // and without
        {{0x00, 0xDD, 0x00, 0xED, 0x5F}, 5, 0, 21},                          // LD A,R
    };
    for (unsigned i = 0; i < COUNT_OF(cases); i++) {
        z80_bench *b = program(cases[i].code, sizeof cases[i].code);
        z80_run(&b->cpu, cases[i].t_states);
        assert_int_equal(b->cpu.a, cases[i].a);
        assert_int_equal(b->cpu.f, cases[i].f);
        assert_int_equal(b->cpu.now, cases[i].t_states);
        z80_bench_free(b);
    }
}

TEST(each_interrupt_mode_reaches_its_handler) {
    static const struct {
        uint8_t mode, answer, t_states;
        uint16_t handler;
    } cases[] = {{0, 0xD7, 13, 0x10}, {1, 0xD7, 13, 0x38}, {2, 0x21, 19, 0x1234}};
    for (unsigned i = 0; i < COUNT_OF(cases); i++) {
        z80_bench *b = PROGRAM(0xFB, 0x76); // EI, HALT
        b->cpu.interrupt_mode = cases[i].mode;
        b->cpu.i = 0x40;
        b->input = cases[i].answer;
        memcpy(b->memory + 0x4021, (uint8_t[]){0x34, 0x12}, 2);
        z80_run(&b->cpu, 1001);
        assert_int_equal(b->cpu.now, 1004);
        assert_int_equal(b->cpu.r, 251 % 128);
        z80_set_irq(&b->cpu, true);
        assert_int_equal(z80_bench_step(b), cases[i].t_states);
        assert_int_equal(b->cpu.pc, cases[i].handler);
        assert_int_equal(top_of_stack(b), 2);
        assert_false(b->cpu.iff1 || b->cpu.iff2 || b->cpu.halted);
        z80_bench_free(b);
    }
}

TEST(an_interrupt_waits_out_ei_and_prefixes) {
    z80_bench *b = PROGRAM(0xFB, 0xFB, 0xDD, 0xFD, 0x23, 0x00); // EI, EI, INC IY
    b->cpu.interrupt_mode = 1;
    z80_set_irq(&b->cpu, true);
    z80_run(&b->cpu, 4 + 4 + 14 + 13);
    assert_int_equal(b->cpu.pc, 0x38);
    assert_int_equal(top_of_stack(b), 5);
    assert_int_equal(b->cpu.iy, 1);
    z80_bench_free(b);
}

TEST(an_interrupt_spoils_the_parity_of_ld_a_i) {
    z80_bench *b = PROGRAM(0xFB, 0xED, 0x57);
    z80_run(&b->cpu, 13);
    assert_true(b->cpu.f & Z80_PV);
    z80_set_irq(&b->cpu, true);
    z80_bench_step(b);
    assert_false(b->cpu.f & Z80_PV);
    z80_bench_free(b);
}

TEST(retn_restores_what_nmi_disabled) {
    z80_bench *b = PROGRAM(0xFB);
    memcpy(b->memory + 0x66, (uint8_t[]){0xED, 0x45}, 2);
    z80_bench_step(b);
    z80_raise_nmi(&b->cpu);
    assert_int_equal(z80_bench_step(b), 11);
    assert_false(b->cpu.iff1);
    z80_bench_step(b);
    assert_true(b->cpu.iff1);
    assert_int_equal(b->cpu.pc, 1);
    z80_bench_free(b);
}

TEST(wait_states_lengthen_their_own_cycles) {
    z80_bench *b = PROGRAM(0xD3, 0xFE); // OUT (FE),A
    b->cpu.bus.fetch_waits[0] = 1;
    b->cpu.bus.memory_waits = 10;
    b->cpu.bus.port_waits = 100;
    assert_int_equal(z80_bench_step(b), 11 + 111);
    assert_int_equal(b->access_time, 11 + 111);
    z80_bench_free(b);
}

static void write_and_stop(z80 *cpu, uint16_t address, uint8_t value) {
    z80_bench_note(cpu, 'm', address, value);
    cpu->now += 100;
    z80_shorten_run(cpu, 0);
}

TEST(a_callback_can_stretch_and_end_the_run) {
    z80_bench *b = PROGRAM(0x3E, 0x5A, 0x32, 0x01, 0x90); // LD A,5A; LD (9001),A
    b->cpu.bus.write = write_and_stop;
    pages_map_write(&b->cpu.bus.pages, 0x9000, PAGE_BYTES, NULL);
    z80_run(&b->cpu, 1000);
    assert_string_equal(buffer_text(&b->log), "m9001=5a");
    assert_int_equal(b->access_time, 20);
    assert_int_equal(b->cpu.now, 120);
    z80_bench_free(b);
}

TEST(endless_prefixes_do_not_stall_a_run) {
    z80_bench *b = z80_bench_new();
    memset(b->memory, 0xDD, sizeof b->memory);
    z80_run(&b->cpu, 400000);
    assert_int_equal(b->cpu.now, 400000);
    z80_bench_free(b);
}

static void visit(void *object, state *s) {
    z80_bench *b = object;
    state_bytes(s, 1, b->memory, sizeof b->memory);
    state_any(s, 2, &b->cpu.now);
    state_enter(s, 3);
    z80_visit(&b->cpu, s);
    state_leave(s);
}

/// A copy through the visitor, whose saved form goes to `saved`.
static z80_bench *reload(z80_bench *b, buffer *saved) {
    z80_bench *copy = z80_bench_new();
    blob_set blobs = {0};
    error_info err;
    saved->size = 0;
    state_save(visit, b, saved, &blobs);
    assert_ok(state_load(visit, copy, buffer_bytes(saved), &blobs, &err), err);
    return copy;
}

TEST(random_code_runs_alike_in_any_slices_and_through_snapshots) {
    static const uint8_t awkward[] = {0xDD, 0xFD, 0xED, 0xFB, 0x37, 0x3F, 0xF5};
    buffer first = {0}, second = {0};
    for (uint64_t round = 0, seed = 1; round < 30; round++) {
        z80_bench *whole = z80_bench_new();
        for (unsigned i = 0; i < sizeof whole->memory; i++)
            whole->memory[i] = i % 2 ? random_next(&seed) : awkward[random_below(&seed, 7)];
        whole->cpu.interrupt_mode = round % 3;
        z80_bench *sliced = reload(whole, &first);
        for (uint64_t until = 500; until <= 3000; until += 500) {
            z80_set_irq(&whole->cpu, true);
            z80_set_irq(&sliced->cpu, true);
            z80_run(&whole->cpu, until);
            while (sliced->cpu.now < until)
                z80_run(&sliced->cpu, sliced->cpu.now + 1);
            z80_bench_free(reload(whole, &first));
            z80_bench *next = reload(sliced, &second);
            z80_bench_free(sliced);
            sliced = next;
            assert_int_equal(first.size, second.size);
            assert_true(memcmp(first.data, second.data, first.size) == 0);
        }
        z80_bench_free(whole);
        z80_bench_free(sliced);
    }
    buffer_free(&first);
    buffer_free(&second);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instructions_give_their_results_flags_and_times),
        cmocka_unit_test(each_interrupt_mode_reaches_its_handler),
        cmocka_unit_test(an_interrupt_waits_out_ei_and_prefixes),
        cmocka_unit_test(an_interrupt_spoils_the_parity_of_ld_a_i),
        cmocka_unit_test(retn_restores_what_nmi_disabled),
        cmocka_unit_test(wait_states_lengthen_their_own_cycles),
        cmocka_unit_test(a_callback_can_stretch_and_end_the_run),
        cmocka_unit_test(endless_prefixes_do_not_stall_a_run),
        cmocka_unit_test(random_code_runs_alike_in_any_slices_and_through_snapshots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
