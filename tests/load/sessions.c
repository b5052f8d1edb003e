// How many live sessions a server carries, and what it does past that.
#include "load/bad_clients.h"
#include "load/commands.h"

enum {
    CEILING_START = 500,
    CEILING_STEP = 100,
    REFUSALS_WHEN_FULL = 10,
};

static workload_report grow(workload *s, size_t count) {
    assert_true(workload_fill(s, count));
    return load_observe(s, count);
}

bool load_sessions(size_t count) {
    workload *s = workload_open("");
    workload_print_head("sessions");
    workload_report tenth = grow(s, count / 10), whole = grow(s, count);
    workload_close(s);
    bool met = measure_report_target(workload_kept_time(&whole), "99%% of frames on time");
    return load_grew_linearly(&tenth, &whole) && met;
}

bool load_ceiling(size_t most) {
    workload *s = workload_open("");
    workload_print_head("sessions");
    size_t carried = 0;
    for (size_t count = LESSER(CEILING_START, most); count <= most; count += CEILING_STEP) {
        workload_report report = grow(s, count);
        if (!workload_kept_time(&report))
            break;
        carried = count;
    }
    workload_close(s);
    return measure_report_target(carried > 0, "%zu sessions keep 99%% of their frames on time",
                                 carried);
}

bool load_full(size_t most) {
    workload *s = workload_open("--limit load-percent=80");
    size_t refusals = 0;
    while (!workload_fill(s, most) && ++refusals < REFUSALS_WHEN_FULL)
        measure_sleep(0.5);
    printf("%s\n", mashzal_error(s->server->admin));
    workload_print_head("sessions");
    workload_report alone = load_observe(s, s->session_count);
    bad_clients *scripts = bad_clients_start(s, BAD_CLIENT_SCRIPTS);
    workload_report beside = load_observe(s, s->session_count);
    bad_clients_stop(scripts, stdout);
    workload_close(s);
    return measure_report_target(refusals && workload_kept_time(&alone) &&
                                     workload_kept_time(&beside),
                                 "a full server refuses, and keeps time alone and beside scripts");
}
