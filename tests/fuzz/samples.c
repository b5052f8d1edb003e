#include "tests/fuzz/samples.h"

#include "machines/common/names.h"
#include "machines/debug/processor.h"

enum {
    MOST_BOARDS = 8,
    LARGEST_MEDIUM = 1 << 20,
    CUT_MEDIUM = 200 << 10,
};

unsigned sample_boards(void) {
    unsigned count = 0;
    while (machine_boards[count])
        count++;
    return count;
}

static bool try_load(machine *m, const char *slot, bytes file) {
    load_request request = {.files = &(media_file){"sample", file},
                            .file_count = 1,
                            .slot = slot,
                            .size_limit = FUZZ_SIZE_LIMIT};
    media_report report;
    bool loaded = machine_load(m, &request, &report, &(error_info){0});
    media_report_free(&report);
    return loaded;
}

/// A hard disk is cut short, or hashing it would be most of a target's work.
static void insert_blank(machine *m, const slot_info *slot, const char *kind) {
    error_info err;
    assert_ok(machine_insert_blank(m, slot->name, kind, &err), err);
    buffer image = rig_export(m, slot->name, "");
    if (image.size > LARGEST_MEDIUM)
        assert_true(try_load(m, slot->name, (bytes){image.data, CUT_MEDIUM}));
    buffer_free(&image);
}

static void fill_slots(machine *m, bool altered) {
    const machine_descriptor *info = &m->type->info;
    for (size_t i = 0; i < info->slot_count; i++) {
        const slot_info *slot = &info->slots[i];
        size_t kinds = names_count(slot->blanks);
        if (m->type->slot_status(m, i).loaded)
            continue;
        if (kinds)
            insert_blank(m, slot, slot->blanks[altered ? kinds - 1 : 0]);
        else if (altered)
            try_load(m, slot->name, *info->demos[0].file);
    }
}

static machine *make_sample(const board *type, sample_kind kind) {
    const machine_descriptor *info = &type->info;
    machine_setup setup;
    machine_setup_init(&setup, type);
    for (size_t i = 0; kind == SAMPLE_ALTERED && i < info->setting_count; i++)
        if (info->settings[i].choices)
            setup.settings[i] = (setup.settings[i] + 1) % names_count(info->settings[i].choices);
    error_info err;
    machine *m = machine_new(&setup, &err);
    assert_ok(m, err);
    machine_setup_free(&setup);
    if (kind == SAMPLE_BOOTING) {
        assert_true(try_load(m, "", bytes_of_text("10 PRINT 1\n")));
        assert_ok(machine_type(m, bytes_of_text("ДА\n"), false, NULL, &err), err);
        m->frames_booting = type->boot_frames - 1;
        return m;
    }
    rig_load(m, "", *info->demos[0].file, "");
    rig_wait(m, 500);
    fill_slots(m, kind == SAMPLE_ALTERED);
    return m;
}

const machine *sample(unsigned index) {
    static machine *samples[MOST_BOARDS * SAMPLE_KINDS];
    unsigned boards = GREATER(sample_boards(), 1);
    index %= boards * SAMPLE_KINDS;
    if (!samples[index])
        samples[index] = make_sample(machine_boards[index % boards], index / boards);
    return samples[index];
}

void sample_exercise(machine *m, unsigned frames) {
    static sound_log sound;
    canvas c = {0};
    buffer out = {0};
    machine_draw(m, &c);
    for (m->sound = &sound; frames--; machine_draw(m, &c)) {
        sound_log_restart(&sound, m->now, m->sound_level);
        machine_run(m, UINT64_MAX);
    }
    m->sound = NULL;
    machine_read_text(m, &out);
    machine_lamps(m);
    processor_decode(m, processor_position(m).pc, &(instruction_words){0});
    for (size_t i = 0; i < m->type->info.slot_count; i++)
        m->type->slot_status(m, i);
    buffer_free(&out);
    canvas_clear(&c);
    // Whatever state a machine gets into, it must be one that can be restored.
    machine_free(rig_clone(m));
}

void sample_export(const machine *m, unsigned choice) {
    const slot_info *slot = &m->type->info.slots[choice % m->type->info.slot_count];
    size_t formats = names_count(slot->exports);
    buffer file = {0}, name = {0};
    if (formats)
        machine_export(m, slot->name, slot->exports[choice / 8 % formats], &file, &name,
                       &(error_info){0});
    buffer_free(&file);
    buffer_free(&name);
}

uint64_t sample_edge(reader *in) {
    unsigned shift = reader_u8(in) % 65;
    return (shift ? UINT64_C(1) << (shift - 1) : 0) + (int8_t)reader_u8(in);
}

/// Sets the number after the field at `place`, or else puts one there, `step` tags further on.
static void edit_state(buffer *saved, unsigned place, unsigned step, uint64_t value) {
    enum {
        VARINT = 0,
        STRING = 2,
        GROUP_START = 3,
    };
    reader in = {.rest = buffer_bytes(saved)};
    uint64_t tag = 0;
    for (; place; place--) {
        if (!in.rest.size)
            in.rest = buffer_bytes(saved);
        uint64_t key = reader_varint(&in);
        tag = (key & 7) == GROUP_START ? 0 : key >> 3;
        uint64_t size = (key & 7) == VARINT || (key & 7) == STRING ? reader_varint(&in) : 0;
        reader_take(&in, (key & 7) == STRING ? size : 0);
    }
    buffer edited = {0};
    buffer_add(&edited, saved->data, saved->size - in.rest.size);
    reader ahead = in;
    uint64_t next = reader_varint(&ahead);
    bool replace = !step && (next & 7) == VARINT;
    reader_varint(&ahead);
    buffer_add_varint(&edited, replace ? next : (tag + GREATER(step, 1)) << 3);
    buffer_add_varint(&edited, value);
    bytes rest = replace ? ahead.rest : in.rest;
    buffer_add(&edited, rest.data, rest.size);
    buffer_free(saved);
    *saved = edited;
}

void sample_edit_state(buffer *saved, reader *in) {
    unsigned where = reader_le16(in);
    edit_state(saved, where % 512, where >> 15 ? where >> 12 & 7 : 0, sample_edge(in));
}
