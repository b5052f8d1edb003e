// What needs no server: links, scripts, JSON and the speaker.
#include <iconv.h>
#include <math.h>
#include <stdio.h>

#include "cli/json.h"
#include "cli/script.h"
#include "cli/tone_meter.h"
#include "lib/address.h"
#include "lib/failure.h"
#include "proto/sound_codec.h"
#include "tests/support/check.h"

// ---- Links

TEST(links_lead_to_the_websocket) {
    static const struct {
        const char *link, *host, *path, *token;
        uint16_t port;
        bool secure;
    } cases[] = {
        {"http://127.0.0.1:8086/#token=abc", "127.0.0.1", "/ws", "abc", 8086, false},
        {" HTTPS://lab.example\n", "lab.example", "/ws", "", 443, true},
        {"http://lab.example/hall/#s=1&token=a-_b&x", "lab.example", "/hall/ws", "a-_b", 80, false},
        {"http://lab.example/a/b?lang=bg#mytoken=no", "lab.example", "/a/b/ws", "", 80, false},
        {"http://lab.example/hall/index.html", "lab.example", "/hall/ws", "", 80, false},
        {"http://lab.example/ws/", "lab.example", "/ws/ws", "", 80, false},
        {"wss://lab.example:444/hall/ws", "lab.example", "/hall/ws", "", 444, true},
        {"ws://[::1]:9", "::1", "/ws", "", 9, false},
        {"hall.example:8086#token=t", "hall.example", "/ws", "t", 8086, false},
        {"unix:/run/a b/socket#token=t", "/run/a b/socket", "/ws", "t", 0, false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        address to;
        error_info err;
        assert_ok(address_parse(&to, cases[i].link, &err), err);
        assert_string_equal(to.host, cases[i].host);
        assert_string_equal(to.path, cases[i].path);
        assert_string_equal(to.token, cases[i].token);
        assert_int_equal(to.port, cases[i].port);
        assert_int_equal(to.secure, cases[i].secure);
    }
}

TEST(bad_links_are_refused_without_being_quoted) {
    static const char *const links[] = {
        "",          "SECRET",      "ftp://a/#token=SECRET",  "http://",     "http://a:0",
        "http://a:", "http://a:-1", "http://a:65536",         "http://[::1", "http://u@a/",
        "unix:",     "http://a:8x", "http://a/\r\nX: SECRET",
    };
    address to;
    error_info err;
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        assert_false(address_parse(&to, links[i], &err));
        assert_int_equal(failure_status(&err), MASHZAL_BAD_LINK);
        assert_null(strstr(err.message, "SECRET"));
    }
    static const char *const starts[] = {"unix:/", "http://", "http://a/", "http://a/#token="};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        buffer link = {0};
        buffer_printf(&link, "%s%0300d", starts[i], 0);
        assert_false(address_parse(&to, buffer_text(&link), &err));
        assert_contains(err.message, "too long");
        buffer_free(&link);
    }
}

// ---- Scripts

/// All that was read, in one line for each step.
static buffer describe(bytes text) {
    script s = {0};
    error_info err;
    assert_ok(script_parse(&s, text, &err), err);
    buffer out = {0};
    for (size_t i = 0; i < script_length(&s); i++) {
        const arguments *a = &script_step(&s, i)->arguments;
        buffer_printf(&out, "%s", script_step(&s, i)->command->name);
        const char *texts[] = {a->keyword, a->id, a->file, a->text, a->slot, a->kind};
        for (size_t k = 0; k < COUNT_OF(texts); k++)
            if (*texts[k])
                buffer_printf(&out, " <%s>", texts[k]);
        for (size_t k = 0; k < a->list.count; k++)
            buffer_printf(&out, " [%s]", a->list.items[k]);
        if (a->has_address)
            buffer_printf(&out, " @%X", a->address);
        if (a->has_time || a->count)
            buffer_printf(&out, " %llu", (unsigned long long)a->microseconds + a->count);
        for (size_t k = 0; k < a->values.size; k++)
            buffer_printf(&out, " %02X", a->values.data[k]);
        buffer_add_u8(&out, '\n');
    }
    script_free(&s);
    return out;
}

TEST(steps_are_read_as_people_write_them) {
    static const char *const cases[][2] = {
        {"machine RK86 Font-RAM = on rom=\"a b.bin\"",
         "machine <rk86> [font-ram] [on] [rom] [a b.bin]"},
        {"set a= 1 b =2 c=x=y", "set [a] [1] [b] [2] [c] [x=y]"},
        {"\t LOAD\tGame.RK  Tape # why", "load <Game.RK> <tape>"},
        {"load a#1.bin AT 0x1f00", "load <at> <a#1.bin> @1F00"},
        {"type D0,F\\n", "type <D0,F\n>"},
        {"type PR#6", "type <PR#6>"},
        {"type \"a # \\\"b\\\" \\\\n \\q it's\\\\\"#why", "type <a # \"b\" \\n \\q it's\\>"},
        {"type “да нет”", "type <да нет>"},
        {"type \"“\"", "type <“>"},
        {"type\u00A0\"\"", "type"},
        {"press Ctrl+C", "press [Ctrl] [C]"},
        {"press Ctrl + Shift+ F1", "press [Ctrl] [Shift] [F1]"},
        {"press Shift++", "press [Shift] [+]"},
        {"wait 500ms#why", "wait 500000"},
        {"wait 1.1 S", "wait 1100000"},
        {"wait 0s", "wait 0"},
        {"expect --> WITHIN 2min", "expect <within> <-->> 120000000"},
        {"peek f800h 010", "peek @F800 10"},
        {"peek in CPU $10 2", "peek <in> <cpu> @10 2"},
        {"poke 0 3e 1 0xFF", "poke @0 3E 01 FF"},
        {"expect-memory 10 1 2 Within 1s", "expect-memory <within> @10 1000000 01 02"},
        {"expect-tone 440 hz tolerance 5%", "expect-tone <tolerance> 5"},
        {"break WRITE 100 2", "break <write> @100 2"},
        {"step 3", "step 3"},
        {"reset COLD", "reset <cold>"},
        {"blank a Big", "blank <a> <big>"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        buffer text = {0}, wanted = {0};
        buffer_printf(&text, "restore a\n%s", cases[i][0]);
        buffer_printf(&wanted, "restore <a>\n%s\n", cases[i][1]);
        buffer got = describe(buffer_bytes(&text));
        assert_string_equal(buffer_text(&got), buffer_text(&wanted));
        buffer_free(&text);
        buffer_free(&wanted);
        buffer_free(&got);
    }
}

static void assert_bad_script(bytes text, unsigned line, const char *phrase) {
    script s = {0};
    error_info err;
    assert_false(script_parse(&s, text, &err));
    assert_contains(err.message, phrase);
    assert_int_equal(s.bad_line, line);
    script_free(&s);
}

TEST(a_bad_step_is_named_with_its_line) {
    static const char *const cases[][2] = {
        {"jump 0", "\"jump\" is not a step"},
        {"list", "not a step"},
        {"wait", "TIME is missing (usage: wait TIME)"},
        {"wait 5", "\"5\" is not a time"},
        {"wait 1,5s", "not a time"},
        {"wait -1s", "not a time"},
        {"wait 1e3s", "not a time"},
        {"wait 99999999999999999999s", "too long"},
        {"type hello world", "put quotes around"},
        {"type \"open", "not closed"},
        {"expect A within", "TIME is missing"},
        {"expect \"\"", "empty"},
        {"peek 0G00 1", "not a hex number"},
        {"peek 0 1F", "not a decimal number"},
        {"peek 100000000 1", "not a hex number"},
        {"poke 0 100", "from 0 to FF"},
        {"poke 0", "BYTE... is missing"},
        {"reset hard", "\"hard\" is not expected"},
        {"expect-tone 0", "cannot be heard"},
        {"expect-memory 0 within 1s", "not a hex number"},
        {"set font-ram", "not NAME=VALUE"},
        {"press Ctrl+", "name is missing"},
        {"load \"\"", "name is empty"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        buffer text = {0};
        buffer_printf(&text, "# first\r\nmachine rk86\r\r\n%s\nhash\n", cases[i][0]);
        assert_bad_script(buffer_bytes(&text), 4, cases[i][1]);
        buffer_free(&text);
    }
    assert_bad_script(bytes_of_text("\ntext"), 2, "begin with `machine` or `restore`");
    assert_bad_script(bytes_of_text("# nothing\n"), 0, "no steps");
    assert_bad_script((bytes){0}, 0, "no steps");
    assert_bad_script((bytes){(const uint8_t *)"\xFF\xFEm\0a", 5}, 0, "UTF-16");
    assert_bad_script(bytes_of_text("machine rk86\ntype \xE4\xE0"), 0,
                      "ambiguous: line 2 has \"да\" in CP1251");
    assert_bad_script(bytes_of_text("machine rk86\ntype \"привет мир\xFF\""), 0,
                      "line 2 is not UTF-8");
}

TEST(every_unicode_encoding_reads_alike) {
    static const uint32_t text[] = U"\uFEFFmachine rk86\r\ntype \"ЁЖ\"\r\n\x1A";
    for (unsigned form = 0; form < 8; form++) {
        unsigned width = form & 1 ? 4 : 2;
        bool big_endian = form & 2, marked = form & 5;
        buffer wide = {0};
        for (const uint32_t *c = text + !marked; *c; c++)
            for (unsigned i = 0; i < width; i++)
                buffer_add_u8(&wide, *c >> 8 * (big_endian ? width - 1 - i : i));
        buffer got = describe(buffer_bytes(&wide));
        assert_string_equal(buffer_text(&got), "machine <rk86>\ntype <ЁЖ>\n");
        buffer_free(&wide);
        buffer_free(&got);
    }
    buffer got = describe(bytes_of_text("\uFEFFmachine rk86"));
    assert_string_equal(buffer_text(&got), "machine <rk86>\n");
    buffer_free(&got);
}

TEST(cyrillic_code_pages_are_told_apart) {
    static const char *const phrases[] = {"ПРИВЕТ", "Здравей, свят", "готово", "Ёлка и «Жук»",
                                          "ОШИБКА В СТРОКЕ 10"};
    static const char *const code_pages[] = {"CP1251", "KOI8-R", "CP866"};
    unsigned tried = 0;
    for (size_t i = 0; i < COUNT_OF(phrases) * COUNT_OF(code_pages); i++) {
        char clean[100], coded[100] = "", *from = clean, *to = coded;
        size_t left = snprintf(clean, sizeof clean, "machine rk86\r\ntype \"%s\"", phrases[i / 3]);
        iconv_t converter = iconv_open(code_pages[i % 3], "UTF-8");
        iconv(converter, &from, &left, &to, &(size_t){sizeof coded - 1});
        iconv_close(converter);
        if (left)
            continue; // Only CP1251 has angle quotes.
        buffer got = describe(bytes_of_text(coded)), wanted = describe(bytes_of_text(clean));
        assert_string_equal(buffer_text(&got), buffer_text(&wanted));
        buffer_free(&got);
        buffer_free(&wanted);
        tried++;
    }
    assert_int_equal(tried, 13);

    buffer got = describe(bytes_of_text("machine rk86 # \xE4\xE0"));
    assert_string_equal(buffer_text(&got), "machine <rk86>\n");
    buffer_free(&got);
}

TEST(mangled_scripts_are_read_or_refused) {
    static const char clean[] = "machine rk86 rom=\"a b\"\ntype \"А\\n\"\npress Ctrl+C\nwait 1 s\n"
                                "expect A within 1.5s\npoke in cpu 0 1 2\nload a at 0 tape\n";
    static const char spice[] = "\"\\#=+ \n\0\xD0.";
    uint64_t seed = 1;
    unsigned accepted = 0;
    for (int round = 0; round < 3000; round++) {
        uint8_t text[sizeof clean];
        memcpy(text, clean, sizeof text);
        for (int i = 0; i < 2; i++)
            text[random_below(&seed, sizeof text)] = spice[random_below(&seed, sizeof spice)];
        script s = {0};
        error_info err = {0};
        bool good = script_parse(&s, (bytes){text, random_below(&seed, sizeof text)}, &err);
        assert_true(good ? script_length(&s) > 0 : err.message[0] != 0);
        accepted += good;
        script_free(&s);
    }
    assert_in_range(accepted, 100, 2900);
}

// ---- JSON

/// `wanted` may leave out the last fields, as messages grow.
static void assert_json(const void *message, const char *wanted) {
    buffer out = {0};
    json_add_message(&out, message);
    assert_contains(buffer_text(&out), wanted);
    buffer_free(&out);
}

TEST(json_follows_the_descriptors) {
    assert_json(MASHZAL_MESSAGE(Error, error, .code = MASHZAL__ERROR_CODE__ERROR_CODE_NOT_FOUND,
                                .message = "\"Ж\\\n\x1B[2J\xC2\x9B\xFF"),
                "{\"code\":\"not_found\",\"message\":\"\\\"Ж\\\\\\n\\u001b[2J\\u009b\uFFFD\"}");
    assert_json(MASHZAL_MESSAGE(Welcome, welcome, .role = 99),
                "{\"role\":\"99\",\"session\":\"\",\"server_version\":\"\",\"limits\":null");
    assert_json(MASHZAL_MESSAGE(Press, press, .n_keys = 2, .keys = (char *[]){"A", "B"}),
                "{\"keys\":[\"A\",\"B\"],\"wait\":false,\"warn\":false}");
    assert_json(MASHZAL_MESSAGE(InputEvent, input_event, .value = -5,
                                .what_case = MASHZAL__INPUT_EVENT__WHAT_CONTROL),
                "{\"control\":\"stick_x\",\"down\":false,\"value\":-5}");
    assert_json(MASHZAL_MESSAGE(Tick, tick, .sound = {2, (uint8_t *)"\x01\xFE"}),
                "{\"stream\":0,\"picture\":\"\",\"sound\":\"01fe\"}");
    assert_json(MASHZAL_MESSAGE(Run, run, .microseconds = 5000000000, .every_frame = true),
                "{\"microseconds\":5000000000,\"until_text\":\"\",\"every_frame\":true");
}

// ---- The speaker

enum {
    TICK = 20000,
    SECOND = 1000000,
};

/// Adds a tick of a square wave whose level changes each time the clock is a multiple of `half`.
static void add_tick(mashzal_speaker *speaker, uint64_t start, unsigned half) {
    static sound_log log;
    sound_log_restart(&log, start, start / half % 2 * SOUND_BEEPER);
    for (uint64_t edge = start / half + 1; edge * half <= start + TICK; edge++)
        sound_log_add(&log, edge * half, edge % 2 * SOUND_BEEPER);
    buffer tick = {0};
    sound_encode(&log, TICK, (uint32_t)start, TICK, &tick);
    assert_int_equal(mashzal_speaker_add(speaker, (mashzal_bytes){tick.data, tick.size}), 0);
    buffer_free(&tick);
}

/// Makes the second of a square wave that follows one in which the DC has settled.
static float *play_square(unsigned rate, unsigned half) {
    mashzal_speaker *speaker = mashzal_speaker_new(rate);
    float *samples = test_calloc(2 * (size_t)rate, sizeof *samples), *next = samples;
    // The stream's clock wraps around on the way.
    uint64_t start = UINT32_MAX - 3 * SECOND / 2;
    for (unsigned i = 0; i < 2 * SECOND / TICK; i++) {
        add_tick(speaker, start + (uint64_t)i * TICK, half);
        size_t ready = mashzal_speaker_ready(speaker);
        mashzal_speaker_read(speaker, next, ready);
        next += ready;
    }
    assert_int_equal(next - samples, 2 * rate);
    mashzal_speaker_free(speaker);
    return memmove(samples, samples + rate, rate * sizeof *samples);
}

/// The mean power at a whole number of hertz in a second of samples.
static double power_at(const float *samples, unsigned rate, unsigned hertz) {
    double real = 0, imaginary = 0;
    for (uint64_t i = 0; i < rate; i++) {
        double angle = 2 * M_PI * (double)(i * hertz % rate) / rate;
        real += samples[i] * cos(angle);
        imaginary += samples[i] * sin(angle);
    }
    return 2 * (real * real + imaginary * imaginary) / rate / rate;
}

TEST(a_square_wave_has_its_pitch_and_no_aliases) {
    static const struct {
        unsigned rate, hertz;
    } cases[] = {{44100, 1000}, {44100, 5000}, {48000, 3125}, {22050, 625}, {8000, 2500}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        unsigned rate = cases[i].rate, hertz = cases[i].hertz;
        float *samples = play_square(rate, SECOND / 2 / hertz);
        double total = 0, harmonics = 0, mean = 0;
        for (unsigned k = 0; k < rate; k++) {
            total += (double)samples[k] * samples[k] / rate;
            mean += (double)samples[k] / rate;
        }
        for (unsigned harmonic = hertz; harmonic < rate / 2; harmonic += 2 * hertz)
            harmonics += power_at(samples, rate, harmonic);
        // A square wave's first harmonic is 2/pi of its swing.
        double amplitude = sqrt(2 * power_at(samples, rate, hertz));
        assert_float_equal(amplitude, 2 / M_PI * 0.75 * SOUND_BEEPER / SOUND_FULL, 0.005);
        assert_float_equal(mean, 0, 1e-5);
        double aliases = 10 * log10(fabs(total - harmonics) / total);
        print_message("%u Hz at %u: all else is at %.0f dB\n", hertz, rate, aliases);
        assert_true(aliases < -80);
        test_free(samples);
    }
}

TEST(a_tone_above_the_band_is_silent) {
    float *samples = play_square(44100, 17);
    for (unsigned i = 0; i < 44100; i++)
        assert_float_equal(samples[i], 0, 1e-4);
    test_free(samples);
}

static double loudest(mashzal_speaker *speaker, size_t count) {
    double most = 0;
    for (float sample; count--; most = fmax(most, fabsf(sample)))
        mashzal_speaker_read(speaker, &sample, 1);
    return most;
}

TEST(silence_between_ticks_lasts_its_time_and_a_late_tick_plays_whole) {
    mashzal_speaker *speaker = mashzal_speaker_new(10000);
    assert_true(loudest(speaker, 100) == 0);
    add_tick(speaker, 0, 500);
    add_tick(speaker, SECOND, 500);
    assert_int_equal(mashzal_speaker_ready(speaker), 10200);
    assert_true(loudest(speaker, 5000) > 0.2);
    assert_true(loudest(speaker, 5000) == 0);
    assert_true(loudest(speaker, 200) > 0.2);

    loudest(speaker, 5000);
    assert_int_equal(mashzal_speaker_ready(speaker), 0);
    add_tick(speaker, SECOND + TICK, 500);
    assert_int_equal(mashzal_speaker_ready(speaker), 200);
    mashzal_speaker_free(speaker);
}

/// The tone nearest to 440 Hz in pulses whose distances, in microseconds, go round `periods`.
static double measure(const unsigned *periods, size_t count) {
    enum {
        LENGTH = 10 * TICK,
    };
    static sound_log log;
    sound_log_restart(&log, 0, 0);
    for (uint64_t at = 0, i = 0; at < LENGTH - TICK; at += periods[i++ % count]) {
        sound_log_add(&log, at, SOUND_BEEPER);
        sound_log_add(&log, at + 50, 0);
    }
    buffer tick = {0};
    sound_encode(&log, LENGTH, UINT32_MAX - TICK, LENGTH, &tick);
    tone_meter meter = {.wanted = 440};
    assert_true(tone_meter_add(&meter, buffer_bytes(&tick)));
    buffer_free(&tick);
    return meter.nearest;
}

TEST(a_tone_is_steady_and_noise_or_a_seam_is_none) {
    assert_float_equal(measure((unsigned[]){1000}, 1), 1000, 0.1);
    assert_float_equal(measure((unsigned[]){900, 1100}, 2), 1000, 5);
    assert_float_equal(measure((unsigned[]){300, 4200, 2300}, 3), 0, 0);
    // 400 Hz and then 500 Hz, with a stretch that holds some of each.
    unsigned notes[80];
    for (size_t i = 0; i < COUNT_OF(notes); i++)
        notes[i] = i < 36 ? 2500 : 2000;
    assert_float_equal(measure(notes, COUNT_OF(notes)), 400, 0.1);
}

TEST(bad_streams_are_refused) {
    assert_null(mashzal_speaker_new(0));
    mashzal_speaker *speaker = mashzal_speaker_new(48000);
    // 100 microseconds, with one good change and one past the end.
    static const uint8_t late[] = {0, 0, 0, 0, 100, 0, 160, 20, 0xFE, 0x7F};
    assert_int_equal(mashzal_speaker_add(speaker, (mashzal_bytes){late, 3}), MASHZAL_BAD_MESSAGE);
    assert_int_equal(mashzal_speaker_add(speaker, (mashzal_bytes){late, sizeof late}),
                     MASHZAL_BAD_MESSAGE);
    assert_int_equal(mashzal_speaker_ready(speaker), 0);
    assert_true(loudest(speaker, 100) == 0);
    mashzal_speaker_free(speaker);

    mashzal_screen *screen = mashzal_screen_new();
    assert_int_equal(mashzal_screen_add(screen, (mashzal_bytes){late, 3}), MASHZAL_BAD_MESSAGE);
    assert_null(mashzal_screen_picture(screen));
    mashzal_screen_free(screen);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(links_lead_to_the_websocket),
        cmocka_unit_test(bad_links_are_refused_without_being_quoted),
        cmocka_unit_test(steps_are_read_as_people_write_them),
        cmocka_unit_test(a_bad_step_is_named_with_its_line),
        cmocka_unit_test(every_unicode_encoding_reads_alike),
        cmocka_unit_test(cyrillic_code_pages_are_told_apart),
        cmocka_unit_test(mangled_scripts_are_read_or_refused),
        cmocka_unit_test(json_follows_the_descriptors),
        cmocka_unit_test(a_square_wave_has_its_pitch_and_no_aliases),
        cmocka_unit_test(a_tone_above_the_band_is_silent),
        cmocka_unit_test(silence_between_ticks_lasts_its_time_and_a_late_tick_plays_whole),
        cmocka_unit_test(a_tone_is_steady_and_noise_or_a_seam_is_none),
        cmocka_unit_test(bad_streams_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
