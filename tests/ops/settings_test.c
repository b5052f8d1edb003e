// Where the daemon's settings come from, and whom they make it believe.
#include <stdlib.h>

#include "harness/process.h"
#include "server/app/options.h"
#include "server/net/networks.h"
#include "server/util/throttle.h"

#define ROOT TESTS_SOURCE_DIR "/.."
#define WORDS(...) ((char *[]){__VA_ARGS__, NULL})

/// Parses flags, with variables such as "MASHZALD_DATA=a" and this text in the file "config".
static bool parse(options *o, const char *config, char **variables, char **flags, error_info *err) {
    test_write_file(scratch_path("config"), bytes_of_text(config));
    setenv("MASHZALD_CONFIG", scratch_path("config"), true);
    for (char **each = variables; *each; each++)
        putenv(*each);
    char *argv[16] = {"mashzald"};
    int argc = 1;
    while (*flags)
        argv[argc++] = *flags++;
    bool ok = options_parse(o, argc, argv, err);
    for (; *variables; variables++)
        unsetenv(formatted("%.*s", (int)strcspn(*variables, "="), *variables));
    return ok;
}

TEST(flags_override_variables_which_override_the_file) {
    static const char config[] = "listen =\u00A0:1 # all\ndata = \"a #1\" ; b\n"
                                 "workers = 1\nquiet = yes\n"
                                 "host = a, b\nhost = c\norigin = http://file\n"
                                 "trusted-proxy = 10.0.0.0/8\nmetrics-from = none\n"
                                 "[limits]\nsessions = 1\ntrials = 1\nroom-pupils = 1\n";
    char **variables = WORDS("MASHZALD_DATA=variable", "MASHZALD_WORKERS=2",
                             "MASHZALD_LISTEN=", "MASHZALD_ORIGIN=http://x,http://y http://z",
                             "MASHZALD_HIDE_LINK=on", "MASHZALD_TRUSTED_PROXY=::1",
                             "MASHZALD_LIMIT_ROOM_PUPILS=2", "MASHZALD_LIMIT_TRIALS=2");
    options o;
    error_info err;
    assert_ok(parse(&o, config, variables,
                    WORDS("--workers=3", "--quiet=no", "--limit=trials=3", "--trusted-proxy=unix",
                          "--trusted-proxy=192.0.2.7", "--public-url=https://p.example:8443/m"),
                    &err),
              err);
    assert_string_equal(o.listen, ":1");
    assert_string_equal(o.data, "variable");
    assert_int_equal(o.workers, 3);
    assert_true(o.hide_link && !o.quiet);
    assert_true(o.limits.sessions == 1 && o.limits.room_pupils == 2 && o.limits.trials == 3);
    assert_string_equal(o.public_url, "https://p.example:8443/m/");
    assert_string_equal(buffer_text(&o.hosts), "a b c p.example ");
    assert_string_equal(buffer_text(&o.origins),
                        "http://x http://y http://z https://p.example:8443 ");
    assert_true(networks_hold(&o.trusted_proxies, "unix"));
    assert_true(networks_hold(&o.trusted_proxies, "192.0.2.7"));
    assert_false(networks_hold(&o.trusted_proxies, "::1"));
    assert_false(networks_hold(&o.trusted_proxies, "10.0.0.1"));
    assert_false(networks_hold(&o.metrics_from, "127.0.0.1"));
    options_free(&o);

    assert_ok(parse(&o, config, variables,
                    WORDS("--no-environment", "--config",
                          (char *)formatted("%s", scratch_path("config"))),
                    &err),
              err);
    assert_true(o.quiet && !o.hide_link);
    assert_string_equal(o.data, "a #1");
    options_free(&o);
}

TEST(a_fault_names_its_variable_or_line) {
    static const struct {
        const char *config;
        char *variable;
        const char *words;
    } faults[] = {
        {"", "MASHZALD_WORKERS=many", "MASHZALD_WORKERS: \"many\" is not a number"},
        {"", "MASHZALD_LISEN=:1", "MASHZALD_LISEN: there is no key"},
        {"", "MASHZALD_BACKUP=a", "MASHZALD_BACKUP: there is no key"},
        {"", "MASHZALD_LIMIT_SESIONS=1", "MASHZALD_LIMIT_SESIONS: there is no limit"},
        {"", "MASHZALD_LIMIT_FILE_BYTES=2G", "MASHZALD_LIMIT_FILE_BYTES: file-bytes must be"},
        {"", "MASHZALD_TLS_KEY=a", "both tls-cert and tls-key"},
        {"\n\ntrusted-proxy = ::1, 10.0.0.0/33", NULL, "config:3: \"10.0.0.0/33\" is not like"},
        {"trusted-proxy = proxy.example", NULL, "config:1: \"proxy.example\" is not like"},
        {"metrics-from = unix/8", NULL, "config:1: \"unix/8\" is not like"},
        {"metrics-from = 10.0.0.0/", NULL, "config:1: \"10.0.0.0/\" is not like"},
        {"metrics-from = ,", NULL, "config:1: the value is empty"},
        {"public-url = school.example", NULL, "config:1: write it like"},
        {"public-url = https://a:b@school.example", NULL, "config:1: write it like"},
        {"data = \"a ;b\"", NULL, "config:1: the quote is not closed"},
        {"log-format = xml", NULL, "config:1: there is no format \"xml\""},
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        options o;
        error_info err;
        assert_refused(parse(&o, faults[i].config, WORDS(faults[i].variable), WORDS(NULL), &err),
                       err, ERROR_BAD_SETTING, faults[i].words);
        options_free(&o);
    }
}

static buffer output_of(const char *command) {
    buffer text = {0};
    process p = process_start("%s", command);
    assert_int_equal(process_finish(&p, &text), 0);
    return text;
}

TEST(the_sample_config_and_the_manual_have_every_option_and_limit) {
    buffer sample = output_of("sed -E 's/^#([a-z])/\\1/' '" ROOT "/deploy/mashzald.ini'");
    buffer manual = output_of("cat '" ROOT "/docs/reference/configuration.md' '" ROOT
                              "/docs/reference/limits.md'");
    buffer names = output_of("mashzald --help | sed -nE '/^  --limit /d; /^  --config /,/^Limits/d;"
                             "s/^  (--)?([a-z-]+) .*/\\2/p'");
    unsigned count = 0;
    for (char *name, *rest = (char *)buffer_text(&names); (name = strtok_r(rest, "\n", &rest));
         count++) {
        if (!strstr(buffer_text(&sample), formatted("\n%s = ", name)))
            FAIL("deploy/mashzald.ini lacks %s", name);
        if (!strstr(buffer_text(&manual), formatted("\n| `--%s", name)) &&
            !strstr(buffer_text(&manual), formatted("\n| `%s`", name)))
            FAIL("neither configuration.md nor limits.md has %s", name);
    }
    assert_true(count >= 40);

    options shown, usual;
    error_info err;
    assert_ok(parse(&shown, buffer_text(&sample), WORDS(NULL), WORDS(NULL), &err), err);
    assert_ok(parse(&usual, "", WORDS(NULL), WORDS("--config", ROOT "/deploy/mashzald.ini"), &err),
              err);
    assert_memory_equal(&shown.limits, &usual.limits, sizeof usual.limits);
    assert_string_equal(shown.listen, usual.listen);
    options_free(&shown);
    options_free(&usual);
    buffer_free(&sample);
    buffer_free(&manual);
    buffer_free(&names);
}

TEST(a_client_is_the_last_address_that_a_named_proxy_vouches_for) {
    static const char *const named[] = {"10.1.0.0/17", "fd00::/8", "unix", "none"};
    static const struct {
        const char *peer, *forwarded, *client;
        bool whole;
    } cases[] = {
        {"10.1.127.255", "192.0.2.7", "192.0.2.7", true},
        {"10.1.128.0", "192.0.2.7", "10.1.128.0", false},
        {"10.1.128.0", "10.1.0.1", "10.1.128.0", false},
        {"10.1.0.1", "", "10.1.0.1", true},
        {"unix", "198.51.100.1, 192.0.2.7,10.1.0.2 , fd12::1", "192.0.2.7", false},
        {"fd00::1", "::ffff:192.0.2.7", "192.0.2.7", true},
        {"fe00::1", "192.0.2.7", "fe00::1", false},
        {"10.1.0.1", "192.0.2.7:4711", "192.0.2.7", true},
        {"10.1.0.1", "[2001:DB8:0::7]:4711", "2001:db8::7", true},
        {"10.1.0.1", "192.0.2.7, unknown", "10.1.0.1", false},
        {"10.1.0.1", "192.0.2.7, unix:", "10.1.0.1", false},
        {"unknown", "192.0.2.7", "unknown", false},
    };
    buffer proxies = {0};
    error_info err;
    for (size_t i = 0; i < COUNT_OF(named); i++)
        assert_ok(networks_add(&proxies, named[i], &err), err);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char address[INET6_ADDRSTRLEN];
        snprintf(address, sizeof address, "%s", cases[i].peer);
        assert_int_equal(networks_trace(&proxies, cases[i].forwarded, address), cases[i].whole);
        assert_string_equal(address, cases[i].client);
    }
    buffer_free(&proxies);

    static throttle_table table;
    assert_ptr_equal(throttle_for(&table, "2001:db8::1"), throttle_for(&table, "2001:db8::9:2"));
    assert_ptr_not_equal(throttle_for(&table, "2001:db8::1"),
                         throttle_for(&table, "2001:db8:0:1::1"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flags_override_variables_which_override_the_file),
        cmocka_unit_test(a_fault_names_its_variable_or_line),
        cmocka_unit_test(the_sample_config_and_the_manual_have_every_option_and_limit),
        cmocka_unit_test(a_client_is_the_last_address_that_a_named_proxy_vouches_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
