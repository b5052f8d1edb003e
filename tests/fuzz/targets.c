#include "tests/fuzz/targets.h"

#include <glob.h>
#include <stdio.h>
#include <sys/stat.h>

#include "harness/process.h"

const fuzz_target *const fuzz_targets[] = {
    &media_target,
    &state_target,
    &snapshot_target,
    &replay_target,
    &journal_target,
    &guest_target,
    &tick_target,
    &rpc_target,
    &script_target,
    &config_target,
    &text_target,
    &assembly_target,
    &symbols_target,
    &record_target,
    &http_target,
    &cluster_target,
    NULL,
};

buffer *fuzz_notes;

const fuzz_target *fuzz_find_target(const char *name) {
    const fuzz_target *const *target = fuzz_targets;
    while (*target && strcmp((*target)->name, name) != 0)
        target++;
    return *target;
}

void seed_sink_add(const seed_sink *to, bytes head, bytes rest) {
    buffer seed = {0};
    buffer_add(&seed, head.data, head.size);
    buffer_add(&seed, rest.data, rest.size);
    to->take(to->context, buffer_bytes(&seed));
    buffer_free(&seed);
}

void seed_sink_add_files(const seed_sink *to, bytes head, const char *pattern) {
    glob_t found = {0};
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        buffer file = test_read_file(found.gl_pathv[i]);
        seed_sink_add(to, head, buffer_bytes(&file));
        buffer_free(&file);
    }
    globfree(&found);
}

void fuzz_note(const char *format, ...) {
    if (!fuzz_notes)
        return;
    char note[256];
    va_list values;
    va_start(values, format);
    vsnprintf(note, sizeof note, format, values);
    va_end(values);
    buffer_printf(fuzz_notes, "%s\n", note);
}

const char *fuzz_file(bytes contents) {
    mkdir(scratch_path("input"), S_IRWXU);
    const char *path = scratch_path("input/file");
    test_write_file(path, contents);
    return path;
}
