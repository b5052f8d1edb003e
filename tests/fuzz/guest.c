// guest: a machine, a byte of `flags`, and code for it. Random code seldom finds a port, so the
// input can also be a list of accesses, of four bytes each, from which the code is made.
#include "machines/debug/processor.h"
#include "server/history/replay.h"
#include "tests/fuzz/samples.h"

enum flags {
    FLAG_ACCESSES = 1,
    FLAG_AT_LENGTH = 14, ///< With all of these, the whole check of determinism is made.
    FLAG_SLICE_SHIFT = 4,
};

/// An access is one of these, a port or the low byte of an address, the high byte, and a value.
enum access {
    ACCESS_OUT,
    ACCESS_IN,
    ACCESS_STORE,
    ACCESS_LOAD,
    ACCESS_OUT_OFTEN,
    ACCESS_IN_OFTEN,
    ACCESS_WAIT,
    ACCESS_RAW, ///< The three bytes are code.
    ACCESSES,
};

enum {
    ORIGIN = 0x1000,
    MOST_CODE = 0x1000,
    FRAMES = 2,
    PORT_PAGE_6502 = 0xC0,
};

static void add(buffer *code, bytes more) {
    buffer_add(code, more.data, more.size);
}

static void add_6502(buffer *code, enum access kind, uint8_t low, uint8_t high, uint8_t value) {
    enum {
        LDA_NUMBER = 0xA9,
        LDX_NUMBER = 0xA2,
        LDA = 0xAD,
        STA = 0x8D,
        DEX = 0xCA,
        BNE = 0xD0,
    };
    uint8_t page = kind == ACCESS_STORE || kind == ACCESS_LOAD ? high : PORT_PAGE_6502;
    add(code, BYTES(LDA_NUMBER, value, LDX_NUMBER, high));
    size_t loop = code->size;
    if (kind != ACCESS_WAIT)
        add(code, BYTES(kind % 2 ? LDA : STA, low, page));
    if (kind >= ACCESS_OUT_OFTEN)
        add(code, BYTES(DEX, BNE, (uint8_t)(loop - code->size - 3)));
}

static void add_8080(buffer *code, enum access kind, uint8_t low, uint8_t high, uint8_t value) {
    enum {
        MVI_A = 0x3E,
        MVI_C = 0x0E,
        OUT = 0xD3,
        IN = 0xDB,
        STA = 0x32,
        LDA = 0x3A,
        DCR_C = 0x0D,
        JNZ = 0xC2,
    };
    add(code, BYTES(MVI_A, value, MVI_C, high));
    size_t loop = ORIGIN + code->size;
    if (kind == ACCESS_STORE || kind == ACCESS_LOAD)
        add(code, BYTES(kind % 2 ? LDA : STA, low, high));
    else if (kind != ACCESS_WAIT)
        add(code, BYTES(kind % 2 ? IN : OUT, low));
    if (kind >= ACCESS_OUT_OFTEN)
        add(code, BYTES(DCR_C, JNZ, loop & 0xFF, loop >> 8));
}

static void make_code(buffer *code, bool is_6502, reader *in) {
    enum {
        JMP_6502 = 0x4C,
        JMP_8080 = 0xC3,
    };
    for (bytes four; code->size < MOST_CODE && (four = reader_take(in, 4)).size;) {
        enum access kind = four.data[0] % ACCESSES;
        if (kind == ACCESS_RAW)
            buffer_add(code, four.data + 1, 3);
        else
            (is_6502 ? add_6502 : add_8080)(code, kind, four.data[1], four.data[2], four.data[3]);
    }
    add(code, BYTES(is_6502 ? JMP_6502 : JMP_8080, ORIGIN & 0xFF, ORIGIN >> 8));
}

/// Whatever the guest does, neither a watcher nor the slicing of time may change it.
static void compare_with_slices(machine *m, unsigned slice) {
    static buffer scratch;
    machine *twin = rig_clone(m);
    sample_exercise(m, FRAMES);
    for (unsigned frames = 0; frames < FRAMES;)
        frames += machine_run(twin, twin->now + slice);
    if (replay_check(twin, &scratch) != replay_check(m, &scratch))
        FAIL("the %s goes another way in slices of %u cycles", m->type->info.name, slice);
    machine_free(twin);
}

static void run_guest(bytes input) {
    reader in = {.rest = input};
    machine *m = rig_clone(sample(reader_u8(&in)));
    unsigned flags = reader_u8(&in);
    buffer code = {0};
    if (flags & FLAG_ACCESSES)
        make_code(&code, m->type->processor(m).kind == PROCESSOR_6502, &in);
    else
        buffer_add(&code, in.rest.data, LESSER(in.rest.size, MOST_CODE));
    error_info err;
    assert_ok(machine_poke(m, "", ORIGIN, buffer_bytes(&code), &err), err);
    assert_ok(machine_jump(m, ORIGIN, &err), err);
    if ((flags & FLAG_AT_LENGTH) == FLAG_AT_LENGTH)
        rig_check_determinism(m, 50, flags);
    compare_with_slices(m, 37U << (flags >> FLAG_SLICE_SHIFT));
    sample_export(m, code.size);
    fuzz_note("%s runs %s", m->type->info.id, flags & FLAG_ACCESSES ? "accesses" : "code");
    buffer_free(&code);
    machine_free(m);
}

static void seed_guest(const seed_sink *to) {
    uint64_t seed = 1;
    for (unsigned index = 0; index < 2 * sample_boards(); index++) {
        for (unsigned flags = 0; flags <= FLAG_ACCESSES; flags++) {
            uint64_t noise[32];
            for (size_t i = 0; i < COUNT_OF(noise); i++)
                noise[i] = random_next(&seed);
            seed_sink_add(to, BYTES(index, flags), (bytes){(uint8_t *)noise, sizeof noise});
        }
    }
}

const fuzz_target guest_target = {"guest", run_guest, seed_guest};
