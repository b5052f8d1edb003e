#include <inttypes.h>
#include <math.h>

#include "cli/actions.h"
#include "cli/files.h"
#include "cli/image_diff.h"
#include "cli/output.h"
#include "cli/text_match.h"
#include "cli/tone_meter.h"
#include "lib/registers.h"
#include "proto/wire.h"

enum {
    // In microseconds.
    AT_ONCE = 0,
    USUAL_TIME = 10000000,
    BETWEEN_LOOKS = 20000,

    USUAL_TOLERANCE = 2, ///< Per cent.
    QUOTED_BYTES = 16,
};

static uint64_t time_allowed(const arguments *a, uint64_t usual) {
    return a->has_time ? a->microseconds : usual;
}

/// Says how the latest Run ended, after the job's error.
static bool gave_up(job *j, const char *stop_reason, uint64_t time) {
    if (*stop_reason)
        return job_unmet(j, "%s before the machine stopped: %s", j->error.phrase, stop_reason);
    return time ? job_unmet(j, "%s within %gs", j->error.phrase, (double)time / 1e6) : false;
}

// ---- Expectations that the server waits for

bool act_expect(job *j, const arguments *a) {
    uint64_t time = time_allowed(a, USUAL_TIME);
    return JOB_CALL(j, RAN, Run, run, .microseconds = time, .until_text = a->text) &&
           (j->reply->ran->found || job_unmet(j, "\"%s\" did not appear", a->text) ||
            gave_up(j, j->reply->ran->stop_reason, time));
}

bool act_expect_not(job *j, const arguments *a) {
    return JOB_CALL(j, RAN, Run, run, .microseconds = time_allowed(a, AT_ONCE),
                    .until_text = a->text) &&
           (!j->reply->ran->found || job_unmet(j, "\"%s\" appeared", a->text));
}

bool act_expect_address(job *j, const arguments *a) {
    uint32_t number;
    bool is_named = a->address_text &&
                    !(arguments_parse_hex(a->address_text, UINT32_MAX, &number, &(error_info){0}) &&
                      number == a->address);
    uint64_t time = time_allowed(a, USUAL_TIME);
    return JOB_CALL(j, RAN, Run, run, .microseconds = time,
                    .until_case = MASHZAL__RUN__UNTIL_UNTIL_ADDRESS, .until_address = a->address) &&
           (j->reply->ran->found ||
            (is_named ? job_unmet(j, "%s was not reached", a->address_text)
                      : job_unmet(j, "%04" PRIX32 " was not reached", a->address)) ||
            gave_up(j, j->reply->ran->stop_reason, time));
}

bool act_expect_break(job *j, const arguments *a) {
    uint64_t time = time_allowed(a, USUAL_TIME);
    if (!JOB_CALL(j, RAN, Run, run, .microseconds = time))
        return false;
    j->reply->ran->found = *j->reply->ran->stop_reason != 0;
    return j->reply->ran->found || job_unmet(j, "no breakpoint was hit") || gave_up(j, "", time);
}

// ---- Expectations that the client polls, between short runs

/// A test that fails with job_unmet while it is worth trying again.
typedef bool condition(job *j, const arguments *a, void *context);

typedef struct polling {
    condition *condition;
    void *context;
    uint64_t default_time;
    bool needs_sound; ///< Asks the server for a tick in every frame.
} polling;

static bool is_unmet(const job *j) {
    return failure_status(&j->error) == MASHZAL_PENDING;
}

static bool poll_until(job *j, const arguments *a, polling v) {
    uint64_t time = time_allowed(a, v.default_time);
    error_info stop = {0};
    for (uint64_t left = time; !v.condition(j, a, v.context);) {
        if (!is_unmet(j))
            return false;
        if (!left && time && v.default_time == AT_ONCE)
            return job_unmet(j, "%s, even after %gs", j->error.phrase, (double)time / 1e6);
        if (!left || *stop.message)
            return gave_up(j, stop.message, time);
        uint64_t slice = LESSER(left, BETWEEN_LOOKS);
        left -= slice;
        if (!JOB_CALL(j, RAN, Run, run, .microseconds = slice, .every_frame = v.needs_sound))
            return false;
        error_set(&stop, ERROR_NONE, "%s", j->reply->ran->stop_reason);
    }
    return true;
}

static bool check_memory(job *j, const arguments *a, UNUSED void *context) {
    if (!JOB_CALL(j, MEMORY, ReadMemory, read_memory, .space = a->id, .address = a->address,
                  .count = a->values.size))
        return false;
    bytes got = wire_bytes(j->reply->memory);
    if (got.size != a->values.size)
        return failure_raise(&j->error, MASHZAL_BAD_MESSAGE, "the server's reply is incomplete");
    size_t same = 0;
    while (same < got.size && got.data[same] == a->values.data[same])
        same++;
    if (same == got.size)
        return true;
    size_t quoted = LESSER(got.size - same, QUOTED_BYTES);
    buffer found = {0}, wanted = {0};
    output_add_hex(&found, (bytes){got.data + same, quoted});
    output_add_hex(&wanted, (bytes){a->values.data + same, quoted});
    failure_set(&j->error, MASHZAL_PENDING, "memory at %04zX holds %s, not %s", a->address + same,
                buffer_text(&found), buffer_text(&wanted));
    buffer_free(&found);
    buffer_free(&wanted);
    return false;
}

bool act_expect_memory(job *j, const arguments *a) {
    return poll_until(j, a, (polling){.condition = check_memory, .default_time = AT_ONCE});
}

static bool check_register(job *j, const arguments *a, UNUSED void *context) {
    register_reading r;
    if (!JOB_CALL(j, CPU, ReadCpu, read_cpu) ||
        !registers_find(j->reply->cpu, a->id, &r, &j->error))
        return false;
    if ((uint64_t)a->value >> r.bits)
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT, "%" PRIX32 " does not fit in %s",
                           a->value, r.name);
    int digits = registers_digits(r.bits);
    return r.value == a->value || job_unmet(j, "%s is %0*" PRIX32 ", not %0*" PRIX32, r.name,
                                            digits, r.value, digits, a->value);
}

bool act_expect_register(job *j, const arguments *a) {
    return poll_until(j, a, (polling){.condition = check_register, .default_time = AT_ONCE});
}

static bool check_line(job *j, const arguments *a, UNUSED void *context) {
    return act_text(j, a) && (text_has_line(j->reply->text, a->text) ||
                              job_unmet(j, "the line \"%s\" did not appear", a->text));
}

bool act_expect_line(job *j, const arguments *a) {
    return poll_until(j, a, (polling){.condition = check_line, .default_time = USUAL_TIME});
}

static bool check_match(job *j, const arguments *a, UNUSED void *context) {
    bool matches = false;
    return act_text(j, a) && text_match(j->reply->text, a->text, &matches, &j->error) &&
           (matches || job_unmet(j, "nothing matched \"%s\"", a->text));
}

bool act_expect_match(job *j, const arguments *a) {
    return poll_until(j, a, (polling){.condition = check_match, .default_time = USUAL_TIME});
}

static bool check_printer(job *j, const arguments *a, UNUSED void *context) {
    if (!JOB_CALL(j, SESSION, GetSession, get_session))
        return false;
    const Mashzal__Session *s = j->reply->session;
    size_t slot = 0;
    while (slot < s->n_slots && strcmp(s->slots[slot]->name, "printer") != 0)
        slot++;
    if (slot == s->n_slots)
        return error_raise(&j->error, ERROR_UNSUPPORTED, "%s has no printer", s->machine);
    if (!s->slots[slot]->exportable)
        return job_unmet(j, "nothing was printed");
    if (!JOB_CALL(j, FILE, ExportMedia, export_media, .slot = "printer", .format = "txt"))
        return false;
    bytes paper = wire_bytes(j->reply->file->contents);
    return (paper.size && memmem(paper.data, paper.size, a->text, strlen(a->text))) ||
           job_unmet(j, "\"%s\" was not printed", a->text);
}

bool act_expect_printer(job *j, const arguments *a) {
    return poll_until(j, a, (polling){.condition = check_printer, .default_time = USUAL_TIME});
}

// ---- Sound

static void on_sound(void *meter, const mashzal_update *update) {
    if (update->kind == MASHZAL_UPDATE_TICK && update->sound.size)
        tone_meter_add(meter, (bytes){update->sound.data, update->sound.size});
}

static bool check_tone(job *j, const arguments *a, void *meter) {
    const tone_meter *m = meter;
    double tolerance = m->wanted * (a->has_count ? a->count : USUAL_TOLERANCE) / 100;
    if (!m->nearest)
        return job_unmet(j, "there was no steady tone");
    return fabs(m->nearest - m->wanted) <= tolerance ||
           job_unmet(j, "the nearest tone was %.0f Hz; there was none of %.0f Hz", m->nearest,
                     m->wanted);
}

bool act_expect_tone(job *j, const arguments *a) {
    tone_meter meter = {.wanted = a->value};
    if (!JOB_CALL(j, SESSION, Attach, attach))
        return false;
    mashzal_listen(j->client, on_sound, &meter);
    bool heard = poll_until(j, a, (polling){check_tone, &meter, USUAL_TIME, .needs_sound = true});
    mashzal_listen(j->client, NULL, NULL);
    return JOB_CALL(j, NOTHING, Detach, detach) && heard;
}

// ---- The picture

typedef struct reference {
    bytes png;
    buffer *difference;
} reference;

static bool check_screen(job *j, const arguments *a, void *context) {
    const reference *r = context;
    image_diff l;
    if (!JOB_CALL(j, FILE, Screenshot, screenshot))
        return false;
    if (!image_diff_compare(&l, wire_bytes(j->reply->file->contents), r->png, r->difference,
                            &j->error)) {
        error_prefix(&j->error, a->file);
        return false;
    }
    if (l.width != l.wanted_width || l.height != l.wanted_height)
        return job_unmet(j, "the screen is %ux%u, not %ux%u like %s", l.width, l.height,
                         l.wanted_width, l.wanted_height, a->file);
    return !l.differing ||
           job_unmet(j, "the screen differs from %s in %zu pixels", a->file, l.differing);
}

static bool compare_screen(job *j, const arguments *a) {
    Mashzal__File *file = job_read_file(j, a->file);
    if (!file)
        return false;
    reference r = {.png = wire_bytes(file->contents)};
    bool same = poll_until(j, a, (polling){check_screen, &r, AT_ONCE, .needs_sound = false});
    if (!same && is_unmet(j) && !j->options->update) {
        error_info cause = j->error;
        r.difference = &j->difference;
        check_screen(j, a, &r);
        j->error = cause;
    }
    job_free_file(file);
    return same;
}

bool act_expect_screen(job *j, const arguments *a) {
    if (compare_screen(j, a))
        return true;
    bool missing = j->error.code == ERROR_NOT_FOUND;
    if (!j->options->update)
        return missing && error_raise(&j->error, ERROR_NOT_FOUND,
                                      "%s; `mashzal run --update` makes it", j->error.phrase);
    if (!missing && !is_unmet(j))
        return false;
    // A picture that is new or has changed is taken when the time is up.
    buffer path = job_resolve(j, a->file);
    files_make_folders(buffer_text(&path));
    bool good = (!missing || !a->microseconds || act_wait(j, a)) && act_screenshot(j, a);
    if (good)
        output_line(j->notes, "%s %s", missing ? "created" : "updated", buffer_text(&path));
    buffer_free(&path);
    return good;
}
