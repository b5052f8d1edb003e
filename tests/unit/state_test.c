#include <stdlib.h>

#include "cores/state.h"
#include "tests/support/check.h"

typedef struct part {
    uint16_t count;
    bool running;
    int32_t drift;
    uint8_t memory[600], *bank;
    uint32_t table[3];
    blob *rom;
    char name[8];
    uint8_t added; ///< Only `visit_newer` has it.
} part;

static void visit_part(void *object, state *s) {
    part *p = object;
    state_uint(s, 1, &p->count, 1000);
    state_enter(s, 2);
    state_bool(s, 1, &p->running);
    state_int(s, 2, &p->drift, -5, 5);
    state_leave(s);
    state_bytes(s, 3, p->memory, sizeof p->memory);
    state_lazy_bytes(s, 4, &p->bank, 16);
    state_uints(s, 5, p->table, 7);
    state_blob(s, 6, &p->rom);
    state_label(s, 7, p->name, sizeof p->name);
    state_require(s, !p->running || p->count, "running without a count");
}

static void visit_newer(void *object, state *s) {
    visit_part(object, s);
    state_any(s, 8, &((part *)object)->added);
}

static void part_free(part *p) {
    free(p->bank);
    blob_release(p->rom);
}

static bool load(bytes saved, error_info *err) {
    part p = {0};
    bool ok = state_load(visit_part, &p, saved, &(blob_set){0}, err);
    part_free(&p);
    return ok;
}

#define SAVED(...) ((bytes){(uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__})})

TEST(every_kind_of_field_comes_back) {
    error_info err;
    part p = {300, true, -5, .memory[299] = 9, .table = {0, 7, 1}, .name = "Ёж"};
    p.bank = must_allocate(16, 1);
    p.bank[15] = 4;
    p.rom = blob_new(bytes_of_text("rom"), &err);
    buffer saved = {0};
    blob_set blobs = {0};
    state_save(visit_part, &p, &saved, &blobs);
    part q = {.memory[599] = 1, .table = {5}};
    assert_ok(state_load(visit_part, &q, buffer_bytes(&saved), &blobs, &err), err);
    assert_true(q.count == 300 && q.running && q.drift == -5 && q.rom == p.rom);
    assert_memory_equal(q.memory, p.memory, sizeof p.memory);
    assert_memory_equal(q.bank, p.bank, 16);
    assert_memory_equal(q.table, p.table, sizeof p.table);
    assert_string_equal(q.name, "Ёж");
    assert_refused(load(buffer_bytes(&saved), &err), err, ERROR_DAMAGED_FILE, "is missing");
    part_free(&p);
    part_free(&q);
    blob_set_free(&blobs);
    buffer_free(&saved);
}

TEST(zeros_labels_and_untouched_banks_leave_no_trace_in_a_hash) {
    part p = {.count = 1, .bank = (uint8_t[16]){0}, .name = "a name"};
    buffer fields = {0};
    state_save(visit_newer, &p, &fields, NULL);
    assert_int_equal(fields.size, 2);
    assert_memory_equal(fields.data, "\x08\x01", 2);
    buffer_free(&fields);
}

TEST(what_is_unknown_or_impossible_is_refused) {
    error_info err;
    assert_refused(load(SAVED(0x08, 0xE9, 0x07), &err), err, ERROR_DAMAGED_FILE,
                   "1 of the saved state is out of range");
    assert_refused(load(SAVED(0x13, 0x10, 12, 0x14), &err), err, ERROR_DAMAGED_FILE, "field 2.2 ");
    assert_refused(load(SAVED(0x13, 0x18, 1, 0x14), &err), err, ERROR_DAMAGED_FILE, "unknown");
    assert_refused(load(SAVED(0x40, 1), &err), err, ERROR_DAMAGED_FILE,
                   "field 8 of the saved state is unknown");
    assert_refused(load(SAVED(0x1A, 5, 1), &err), err, ERROR_DAMAGED_FILE, "cut short");
    assert_refused(load(SAVED(0x3A, 1, 0xFF), &err), err, ERROR_DAMAGED_FILE, "not UTF-8");
    assert_refused(load(SAVED(0x13, 0x08, 1, 0x14), &err), err, ERROR_DAMAGED_FILE,
                   "without a count");
}

/// A later release, which has retired all but the first and the last field.
static void visit_later(void *object, state *s) {
    part *p = object;
    state_uint(s, 1, &p->count, 1000);
    for (unsigned tag = 2; tag <= 7; tag++)
        state_retired(s, tag);
    state_any(s, 8, &p->added);
}

TEST(retired_fields_are_passed_over_and_not_saved_again) {
    error_info err;
    part old = {300, true, -5, .memory[9] = 9, .table = {0, 7}, .name = "old", .added = 2}, p = {0};
    buffer saved = {0}, again = {0};
    blob_set blobs = {0};
    state_save(visit_newer, &old, &saved, &blobs);
    assert_ok(state_load(visit_later, &p, buffer_bytes(&saved), &blobs, &err), err);
    assert_true(p.count == 300 && p.added == 2 && !p.running);
    state_save(visit_later, &p, &again, &blobs);
    assert_int_equal(again.size, 5);
    assert_ok(state_load(visit_later, &p, SAVED(0x10, 5, 0x1B, 0x0B, 0x0C, 0x1C), &blobs, &err),
              err);
    assert_refused(state_load(visit_later, &p, SAVED(0x13, 0x08, 1), &blobs, &err), err,
                   ERROR_DAMAGED_FILE, "cut short");
    assert_refused(state_load(visit_later, &p, SAVED(0x13, 0x1C), &blobs, &err), err,
                   ERROR_DAMAGED_FILE, "malformed");
    buffer_free(&saved);
    buffer_free(&again);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_field_comes_back),
        cmocka_unit_test(zeros_labels_and_untouched_banks_leave_no_trace_in_a_hash),
        cmocka_unit_test(what_is_unknown_or_impossible_is_refused),
        cmocka_unit_test(retired_fields_are_passed_over_and_not_saved_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
