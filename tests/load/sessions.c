// How many live sessions a server carries, and what it does past that.
#include "load/bad_clients.h"
#include "load/commands.h"

enum {
    CEILING_START = 500,
    CEILING_STEP = 100,
    REFUSALS_WHEN_FULL = 10,
};

static stage_report grow(stage *s, size_t count) {
    assert_true(stage_fill(s, count));
    return load_observe(s, count);
}

bool load_sessions(size_t count) {
    stage *s = stage_open("");
    stage_print_head("sessions");
    stage_report tenth = grow(s, count / 10), whole = grow(s, count);
    stage_close(s);
    bool met = measure_judge(stage_kept_time(&whole), "99%% of frames on time");
    return load_grew_linearly(&tenth, &whole) && met;
}

bool load_ceiling(size_t most) {
    stage *s = stage_open("");
    stage_print_head("sessions");
    size_t carried = 0;
    for (size_t count = LESSER(CEILING_START, most); count <= most; count += CEILING_STEP) {
        stage_report report = grow(s, count);
        if (!stage_kept_time(&report))
            break;
        carried = count;
    }
    stage_close(s);
    return measure_judge(carried > 0, "%zu sessions keep 99%% of their frames on time", carried);
}

bool load_full(size_t most) {
    stage *s = stage_open("--limit load-percent=80");
    size_t refusals = 0;
    while (!stage_fill(s, most) && ++refusals < REFUSALS_WHEN_FULL)
        measure_sleep(0.5);
    printf("%s\n", mashzal_error(s->hall->admin));
    stage_print_head("sessions");
    stage_report alone = load_observe(s, s->session_count);
    pests *scripts = pests_start(s, PEST_SCRIPTS);
    stage_report beside = load_observe(s, s->session_count);
    pests_stop(scripts, stdout);
    stage_close(s);
    return measure_judge(refusals && stage_kept_time(&alone) && stage_kept_time(&beside),
                         "a full server refuses, and keeps time alone and beside scripts");
}
