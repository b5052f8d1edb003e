// script: what it may do with its machine, and its text. It is only parsed: its steps would write
// files, and the requests that they make are the `rpc` target's business.
#include "cli/script.h"

#include "base/utf8.h"
#include "tests/fuzz/samples.h"

static void run_script(bytes input) {
    reader in = {.rest = input};
    unsigned how = reader_u8(&in);
    script s = {.code_page = how & 4 ? "KOI8-R" : NULL, .machine = how % 4 % 3};
    error_info err = {0};
    if (script_parse(&s, in.rest, &err))
        fuzz_note("a script is read");
    else
        assert_true(err.code && utf8_valid(bytes_of_text(err.message)));
    script_free(&s);
}

static void seed_script(const seed_sink *to) {
    seed_sink_add_files(to, BYTES(0), TESTS_SOURCE_DIR "/../examples/*/*.mz");
    seed_sink_add(to, BYTES(1), bytes_of_text("type \"\xCF\xF0\xE8\xE2\xE5\xF2, \xEC\xE8\xF0\""));
    // Every step is named, with its usage, in the manual.
    buffer manual = test_read_file(TESTS_SOURCE_DIR "/../docs/scripts.md");
    for (const char *at = buffer_text(&manual); (at = strstr(at, "\n| `"));) {
        at += strlen("\n| `");
        seed_sink_add(to, BYTES(1), (bytes){(const uint8_t *)at, strcspn(at, "`")});
    }
    buffer_free(&manual);
}

const fuzz_target script_target = {"script", run_script, seed_script};
