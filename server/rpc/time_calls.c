// Pause, speed, and letting guest time pass.
#include "server/rpc/call.h"

enum {
    SPEED_LEAST = 10,
    SPEED_MOST = 1000,
    MICROSECONDS = 1000000,
};

bool call_set_paused(call *c, runner *r, error_info *err) {
    (void)err;
    r->paused = c->request->set_paused->paused;
    return true;
}

bool call_set_speed(call *c, runner *r, error_info *err) {
    uint32_t percent = c->request->set_speed->percent;
    if (percent != SPEED_UNLIMITED && (percent < SPEED_LEAST || percent > SPEED_MOST))
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "the speed is from %d to %d per cent, or 0 for no limit, not %u",
                           SPEED_LEAST, SPEED_MOST, percent);
    r->speed_percent = percent;
    return true;
}

bool call_begin_run(call *c, error_info *err) {
    const Mashzal__Run *run = c->request->run;
    if (run->microseconds > (uint64_t)c->limits->run_seconds * MICROSECONDS)
        return error_raise(err, ERROR_TOO_LARGE, "a run of %.6g seconds is over the limit of %u",
                           (double)run->microseconds / MICROSECONDS, c->limits->run_seconds);
    if (strlen(run->until_text) > c->limits->text_bytes)
        return error_raise(err, ERROR_TOO_LARGE,
                           "the text to wait for is over the limit of %u bytes",
                           c->limits->text_bytes);
    if (!run->every_frame)
        return true;
    seat *st = seat_find(c->client, c->session);
    if (!st || !st->attached)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "attach before asking for every frame");
    st->every_frame++;
    seat_resume(st);
    return true;
}

void call_end_run(call *c) {
    seat *st = c->request->run->every_frame ? seat_find(c->client, c->session) : NULL;
    if (st && st->every_frame) {
        st->every_frame--;
        seat_resume(st);
    }
}

/// value * multiplier / divisor, rounded to the nearest, without overflow.
static uint64_t scale(uint64_t value, uint64_t multiplier, uint64_t divisor) {
    return value / divisor * multiplier + (value % divisor * multiplier + divisor / 2) / divisor;
}

static bool run_is_over(job *j, runner *r) {
    call *c = call_of(j);
    const machine *m = r->machine;
    const char *wanted = c->request->run->until_text;
    bool time_is_up = m->now >= j->deadline;
    if (!*wanted && !time_is_up)
        return false;
    buffer screen = {0};
    if (*wanted)
        machine_read_text(m, &screen);
    Mashzal__Ran ran = MASHZAL__RAN__INIT;
    ran.text = (char *)buffer_text(&screen);
    ran.found = *wanted && machine_text_shows(ran.text, wanted);
    ran.microseconds = scale(m->now - c->start_cycle, MICROSECONDS, m->clock_hz);
    ran.frames = m->frames - c->start_frame;
    if (ran.found || time_is_up)
        CALL_REPLY(c, RAN, ran, &ran);
    buffer_free(&screen);
    return ran.found || time_is_up;
}

bool call_run(call *c, runner *r, error_info *err) {
    (void)err;
    const machine *m = r->machine;
    c->start_cycle = m->now;
    c->start_frame = m->frames;
    c->job.deadline = m->now + scale(c->request->run->microseconds, m->clock_hz, MICROSECONDS);
    c->job.every_frame = c->request->run->every_frame;
    c->job.is_over = run_is_over;
    return true;
}
