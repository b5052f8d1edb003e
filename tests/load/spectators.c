// Many viewers of one session, beside a plain loop that sends as much to as many sockets.
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "load/commands.h"

enum {
    LARGEST_MESSAGE = 64 << 10,
    WEBSOCKET_HEAD = 4,
};

/// Changes a line of text and sounds a note in every frame.
// clang-format off
static const uint8_t ticker[] = {
    0x21, 0x00, 0x7C, // LINE: LXI H,7C00H
    0x1C,             //       INR E
    0x7D,             // CELL: MOV A,L
    0x83,             //       ADD E
    0xE6, 0x3F,       //       ANI 3FH
    0x77,             //       MOV M,A
    0xF3,             //       DI           ; INTE drives the speaker
    0x2C,             //       INR L
    0x7D,             //       MOV A,L
    0xFE, 0x20,       //       CPI 20H
    0xDA, 0x04, 0x00, //       JC CELL
    0xFB,             //       EI
    0x3D,             // REST: DCR A
    0xC2, 0x12, 0x00, //       JNZ REST
    0xC3, 0x00, 0x00, //       JMP LINE
};
// clang-format on

typedef struct plain_readers {
    int epoll;
    atomic_bool stopping;
} plain_readers;

static void discard(void *source) {
    static char ignored[LARGEST_MESSAGE];
    assert_true(read(((peer *)source)->socket, ignored, sizeof ignored) > 0);
}

static void *keep_discarding(void *context) {
    plain_readers *readers = context;
    while (!readers->stopping)
        viewer_pool_read_ready(readers->epoll, discard);
    return NULL;
}

static double own_cpu(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double time_sending(const int *sockets, size_t count, size_t size, double rate) {
    static const char message[LARGEST_MESSAGE];
    size_t rounds = (size_t)(WATCHED_SECONDS * rate);
    double began = own_cpu(), start = measure_now();
    for (size_t round = 0; round < rounds; round++) {
        measure_sleep(start + (double)round / rate - measure_now());
        for (size_t i = 0; i < count; i++)
            assert_int_equal(send(sockets[i], message, size, 0), size);
    }
    return 1e6 * (own_cpu() - began) / (double)(rounds * count);
}

/// Microseconds of CPU for each message, with `rate` of them a second to each socket.
static double plain_cost(size_t count, size_t size, double rate) {
    plain_readers readers = {.epoll = epoll_create1(EPOLL_CLOEXEC)};
    uint16_t port;
    int listener = peer_listen(&port), *near = must_allocate(count, sizeof *near);
    peer *far = must_allocate(count, sizeof *far);
    for (size_t i = 0; i < count; i++) {
        far[i] = peer_connect(port, 0);
        near[i] = accept(listener, NULL, NULL);
        struct epoll_event wanted = {.events = EPOLLIN, .data.ptr = &far[i]};
        assert_int_equal(epoll_ctl(readers.epoll, EPOLL_CTL_ADD, far[i].socket, &wanted), 0);
    }
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, keep_discarding, &readers), 0);
    double cost = time_sending(near, count, LESSER(size, LARGEST_MESSAGE), rate);
    readers.stopping = true;
    pthread_join(thread, NULL);
    for (size_t i = 0; i < count; i++) {
        close(near[i]);
        peer_close(&far[i]);
    }
    close(listener);
    close(readers.epoll);
    free(near);
    free(far);
    return cost;
}

static workload_report gather(workload *s, const char *token, size_t there, size_t count) {
    for (; there < count; there++)
        viewer_pool_add(s->viewer_pool, token);
    return load_observe(s, count);
}

bool load_spectators(size_t count) {
    workload *s = workload_open("");
    mashzal_client *admin = s->server->admin;
    short_text shown = test_boot_session(admin);
    test_start_code(admin, shown.text, (bytes){ticker, sizeof ticker});
    CALL(admin, shown.text, SetPaused, set_paused, .paused = false);
    double rate = CALL(admin, shown.text, GetTimeline, get_timeline)->timeline->frame_rate;
    short_text token = test_invite(admin, shown.text, MASHZAL__ROLE__ROLE_SPECTATOR);
    workload_print_head("viewers");
    workload_report tenth = gather(s, token.text, 0, count / 10);
    workload_report whole = gather(s, token.text, count / 10, count);
    workload_close(s);

    double each = whole.ticks_a_second / (double)count;
    size_t size = (size_t)(whole.bytes_a_second / whole.ticks_a_second) + WEBSOCKET_HEAD;
    double ours = 1e6 * whole.daemon_cores / whole.ticks_a_second;
    double plain = plain_cost(count, size, rate);
    bool met = measure_report_target(each >= 0.995 * rate,
                                     "%.2f of %.2f frames a second reach each viewer", each, rate);
    met &= measure_report_target(whole.daemon_cores <= 0.6, "%.0f%% of a core",
                                 100 * whole.daemon_cores);
    met &= measure_report_target(ours <= 1.3 * plain,
                                 "%.2f us a message of %zu bytes, %.2f times the %.2f of send()",
                                 ours, size, ours / plain, plain);
    return load_grew_linearly(&tenth, &whole) && met;
}
