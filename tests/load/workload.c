#include "load/workload.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"

enum {
    LARGEST_FILE = 64 << 20,
};

static const char *snapshots;

void workload_use_snapshots(const char *folder) {
    snapshots = folder;
}

static buffer contents_of(const char *path) {
    buffer contents = {0};
    error_info err;
    assert_ok(file_read(path, LARGEST_FILE, &contents, &err), err);
    return contents;
}

static void let_run(mashzal_client *admin, const char *session, uint64_t seconds) {
    assert_done(admin, mashzal_run(admin, session, seconds * SECOND, NULL));
}

static short_text boot(mashzal_client *admin, const char *id) {
    short_text made;
    assert_done(admin, mashzal_create(admin, id, MASHZAL_PAUSED, made.text));
    let_run(admin, made.text, 3);
    return made;
}

static short_text start_demo(mashzal_client *admin, const char *id) {
    short_text made = boot(admin, id);
    buffer listing = contents_of(formatted(TESTS_SOURCE_DIR "/load/demos/%s.bas", id));
    assert_done(admin, mashzal_load(admin, made.text, "demo.bas", listing.data, listing.size));
    assert_done(admin, mashzal_type(admin, made.text, "RUN\n"));
    let_run(admin, made.text, 3);
    buffer_free(&listing);
    return made;
}

static short_text open_snapshot(mashzal_client *admin, const char *id) {
    buffer file = contents_of(formatted("%s/%s.snap", snapshots, id));
    short_text made = short_text_of(CALL(admin, "", CreateSession, create_session, .paused = true,
                                         .snapshot = FILE_OF(id, buffer_bytes(&file)))
                                        ->created->session->id);
    buffer_free(&file);
    return made;
}

workload *workload_open(const char *options) {
    workload *s = must_allocate(1, sizeof *s);
    s->server = test_server_start(formatted("--limit sessions=0 %s", options));
    s->viewer_pool = viewer_pool_start(s->server);
    mashzal_client *admin = s->server->admin;
    const Mashzal__MachineList *all =
        CALL(admin, "", DescribeMachines, describe_machines)->machines;
    s->machine_count = LESSER(all->n_machines, MAX_MACHINES);
    for (size_t i = 0; i < s->machine_count; i++)
        s->fork_sources[i].machine = short_text_of(all->machines[i]->id);
    for (struct fork_source *at = s->fork_sources; at < s->fork_sources + s->machine_count; at++) {
        at->prompt = boot(admin, at->machine.text);
        at->demo = (snapshots ? open_snapshot : start_demo)(admin, at->machine.text);
    }
    return s;
}

void workload_close(workload *s) {
    viewer_pool_stop(s->viewer_pool);
    test_server_stop(s->server);
    free(s);
}

bool workload_add(workload *s, const char *source) {
    Mashzal__Reply *reply;
    mashzal_client *admin = s->server->admin;
    // Within the limit on the rate of requests.
    measure_sleep(0.005);
    mashzal_status status =
        mashzal_call(admin, MASHZAL_REQUEST(source, Fork, fork, .count = 1), &reply);
    if (status == MASHZAL_AT_CAPACITY)
        return false;
    assert_done(admin, status);
    viewer_pool_add(s->viewer_pool, reply->forked->sessions[0]->owner_token);
    mashzal_reply_free(reply);
    s->session_count++;
    return true;
}

bool workload_fill(workload *s, size_t count) {
    while (s->session_count < count) {
        const struct fork_source *next = &s->fork_sources[s->session_count % s->machine_count];
        bool moving = s->session_count / s->machine_count % 2 == 0;
        if (!workload_add(s, moving ? next->demo.text : next->prompt.text))
            return false;
    }
    return true;
}

typedef struct counters {
    double frames, late_frames, daemon_cpu, own_cpu, time;
} counters;

static counters read_counters(const test_server *server) {
    return (counters){measure_metric(server, "mashzal_frames_total"),
                      measure_metric(server, "mashzal_late_frames_total"),
                      measure_cpu(server->daemon.pid), measure_cpu(getpid()), measure_now()};
}

workload_report workload_measure(workload *s, double seconds) {
    viewer_stats tally;
    counters before = read_counters(s->server);
    viewer_pool_take_stats(s->viewer_pool, &tally);
    measure_sleep(seconds);
    viewer_pool_take_stats(s->viewer_pool, &tally);
    counters after = read_counters(s->server);
    double span = after.time - before.time;
    return (workload_report){
        .on_time = 1 - (after.late_frames - before.late_frames) / (after.frames - before.frames),
        .arrived_on_time = 1 - (double)tally.late / (double)tally.delays.total,
        .p99_milliseconds = delays_milliseconds(&tally.delays, 0.99),
        .ticks_a_second = (double)tally.ticks / span,
        .bytes_a_second = (double)tally.bytes / span,
        .daemon_cores = (after.daemon_cpu - before.daemon_cpu) / span,
        .own_cores = (after.own_cpu - before.own_cpu) / span,
        .mebibytes = measure_resident_kibibytes(s->server->daemon.pid) / 1024,
    };
}

bool workload_kept_time(const workload_report *r) {
    return r->on_time >= 0.99 && r->arrived_on_time >= 0.99;
}

void workload_print_head(const char *first_column) {
    printf("%10s %10s %10s %7s %8s %8s %7s %7s %10s\n", first_column, "on time %", "arrived %",
           "p99 ms", "ticks/s", "KiB/s", "cores", "MiB", "own cores");
}

void workload_print(size_t first_column, const workload_report *r) {
    printf("%10zu %10.2f %10.2f %7.1f %8.0f %8.0f %7.3f %7.1f %10.2f\n", first_column,
           100 * r->on_time, 100 * r->arrived_on_time, r->p99_milliseconds, r->ticks_a_second,
           r->bytes_a_second / 1024, r->daemon_cores, r->mebibytes, r->own_cores);
}
