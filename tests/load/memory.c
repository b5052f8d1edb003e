// How much the daemon's resident memory grows for each further session.
#include <stdlib.h>

#include "load/commands.h"

enum {
    FIRST_SESSIONS = 8, ///< These bring in what all sessions share.
    SLEEPING_ROUNDS = 5,
};

static const double most_asleep = 10e3;

static double most_live(const char *id) {
    return strcmp(id, "orion-pro") == 0 ? 1.5e6 : 1e6;
}

/// Bytes, without what the sessions keep for rewinding.
static double resident(const workload *s) {
    mashzal_client *admin = s->server->admin;
    Mashzal__Reply *listed;
    assert_done(admin,
                mashzal_call(admin, MASHZAL_REQUEST("", ListSessions, list_sessions), &listed));
    double size = 1024 * measure_resident_kibibytes(s->server->daemon.pid);
    for (size_t i = 0; i < listed->sessions->n_sessions; i++) {
        const char *id = listed->sessions->sessions[i]->id;
        size -= (double)CALL(admin, id, GetTimeline, get_timeline)->timeline->memory_bytes;
    }
    mashzal_reply_free(listed);
    return size;
}

static double add_live(workload *s, const struct fork_source *moving, size_t count) {
    while (count--)
        assert_true(workload_add(s, moving->demo.text));
    measure_sleep(2 * SETTLING_SECONDS);
    return resident(s);
}

static bool all_asleep(const workload *s) {
    const Mashzal__SessionList *all =
        CALL(s->server->admin, "", ListSessions, list_sessions)->sessions;
    size_t asleep = 0;
    for (size_t i = 0; i < all->n_sessions; i++)
        asleep += all->sessions[i]->asleep;
    return asleep == all->n_sessions;
}

static double add_sleeping(const workload *s, size_t count) {
    for (size_t i = 0; i < s->machine_count; i++)
        CALL(s->server->admin, s->fork_sources[i].demo.text, Fork, fork,
             .count = count / s->machine_count);
    do
        measure_sleep(SETTLING_SECONDS);
    while (!all_asleep(s));
    return 1024 * measure_resident_kibibytes(s->server->daemon.pid);
}

bool load_memory(size_t count) {
    bool met = true;
    for (size_t i = 0, machines = 1; i < machines; i++) {
        workload *s = workload_open(NO_RATE_LIMITS);
        machines = s->machine_count;
        const struct fork_source *moving = &s->fork_sources[i];
        double before = add_live(s, moving, FIRST_SESSIONS);
        double each = (add_live(s, moving, count) - before) / (double)count;
        met &= measure_report_target(each <= most_live(moving->machine.text),
                                     "%.0f KB for a live %s with its viewer", each / 1e3,
                                     moving->machine.text);
        workload_close(s);
    }
    workload *s = workload_open("--limit idle-seconds=1");
    count -= count % s->machine_count;
    double before = add_sleeping(s, count), after = before;
    for (int round = 0; round < SLEEPING_ROUNDS; round++)
        after = add_sleeping(s, count);
    workload_close(s);
    double each = (after - before) / (double)(SLEEPING_ROUNDS * count);
    return measure_report_target(each < most_asleep,
                                 "%.1f KB for a sleeping session; %.1f MB with %zu", each / 1e3,
                                 after / 1e6, (SLEEPING_ROUNDS + 1) * count) &&
           met;
}
