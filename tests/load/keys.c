// The delay from sending a key to receiving the frame that shows it. The guest's own share, the
// whole frames that it needs beyond the one that is under way, is counted on a paused machine.
#include <stdlib.h>

#include "load/commands.h"

enum {
    PROBES = 20,
    KEYS_EACH = 100,
    ALLOWANCE_MILLISECONDS = 3,
};

// clang-format off
static const uint8_t echo[] = {
    0x21, 0x01, 0xC0, //       LXI H,0C001H
    0x36, 0x80,       //       MVI M,80H    ; put the cursor
    0x2B,             //       DCX H
    0x36, 0x7F,       //       MVI M,7FH    ; off the screen
    0x36, 0x3F,       //       MVI M,3FH
    0xAF,             //       XRA A
    0x32, 0x00, 0x80, //       STA 8000H    ; scan all columns
    0x3A, 0x01, 0x80, // LOOK: LDA 8001H
    0xE6, 0x7F,       //       ANI 7FH
    0x32, 0x00, 0x7C, //       STA 7C00H    ; in the middle of the screen
    0xC3, 0x0E, 0x00, //       JMP LOOK
};
// clang-format on

typedef struct probe {
    mashzal_client *client;
    short_text session;
    pthread_t thread;
    unsigned seed;
    bool shown;
    double delays[KEYS_EACH];
} probe;

static void on_update(void *context, const mashzal_update *update) {
    ((probe *)context)->shown |= update->picture.size > 0;
}

static void *keep_pressing(void *context) {
    probe *p = context;
    for (size_t i = 0; i < KEYS_EACH; i++) {
        // Long enough for the guest to have seen the last key, and at any phase of the frame.
        measure_sleep(0.25 + 0.04 * rand_r(&p->seed) / RAND_MAX);
        while (mashzal_poll(p->client, 0) == MASHZAL_OK)
            continue;
        p->shown = false;
        double sent = measure_now();
        assert_done(p->client, mashzal_key(p->client, p->session.text, "A", i % 2 == 0));
        while (!p->shown)
            assert_done(p->client, mashzal_poll(p->client, TEST_TIMEOUT_MS));
        p->delays[i] = measure_now() - sent;
    }
    return NULL;
}

static unsigned count_own_frames(probe *p, double period) {
    unsigned frames = 0;
    assert_done(p->client, mashzal_key(p->client, p->session.text, "A", true));
    for (p->shown = false; !p->shown; frames++)
        CALL(p->client, p->session.text, Run, run, .microseconds = (uint64_t)(1e6 * period + 0.5),
             .every_frame = true);
    assert_done(p->client, mashzal_key(p->client, p->session.text, "A", false));
    return frames - 1;
}

static void prepare(probe *p, test_server *server) {
    p->client = test_server_connect(server, server->token);
    p->session = test_boot_session(p->client);
    test_start_code(p->client, p->session.text, (bytes){echo, sizeof echo});
    mashzal_listen(p->client, on_update, p);
    CALL(p->client, p->session.text, Attach, attach);
    // This ends with a frame, as each step in real time does.
    CALL(p->client, p->session.text, Run, run, .microseconds = SECOND);
    uint64_t frame = CALL(p->client, p->session.text, GetTimeline, get_timeline)->timeline->frame;
    CALL(p->client, p->session.text, Seek, seek, .frame = frame - 1);
}

bool load_keys(size_t sessions) {
    workload *s = workload_open("");
    assert_true(workload_fill(s, sessions));
    static probe probes[PROBES];
    for (unsigned i = 0; i < PROBES; i++) {
        probes[i].seed = i;
        prepare(&probes[i], s->server);
    }
    const char *first = probes->session.text;
    double period =
        1 / CALL(s->server->admin, first, GetTimeline, get_timeline)->timeline->frame_rate;
    double own = period * count_own_frames(probes, period);
    for (probe *p = probes; p < probes + PROBES; p++) {
        CALL(p->client, p->session.text, Branch, branch);
        CALL(p->client, p->session.text, SetPaused, set_paused, .paused = false);
    }
    measure_sleep(SETTLING_SECONDS);
    for (probe *p = probes; p < probes + PROBES; p++)
        assert_int_equal(pthread_create(&p->thread, NULL, keep_pressing, p), 0);
    static delays all;
    for (probe *p = probes; p < probes + PROBES; p++) {
        pthread_join(p->thread, NULL);
        for (size_t i = 0; i < KEYS_EACH; i++)
            delays_add(&all, p->delays[i] - own);
    }
    workload_close(s);
    double p99 = delays_milliseconds(&all, 0.99);
    printf("%d keys among %zu sessions, less the guest's own %.1f ms:\n", PROBES * KEYS_EACH,
           sessions, 1e3 * own);
    return measure_report_target(p99 < 1e3 * period + ALLOWANCE_MILLISECONDS,
                                 "least %.1f ms, median %.1f, p99 %.1f, most %.1f; a frame is %.1f",
                                 delays_milliseconds(&all, 1e-9), delays_milliseconds(&all, 0.5),
                                 p99, delays_milliseconds(&all, 1), 1e3 * period);
}
