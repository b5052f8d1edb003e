// Runs each target's seeds, and the inputs in finds/ that once broke it. The sanitizers judge.
#include <glob.h>
#include <stdio.h>

#include "harness/process.h"
#include "mashzal.pb-c.h"
#include "tests/fuzz/samples.h"

static buffer notes;

static void run_seed(void *target, bytes input) {
    ((const fuzz_target *)target)->run(input);
}

static void assert_noted(const char *note) {
    if (strstr(buffer_text(&notes), formatted("\n%s\n", note)))
        return;
    fputs(buffer_text(&notes), stderr);
    FAIL("no seed gets as far as \"%s\"", note);
}

static void assert_board_reached(const board *type) {
    const char *id = type->info.id;
    for (size_t i = 0; i < type->format_count; i++)
        assert_noted(formatted("%s loads %s", id, type->formats[i].label));
    for (size_t i = 0; i < type->info.rom_count; i++)
        assert_noted(formatted("%s fits %s", id, type->info.roms[i].name));
    static const char *const deeds[] = {"runs code", "runs accesses", "runs from a snapshot",
                                        "plays a replay"};
    for (size_t i = 0; i < COUNT_OF(deeds); i++)
        assert_noted(formatted("%s %s", id, deeds[i]));
}

TEST(seeds_reach_every_format_and_every_call) {
    fuzz_notes = &notes;
    fuzz_note("%s", "");
    for (const fuzz_target *const *target = fuzz_targets; *target; target++)
        (*target)->seed(&(seed_sink){run_seed, (void *)*target});
    fuzz_notes = NULL;
    for (const board *const *type = machine_boards; *type; type++)
        assert_board_reached(*type);
    const ProtobufCMessageDescriptor *request = &mashzal__request__descriptor;
    for (size_t i = 0; i < request->n_fields; i++)
        if (request->fields[i].flags & PROTOBUF_C_FIELD_FLAG_ONEOF)
            assert_noted(formatted("%s works", request->fields[i].name));
    assert_noted("the ROM folder offers member");
    assert_noted("a picture of 6 bytes is decoded");
    assert_noted("a picture of 4 bytes is decoded");
    assert_noted("a sound is decoded");
    assert_noted("a session wakes with warning 0");
    assert_noted("a session wakes with warning 4");
    assert_noted("a session wakes with warning 5");
    assert_noted("HTTP answers 404");
    assert_noted("HTTP answers 405");
    assert_noted("a node knows the session \"far\" with 7 viewers");
    assert_noted("a script is read");
    assert_noted("a config file is read");
    buffer_free(&notes);
}

TEST(finds_do_no_harm) {
    glob_t finds = {0};
    assert_int_equal(glob(TESTS_SOURCE_DIR "/fuzz/finds/*", 0, NULL, &finds), 0);
    for (size_t i = 0; i < finds.gl_pathc; i++) {
        const char *name = strrchr(finds.gl_pathv[i], '/') + 1;
        const fuzz_target *target =
            fuzz_find_target(formatted("%.*s", (int)strcspn(name, "-"), name));
        assert_non_null(target);
        buffer input = test_read_file(finds.gl_pathv[i]);
        target->run(buffer_bytes(&input));
        buffer_free(&input);
    }
    globfree(&finds);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(seeds_reach_every_format_and_every_call),
        cmocka_unit_test(finds_do_no_harm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
