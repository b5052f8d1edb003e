#include "server/rpc/time_calls.h"

#include "server/rpc/call.h"
#include "server/session/participant.h"
#include "server/util/phrase_fields.h"

enum {
    SPEED_LEAST = 10,
    SPEED_MOST = 1000,
    MICROSECONDS = 1000000,
    MOST_READING_RUNS = 16, ///< Each reads the screen after every frame.
};

static bool set_paused(call *c, runner *r, error_info *err) {
    (void)err;
    runner_state(r)->paused = c->request->set_paused->paused;
    runner_debugger(r)->stopped &= runner_state(r)->paused;
    return true;
}

static bool set_speed(call *c, runner *r, error_info *err) {
    uint32_t percent = c->request->set_speed->percent;
    if (percent != SPEED_UNLIMITED && (percent < SPEED_LEAST || percent > SPEED_MOST))
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "the speed is from %d to %d per cent, or 0 for no limit, not %u",
                           SPEED_LEAST, SPEED_MOST, percent);
    runner_state(r)->speed_percent = percent;
    return true;
}

typedef struct running {
    bool counted; ///< Among its participant's runs that want every frame.
    uint64_t start_cycles, start_frames;
    uint16_t destination;
} running;

static bool begin_run(call *c, error_info *err) {
    const Mashzal__Run *run = c->request->run;
    if (run->microseconds > (uint64_t)c->limits->run_seconds * MICROSECONDS)
        return error_raise(err, ERROR_TOO_LARGE, "a run of %.12g seconds is over the limit of %u",
                           (double)run->microseconds / MICROSECONDS, c->limits->run_seconds);
    if (strlen(run->until_text) > c->limits->text_bytes)
        return error_raise(err, ERROR_TOO_LARGE,
                           "the text to wait for is over the limit of %u bytes",
                           c->limits->text_bytes);
    if (!run->every_frame)
        return true;
    participant *part = participant_find(call_client(c), call_session(c));
    if (!part || !part->attached)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "attach before asking for every frame");
    part->every_frame++;
    ((running *)c->scratch)->counted = true;
    participant_resume(part);
    return true;
}

static void end_run(call *c) {
    participant *part = ((running *)c->scratch)->counted && call_session(c)
                            ? participant_find(call_client(c), call_session(c))
                            : NULL;
    if (part && part->every_frame) {
        part->every_frame--;
        participant_resume(part);
    }
}

/// value * multiplier / divisor, rounded to the nearest, without overflow.
static uint64_t scale(uint64_t value, uint64_t multiplier, uint64_t divisor) {
    return value / divisor * multiplier + (value % divisor * multiplier + divisor / 2) / divisor;
}

static bool run_is_over(job *j, runner *r) {
    call *c = call_of(j);
    machine *m = runner_machine(r);
    const running *run = c->scratch;
    const char *wanted = c->request->run->until_text;
    bool stopped = runner_debugger(r)->stopped,
         must_end = stopped || runner_cycles(r) >= j->deadline;
    if (!*wanted && !must_end)
        return false;
    buffer screen = {0};
    if (*wanted)
        machine_read_text(m, &screen);
    Mashzal__Ran ran = MASHZAL__RAN__INIT;
    ran.text = (char *)buffer_text(&screen);
    bool arrived = stopped && j->destination && *j->destination == processor_position(m).pc;
    ran.found = arrived || (*wanted && machine_text_shows(ran.text, wanted));
    arena memory = {0};
    SET_PHRASE(&memory, &ran, stop_reason, arrived ? "" : debugger_reason(runner_debugger(r), m));
    ran.microseconds = scale(runner_cycles(r) - run->start_cycles, MICROSECONDS, m->clock_hz);
    ran.frames = runner_frames(r) - run->start_frames;
    if (ran.found || must_end)
        CALL_REPLY(c, RAN, ran, &ran);
    buffer_free(&screen);
    arena_free(&memory);
    return ran.found || must_end;
}

static bool start_running(call *c, runner *r, error_info *err) {
    const machine *m = runner_machine(r);
    running *run = c->scratch;
    if (*c->request->run->until_text && runner_waiting_jobs(r) >= MOST_READING_RUNS)
        return error_raise(err, ERROR_AT_CAPACITY,
                           "%d requests are waiting on this machine; let one end first",
                           MOST_READING_RUNS);
    if (c->request->run->until_case == MASHZAL__RUN__UNTIL_UNTIL_ADDRESS) {
        if (!machine_check_address(c->request->run->until_address, err))
            return false;
        if (runner_destination(r))
            return error_raise(err, ERROR_AT_CAPACITY,
                               "another run is waiting for an address; let it end first");
        run->destination = c->request->run->until_address;
        c->job.destination = &run->destination;
    }
    runner_debugger(r)->stopped = false;
    run->start_cycles = runner_cycles(r);
    run->start_frames = runner_frames(r);
    c->job.deadline =
        runner_cycles(r) + scale(c->request->run->microseconds, m->clock_hz, MICROSECONDS);
    c->job.every_frame = c->request->run->every_frame;
    c->job.is_over = run_is_over;
    return true;
}

const rpc_method time_methods[] = {
    RPC(SET_PAUSED, ROLE_OWNER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = set_paused),
    RPC(SET_SPEED, ROLE_OWNER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = set_speed),
    RPC(RUN, ROLE_OWNER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = begin_run, .work = start_running, .finally = end_run,
        .scratch_bytes = sizeof(running)),
    RPC_END,
};
