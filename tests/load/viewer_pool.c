#include "load/viewer_pool.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "proto/sound_codec.h"

enum {
    DECODING_ONE_IN = 16,
    MOST_READY = 4096,
    LONGEST_WAIT_MILLISECONDS = 100,
};

typedef struct spectator {
    struct spectator *next;
    viewer_pool *viewer_pool;
    mashzal_client *client;
    mashzal_screen *screen; ///< Or NULL.
    bool has_heard;
    uint32_t stamp;  ///< The end of the last sound, on the stream's clock.
    double elapsed;  ///< `stamp` in seconds, without wrapping around.
    double quickest; ///< The least of arrival less `elapsed`.
} spectator;

struct viewer_pool {
    const test_server *server;
    spectator *spectators;
    size_t count;
    int epoll;
    pthread_t thread;
    atomic_bool stopping;
    pthread_mutex_t lock;
    viewer_stats tally;
};

static void time_sound(spectator *s, mashzal_bytes sound, viewer_stats *tally) {
    sound_decoder head;
    assert_true(sound_decoder_open(&head, (bytes){sound.data, sound.size}));
    uint32_t stamp = head.start + head.duration;
    s->elapsed += (uint32_t)(stamp - s->stamp) / 1e6;
    s->stamp = stamp;
    double journey = measure_now() - s->elapsed;
    s->quickest = s->has_heard ? fmin(s->quickest, journey) : journey;
    s->has_heard = true;
    delays_add(&tally->delays, journey - s->quickest);
    tally->late += journey - s->quickest > head.duration / 1e6;
}

static void on_update(void *context, const mashzal_update *update) {
    spectator *s = context;
    if (update->kind != MASHZAL_UPDATE_TICK)
        return;
    if (s->screen && update->picture.size)
        assert_int_equal(mashzal_screen_add(s->screen, update->picture), MASHZAL_OK);
    viewer_pool *c = s->viewer_pool;
    pthread_mutex_lock(&c->lock);
    c->tally.ticks++;
    c->tally.bytes += update->message.size;
    if (update->sound.size)
        time_sound(s, update->sound, &c->tally);
    pthread_mutex_unlock(&c->lock);
}

static void take_updates(void *source) {
    spectator *s = source;
    mashzal_status status = mashzal_poll(s->client, 0);
    if (status != MASHZAL_PENDING)
        assert_done(s->client, status);
}

void viewer_pool_read_ready(int epoll, void (*take)(void *source)) {
    struct epoll_event ready[MOST_READY];
    measure_sleep(0.001);
    int count = epoll_wait(epoll, ready, MOST_READY, LONGEST_WAIT_MILLISECONDS);
    for (int i = 0; i < count; i++)
        take(ready[i].data.ptr);
}

static void *keep_reading(void *context) {
    viewer_pool *c = context;
    while (!c->stopping)
        viewer_pool_read_ready(c->epoll, take_updates);
    return NULL;
}

viewer_pool *viewer_pool_start(const test_server *server) {
    viewer_pool *c = must_allocate(1, sizeof *c);
    c->server = server;
    c->epoll = epoll_create1(EPOLL_CLOEXEC);
    pthread_mutex_init(&c->lock, NULL);
    assert_int_equal(pthread_create(&c->thread, NULL, keep_reading, c), 0);
    return c;
}

void viewer_pool_add(viewer_pool *c, const char *token) {
    spectator *s = must_allocate(1, sizeof *s);
    *s = (spectator){.next = c->spectators, .viewer_pool = c, .client = mashzal_new()};
    c->spectators = s;
    if (c->count++ % DECODING_ONE_IN == 0)
        s->screen = mashzal_screen_new();
    mashzal_set_patience(s->client, TEST_TIMEOUT_MS);
    mashzal_listen(s->client, on_update, s);
    assert_done(s->client, mashzal_connect(s->client, c->server->link, token));
    assert_done(s->client, mashzal_attach(s->client, NULL, &(uint32_t){0}));
    take_updates(s);
    struct epoll_event wanted = {.events = EPOLLIN, .data.ptr = s};
    assert_int_equal(epoll_ctl(c->epoll, EPOLL_CTL_ADD, mashzal_descriptor(s->client), &wanted), 0);
}

void viewer_pool_take_stats(viewer_pool *c, viewer_stats *out) {
    pthread_mutex_lock(&c->lock);
    *out = c->tally;
    c->tally = (viewer_stats){0};
    pthread_mutex_unlock(&c->lock);
}

void viewer_pool_stop(viewer_pool *c) {
    c->stopping = true;
    pthread_join(c->thread, NULL);
    for (spectator *s = c->spectators, *next; s; s = next) {
        next = s->next;
        mashzal_free(s->client);
        mashzal_screen_free(s->screen);
        free(s);
    }
    close(c->epoll);
    pthread_mutex_destroy(&c->lock);
    free(c);
}
