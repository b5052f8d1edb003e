// What people write: config files, and shorter things.
#include "lib/address.h"
#include "server/app/options.h"
#include "server/net/networks.h"
#include "server/net/origin.h"
#include "tests/fuzz/samples.h"

// config: the daemon's file. Nothing is started with it.

static void run_config(bytes input) {
    char *flags[] = {"mashzald", "--no-environment", "--config", (char *)fuzz_file(input), NULL};
    options o;
    if (options_parse(&o, COUNT_OF(flags) - 1, flags, &(error_info){0}))
        fuzz_note("a config file is read");
    options_free(&o);
}

static void seed_config(const seed_sink *to) {
    seed_sink_add(
        to,
        bytes_of_text("listen = :0\nworkers = 2\nquiet = yes\nlog-format = json\n"
                      "origin = https://a.example\nhost = \"a.example\" ; b\n"),
        bytes_of_text("trusted-proxy = 192.0.2.0/24, ::1\npublic-url = https://a.example/x\n"
                      "[limits]\nfile-bytes = 8 MiB\n"));
    seed_sink_add_files(to, (bytes){0}, TESTS_SOURCE_DIR "/../deploy/*.ini");
}

// text: a use, a machine, and text for that.

static void use_as_listing(const machine *from, const char *text, bytes all) {
    (void)text;
    machine *m = rig_clone(from);
    load_request request = {
        .files = &(media_file){"a.bas", all}, .file_count = 1, .size_limit = FUZZ_SIZE_LIMIT};
    media_report report;
    buffer file = {0}, name = {0};
    error_info err;
    if (machine_load(m, &request, &report, &err)) {
        machine_run(m, UINT64_MAX);
        machine_export(m, "basic", "", &file, &name, &err);
    }
    buffer_free(&file);
    buffer_free(&name);
    media_report_free(&report);
    machine_free(m);
}

static void use_as_typing(const machine *from, const char *text, bytes all) {
    machine *m = rig_clone(from);
    error_info err;
    bool typable = machine_type(m, all, true, NULL, &err);
    assert_int_equal(typable, machine_count_untypable(m, all) == 0);
    machine_type(m, all, true, &(size_t){0}, &err);
    machine_run(m, UINT64_MAX);
    machine_text_shows("ГОТОВ\nA B\n", text);
    machine_free(m);
}

/// Links and headers. They are only read: nothing is connected to.
static void use_as_words(const machine *from, const char *text, bytes all) {
    (void)from;
    (void)all;
    error_info err;
    address_parse(&(address){0}, text, &err);
    origin_host_is_local(text, "a.example ");
    origin_is_allowed(text, "a.example", "https://b.example ");
    buffer proxies = {0};
    networks_add(&proxies, "192.0.2.0/24", &err);
    networks_add(&proxies, text, &err);
    networks_trace(&proxies, text, (char[INET6_ADDRSTRLEN]){"192.0.2.1"});
    buffer_free(&proxies);
}

static void run_text(bytes input) {
    static void (*const uses[])(const machine *, const char *,
                                bytes) = {use_as_listing, use_as_typing, use_as_words};
    reader in = {.rest = input};
    unsigned use = reader_u8(&in) % COUNT_OF(uses), index = reader_u8(&in);
    buffer text = {0};
    buffer_add(&text, in.rest.data, in.rest.size);
    uses[use](sample(index), buffer_text(&text), in.rest);
    buffer_free(&text);
}

static void seed_text(const seed_sink *to) {
    static const char *const words[] = {"https://[2001:db8::1]:8086/a/#token=abc", "unix:/a/b",
                                        "198.51.100.7:80, [::ffff:192.0.2.9]", "a.localhost:1"};
    for (unsigned index = 0; index < sample_boards(); index++) {
        seed_sink_add(
            to, BYTES(0, index),
            bytes_of_text("20 DATA a,\"Б\":REM {$1F}\r\n10 ?\"ДА\":GO TO 20\n10 FORI=1TO2"));
        seed_sink_add(to, BYTES(0, index), bytes_of_text("10 PRINT \"\xF0\xD2\xC9\xD7\xC5\xD4\""));
        seed_sink_add(to, BYTES(1, index), bytes_of_text("«Да»\u00A0и\u0306\t…\r\n"));
    }
    for (size_t i = 0; i < COUNT_OF(words); i++)
        seed_sink_add(to, BYTES(2, 0), bytes_of_text(words[i]));
}

const fuzz_target config_target = {"config", run_config, seed_config};
const fuzz_target text_target = {"text", run_text, seed_text};
