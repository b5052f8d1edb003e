// The time that a takeover takes with the default settings, and the costs that
// docs/operator/cluster.md gives.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "cluster/test_cluster.h"

enum {
    SESSIONS = 200,
    PROMISED_SECONDS = 15,
};

static double seconds_on(clockid_t clock) {
    struct timespec now;
    assert_int_equal(clock_gettime(clock, &now), 0);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double cpu_of(const process *p) {
    clockid_t clock;
    assert_int_equal(clock_getcpuclockid(p->pid, &clock), 0);
    return seconds_on(clock);
}

/// Makes a session, and `count - 1` forks of it. The caller frees the list.
static short_text *populate(mashzal_client *admin, size_t count, bool paused) {
    short_text *ids = must_allocate(count, sizeof *ids);
    ids[0] = test_cluster_boot(admin);
    const Mashzal__Forked *forked =
        CALL(admin, ids[0].text, Fork, fork, .count = count - 1, .paused = paused)->forked;
    for (size_t i = 1; i < count; i++)
        ids[i] = short_text_of(forked->sessions[i - 1]->session->id);
    CALL(admin, ids[0].text, SetPaused, set_paused, .paused = paused);
    return ids;
}

static void time_takeover(bool killed) {
    broker nats = broker_start("");
    test_server *nodes[3] = {node_start(&nats, "")};
    short_text *ids = populate(nodes[0]->admin, SESSIONS, false);
    nodes[1] = node_start(&nats, "");
    nodes[2] = node_start(&nats, "");
    nodes_await(nodes, 3);
    double start = seconds_on(CLOCK_MONOTONIC);
    (killed ? node_kill : test_server_stop)(nodes[0]);
    for (size_t i = 0; i < SESSIONS; i++)
        CALL_RETRYING(nodes[1 + i % 2]->admin, ids[i].text, HashState, hash_state);
    double taken = seconds_on(CLOCK_MONOTONIC) - start;
    print_message("%s: all %d sessions answer after %.2f s, %u and %u on the other nodes\n",
                  killed ? "kill -9" : "drain", SESSIONS, taken, node_sessions(nodes[1]),
                  node_sessions(nodes[2]));
    assert_true(taken < PROMISED_SECONDS);
    free(ids);
    test_server_stop(nodes[1]);
    test_server_stop(nodes[2]);
    broker_kill(&nats);
}

TEST(sessions_are_taken_over_within_15_seconds) {
    time_takeover(true);
    time_takeover(false);
}

typedef struct bench {
    broker nats;
    uint16_t monitor;
    test_server *owner, *gateway;
    double last[6];
} bench;

static double nats_count(const bench *r, const char *name) {
    process p = process_start("curl -s --noproxy '*' http://127.0.0.1:%u/varz | "
                              "sed -n 's/^  \"%s\": //p'",
                              r->monitor, name);
    short_text line;
    process_read_line(&p, line.text, sizeof line.text);
    process_finish(&p, NULL);
    return strtod(line.text, NULL);
}

/// Prints what each of `count` things has cost since the last call. With 0 it only starts.
static void take_costs(bench *r, const char *what, unsigned count) {
    double now[] = {nats_count(r, "in_msgs"),        nats_count(r, "in_bytes"),
                    1e6 * cpu_of(&r->owner->daemon), 1e6 * cpu_of(&r->gateway->daemon),
                    1e6 * cpu_of(&r->nats.server),   1e6 * seconds_on(CLOCK_MONOTONIC)};
    for (size_t i = 0; i < COUNT_OF(now); i++)
        r->last[i] = count ? (now[i] - r->last[i]) / count : 0;
    if (count)
        print_message("%s: %.2f messages and %.0f bytes to NATS; CPU %.0f us at the owner, %.0f at "
                      "the other node, %.0f in NATS; %.0f us on the clock\n",
                      what, r->last[0], r->last[1], r->last[2], r->last[3], r->last[4], r->last[5]);
    memcpy(r->last, now, sizeof now);
}

static void make_calls(bench *r, mashzal_client *client, const char *id, size_t at_once,
                       const char *what) {
    enum {
        CALLS = 3000,
    };
    uint32_t calls[CALLS];
    take_costs(r, "", 0);
    for (size_t i = 0; i < CALLS + at_once - 1; i++) {
        if (i < CALLS)
            assert_done(client, mashzal_start(client, MASHZAL_REQUEST(id, GetSession, get_session),
                                              &calls[i]));
        if (i + 1 >= at_once)
            assert_done(client,
                        mashzal_finish(client, calls[i + 1 - at_once], TEST_TIMEOUT_MS, NULL));
    }
    take_costs(r, what, CALLS);
}

static void wait_and_read(mashzal_client *client, double seconds) {
    for (double end = seconds_on(CLOCK_MONOTONIC) + seconds; seconds_on(CLOCK_MONOTONIC) < end;)
        mashzal_poll(client, 100);
}

TEST(the_costs_of_sessions_calls_and_streams) {
    enum {
        MINUTE = 62, ///< A session stores one Recording in that time.
        WATCHED = 20,
    };
    bench r = {.monitor = test_free_port()};
    r.nats = broker_start(formatted("-m %u", r.monitor));
    r.owner = node_start(&r.nats, LONG_LEASE);
    short_text *ids = populate(r.owner->admin, SESSIONS, true);
    r.gateway = node_start(&r.nats, LONG_LEASE);
    mashzal_client *near = r.owner->admin, *far = r.gateway->admin;
    make_calls(&r, near, ids[0].text, 1, "a local call");
    make_calls(&r, far, ids[0].text, 1, "a forwarded call");
    make_calls(&r, far, ids[0].text, 100, "a forwarded call, 100 at once");

    for (size_t watched_afar = 0; watched_afar < 2; watched_afar++) {
        mashzal_client *client = watched_afar ? far : near;
        for (size_t i = 0; i < WATCHED; i++) {
            test_cluster_make_noise(client, ids[i].text);
            CALL(client, ids[i].text, Attach, attach);
        }
        take_costs(&r, "", 0);
        wait_and_read(client, 5);
        take_costs(&r, watched_afar ? "a frame of noise, relayed" : "a frame of noise, local",
                   WATCHED * 50 * 5);
        for (size_t i = 0; i < WATCHED; i++) {
            CALL(client, ids[i].text, Detach, detach);
            CALL(client, ids[i].text, Reset, reset, .cold = true);
        }
    }

    for (size_t i = 0; i < SESSIONS; i++)
        CALL(far, ids[i].text, SetPaused, set_paused, .paused = false);
    take_costs(&r, "", 0);
    for (int i = 0; i < MINUTE; i++)
        wait_and_read(i % 2 ? near : far, 1);
    take_costs(&r, "a second of a live session", SESSIONS * MINUTE);
    free(ids);
    test_server_stop(r.gateway);
    test_server_stop(r.owner);
    broker_kill(&r.nats);
}

TEST(the_cost_of_knowing_other_nodes_sessions) {
    enum {
        THOUSANDS = 5,
    };
    broker nats = broker_start("");
    test_server *owner = node_start(&nats, LONG_LEASE " --limit sessions=0");
    double empty = node_metric(owner, "process_resident_memory_bytes");
    for (int i = 0; i < THOUSANDS; i++)
        free(populate(owner->admin, 1000, true));
    double start = seconds_on(CLOCK_MONOTONIC);
    test_server *late = node_start(&nats, LONG_LEASE);
    double joined = seconds_on(CLOCK_MONOTONIC) - start;
    wait_and_read(late->admin, 1);
    double bytes_each =
        (node_metric(late, "process_resident_memory_bytes") - empty) / THOUSANDS / 1000;
    double cpu = cpu_of(&late->daemon);
    wait_and_read(late->admin, 10);
    print_message(
        "%d000 sessions elsewhere: joining takes %.2f s; %.0f bytes each; %.2f %% of a core\n",
        THOUSANDS, joined, bytes_each, 10 * (cpu_of(&late->daemon) - cpu));
    assert_int_equal(CALL(late->admin, "", ListSessions, list_sessions)->sessions->n_sessions,
                     THOUSANDS * 1000);
    test_server_stop(late);
    test_server_stop(owner);
    broker_kill(&nats);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sessions_are_taken_over_within_15_seconds),
        cmocka_unit_test(the_costs_of_sessions_calls_and_streams),
        cmocka_unit_test(the_cost_of_knowing_other_nodes_sessions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
