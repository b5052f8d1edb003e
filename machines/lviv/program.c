#include "machines/lviv/program.h"

#include "machines/basic/basic_8080.h"
#include "machines/machine.h"

/// A cold start copies the original BASIC from the ROM to the same offsets in RAM.
enum {
    BASIC_POINTERS = 0x0245, ///< To the variables, the arrays and free memory.
    BASIC_POINTER_COUNT = 3,
    BASIC_PROMPT = 0x02FD,
    BASIC_PROGRAM = 0x1723,
    BASIC_STACK = 0xAFC1,
    BASIC_WORKROOM = 512, ///< Below the stack's top.
    JUMP_OPCODE = 0xC3,
};

typedef struct program {
    uint8_t type;
    bytes contents; ///< None for a type that cannot be started.
    uint16_t start, end, entry;
} program;

static bool parse_code(reader *in, program *p, error_info *err) {
    p->start = reader_le16(in);
    p->end = reader_le16(in);
    p->entry = reader_le16(in);
    if (in->failed)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the file ends within its addresses");
    if (p->end < p->start)
        return error_raise(err, ERROR_DAMAGED_FILE,
                           "the program ends at %04X, before its start at %04X", p->end, p->start);
    size_t size = p->end - p->start + 1;
    if (in->rest.size < size)
        return error_raise(err, ERROR_TRUNCATED_FILE,
                           "the program %04X-%04X has %zu of its %zu bytes", p->start, p->end,
                           in->rest.size, size);
    p->contents = reader_take(in, size);
    return true;
}

/// A line ends in a zero, and a link of zero follows the last. Machine code may come after that.
static bool parse_basic(bytes body, program *p, error_info *err) {
    static const uint8_t ending[3];
    if (!bytes_start_with(body, ending, 2) && !memmem(body.data, body.size, ending, sizeof ending))
        return error_raise(err, ERROR_TRUNCATED_FILE, "the BASIC program stops before its end");
    if (body.size > LVIV_PROGRAM_STACK - BASIC_PROGRAM)
        return error_raise(err, ERROR_TOO_LARGE,
                           "a BASIC program of %zu bytes does not fit in memory", body.size);
    p->contents = body;
    p->start = BASIC_PROGRAM;
    p->end = BASIC_PROGRAM + body.size - 1;
    return true;
}

static bool parse(bytes file, program *p, error_info *err) {
    reader in = {.rest = file};
    *p = (program){.type = reader_u8(&in)};
    reader_take(&in, LVIV_NAME_BYTES);
    if (in.failed || !in.rest.size)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the file ends before its contents");
    if (p->type == LVIV_TYPE_CODE)
        return parse_code(&in, p, err);
    return p->type != LVIV_TYPE_BASIC || parse_basic(in.rest, p, err);
}

bool lviv_program_check(bytes file, error_info *err) {
    return parse(file, &(program){0}, err);
}

bool lviv_program_startable(bytes file) {
    return file.data[0] == LVIV_TYPE_CODE || file.data[0] == LVIV_TYPE_BASIC;
}

/// The original changes a few of its own bytes as it runs, and another program changes most. The
/// built-in BASIC runs from the ROM, and finds out by itself whether its RAM is still in order.
static bool basic_is_in_ram(const lviv *l) {
    if (!*l->m.rom_labels[0])
        return l->ram[BASIC_PROMPT] == JUMP_OPCODE;
    unsigned changed = 0;
    for (unsigned address = BASIC_PROMPT; address < BASIC_PROGRAM; address++)
        changed += l->ram[address] != l->m.roms[0]->data[address];
    return changed < PAGE_BYTES;
}

static bool enter(machine *m, bytes file, bool runs, media_report *report, error_info *err) {
    program p;
    if (!parse(file, &p, err))
        return false;
    bool basic = p.type == LVIV_TYPE_BASIC;
    // BASIC that is not waiting for a key may be in the middle of moving the cursor.
    bool basic_is_ready = m->keyboard.eager && basic_is_in_ram(lviv_of(m));
    if (lviv_of(m)->launched || (basic && m->booted && !basic_is_ready))
        machine_reset(m, false);
    if (p.end >= LVIV_ROM)
        phrase_printf(&report->warnings, "what lies from %04X on is lost under the ROM\n",
                      LVIV_ROM);
    phrase_printf(&report->note, "%04X-%04X, ", p.start, p.end);
    if (basic)
        phrase_printf(&report->note, runs ? "started with RUN" : "entered; type RUN");
    else
        phrase_printf(&report->note, "started at %04X", p.entry);
    return machine_start_after_boot(m, file, err) &&
           (!basic || !runs || machine_type(m, bytes_of_text("RUN\n"), false, NULL, err));
}

bool lviv_program_launch(machine *m, bytes file, media_report *report, error_info *err) {
    return enter(m, file, true, report, err);
}

bool lviv_listing_load(machine *m, const media_request *request, media_report *report,
                       error_info *err) {
    if (request->slot != SLOT_ANY)
        return error_raise(err, ERROR_INVALID_ARGUMENT, BASIC_8080_NO_SLOT);
    buffer file = {0};
    buffer_add_u8(&file, LVIV_TYPE_BASIC);
    buffer_fill(&file, ' ', LVIV_NAME_BYTES);
    bool ok = basic_listing_read(&basic_8080_dialect, request->file->contents, BASIC_PROGRAM,
                                 BASIC_STACK - BASIC_WORKROOM, &file, &report->warnings, err) &&
              enter(m, buffer_bytes(&file), false, report, err);
    buffer_free(&file);
    return ok;
}

bytes lviv_basic_program(const lviv *l) {
    if (!basic_is_in_ram(l))
        return (bytes){0};
    return (bytes){l->ram + BASIC_PROGRAM, BASIC_STACK - BASIC_PROGRAM};
}

static void jump_to_prompt(lviv *l) {
    lviv_out(l, LVIV_SYSTEM_PPI + I8255_C, LVIV_VIDEO_OFF);
    l->cpu.sp = BASIC_STACK;
    i8080_jump(&l->cpu, BASIC_PROMPT);
}

bool lviv_stop_input(machine *m) {
    lviv *l = lviv_of(m);
    if (!*m->rom_labels[0] || l->launched || !basic_is_in_ram(l))
        return false;
    jump_to_prompt(l);
    return true;
}

static void put_word(lviv *l, unsigned address, uint16_t value) {
    l->ram[address] = value;
    l->ram[address + 1] = value >> 8;
}

void lviv_start(machine *m, bytes file) {
    lviv *l = lviv_of(m);
    program p;
    if (!parse(file, &p, &(error_info){0}) || !p.contents.data)
        return;
    lviv_out(l, LVIV_SYSTEM_PPI + I8255_C, LVIV_VIDEO_OFF);
    memcpy(l->ram + LVIV_FOUND_NAME, file.data + 1, LVIV_NAME_BYTES);
    if (p.type == LVIV_TYPE_BASIC) {
        for (unsigned i = 0; i < BASIC_POINTER_COUNT; i++)
            put_word(l, BASIC_POINTERS + 2 * i, p.end + 1);
        jump_to_prompt(l);
    } else {
        put_word(l, LVIV_FILE_START, p.start);
        put_word(l, LVIV_FILE_END, p.end);
        put_word(l, LVIV_FILE_ENTRY, p.entry);
        put_word(l, LVIV_PROGRAM_STACK, LVIV_WARM_START);
        l->cpu.sp = LVIV_PROGRAM_STACK;
        l->cpu.de = p.end;
        l->cpu.hl = p.entry;
        i8080_jump(&l->cpu, p.entry);
        l->launched = true;
    }
    if (p.start < LVIV_ROM)
        memcpy(l->ram + p.start, p.contents.data,
               LESSER(p.contents.size, (size_t)LVIV_ROM - p.start));
}
