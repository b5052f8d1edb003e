// usage: store_crash_test [ROUNDS]
// Kills the daemon at random moments while it is written to. All that it acknowledged must be there
// after each restart, and all input but that of the last 2 seconds.
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "store/helpers.h"

enum {
    FACTS = 24,
    COUNTER = 0x4000, ///< In the guest's memory.
    MOST_LOST_MILLISECONDS = 2000,
    BRIEF_MILLISECONDS = 400,
    LONG_ROUND_EVERY = 5, ///< These outlast the input that may be lost.
    LARGEST_MEDIUM = 200000,
};

typedef enum fact_kind {
    MEDIUM,
    SNAPSHOT,
    FORK,
    INVITATION,
    FACT_KINDS
} fact_kind;

/// Something that the daemon was asked to keep, and perhaps later to delete.
typedef struct fact {
    enum {
        UNSURE,
        KEPT,
        DELETED
    } standing;
    fact_kind kind;
    short_text id, token;
    uint32_t number; ///< A medium's seed, or the counter in a snapshot or a fork.
} fact;

typedef struct ledger {
    test_server *server;
    uint64_t seed;
    fact facts[FACTS];
    short_text loaded,
        played;     ///< A paused session that gets loads, and a running one that gets input.
    uint32_t loads; ///< Acknowledged. Each sets the counter to its number.
    uint32_t first_input;
    buffer input_times; ///< When each input from that one on was acknowledged.
    uint64_t killed_at, most_lost;
    unsigned writes;
} ledger;

static unsigned rounds = 10;

static uint64_t milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/// NULL if the daemon died first. The reply is valid until the next call.
static const Mashzal__Reply *attempt(ledger *l, const Mashzal__Request *request) {
    static Mashzal__Reply *reply;
    mashzal_reply_free(reply);
    mashzal_status status = mashzal_call(l->server->admin, request, &reply);
    if (status != MASHZAL_DISCONNECTED)
        assert_done(l->server->admin, status);
    l->writes += !status;
    return reply;
}
#define ATTEMPT(l, ...) attempt(l, MASHZAL_REQUEST(__VA_ARGS__))

static buffer medium_of(const fact *f) {
    return random_bytes(f->number % LARGEST_MEDIUM + 1, f->number);
}

static bool keep(ledger *l, fact *f) {
    const Mashzal__Reply *reply;
    *f = (fact){.kind = random_below(&l->seed, FACT_KINDS), .number = l->loads};
    if (f->kind == MEDIUM) {
        f->number = random_next(&l->seed);
        buffer file = medium_of(f);
        reply = ATTEMPT(l, "", KeepMedium, keep_medium, .file = FILE_OF("noise", file));
        buffer_free(&file);
    } else if (f->kind == SNAPSHOT) {
        reply = ATTEMPT(l, l->loaded.text, KeepSnapshot, keep_snapshot);
    } else if (f->kind == FORK) {
        reply = ATTEMPT(l, l->loaded.text, Fork, fork, .count = 1, .paused = true);
    } else {
        reply = ATTEMPT(l, l->loaded.text, Invite, invite, .role = MASHZAL__ROLE__ROLE_PLAYER);
    }
    if (!reply)
        return false;
    f->standing = KEPT;
    f->id = short_text_of(f->kind == FORK         ? reply->forked->sessions[0]->session->id
                          : f->kind == INVITATION ? reply->invitation->id
                                                  : reply->item->id);
    if (f->kind == FORK || f->kind == INVITATION)
        f->token = short_text_of(f->kind == FORK ? reply->forked->sessions[0]->owner_token
                                                 : reply->invitation->token);
    return true;
}

static bool delete (ledger *l, fact *f) {
    bool done = f->kind == FORK ? ATTEMPT(l, f->id.text, CloseSession, close_session)
                : f->kind == INVITATION
                    ? ATTEMPT(l, l->loaded.text, Revoke, revoke, .invitation = f->id.text)
                    : ATTEMPT(l, "", DeleteItem, delete_item, .item = f->id.text);
    f->standing = done ? DELETED : UNSURE;
    return done;
}

static bool load_counter(ledger *l) {
    uint32_t next = l->loads + 1;
    Mashzal__File *file = FILE_OF("count.bin", ((bytes){(uint8_t *)&next, sizeof next}));
    bool done = ATTEMPT(l, l->loaded.text, Load, load, .n_files = 1, .files = &file,
                        .raw_case = MASHZAL__LOAD__RAW_ADDRESS, .address = COUNTER, .wait = true);
    l->loads += done;
    return done;
}

static bool give_input(ledger *l) {
    uint32_t next = l->first_input + l->input_times.size / sizeof(uint64_t);
    if (!ATTEMPT(l, l->played.text, WriteMemory, write_memory, .address = COUNTER,
                 .values = {sizeof next, (uint8_t *)&next}))
        return false;
    buffer_add(&l->input_times, &(uint64_t){milliseconds()}, sizeof(uint64_t));
    return true;
}

static void write_until_killed(ledger *l, unsigned duration) {
    process killer = process_start("sleep %u.%03u; kill -9 %d", duration / 1000, duration % 1000,
                                   (int)l->server->daemon.pid);
    for (bool alive = true; alive && give_input(l);) {
        fact *f = &l->facts[random_below(&l->seed, FACTS)];
        alive = !random_below(&l->seed, 4) ? load_counter(l)
                : f->standing == KEPT      ? delete (l, f)
                                           : keep(l, f);
        // A long round rests between writes, but for its last part.
        if (milliseconds() < l->killed_at - BRIEF_MILLISECONDS)
            poll(NULL, 0, 20);
    }
    l->killed_at = milliseconds();
    assert_int_equal(process_finish(&killer, NULL), 0);
    kill_server(l->server);
}

static uint32_t counter_of(const ledger *l, const char *session) {
    uint32_t counter;
    assert_done(l->server->admin, mashzal_read_memory(l->server->admin, session, COUNTER,
                                                      (uint8_t *)&counter, sizeof counter));
    return counter;
}

static void check_fact(const ledger *l, fact *f) {
    mashzal_client *admin = l->server->admin;
    if (*f->token.text) {
        mashzal_client *guest = mashzal_new();
        mashzal_set_patience(guest, TEST_TIMEOUT_MS);
        assert_status(guest, mashzal_connect(guest, l->server->link, f->token.text),
                      f->standing == KEPT ? MASHZAL_OK : MASHZAL_UNAUTHENTICATED);
        mashzal_free(guest);
        if (f->kind == FORK && f->standing == KEPT)
            assert_int_equal(counter_of(l, f->id.text), f->number);
    } else if (f->standing == DELETED) {
        REFUSED(MASHZAL_NOT_FOUND, "", admin, "", FetchItem, fetch_item, .item = f->id.text);
    } else if (f->kind == MEDIUM) {
        buffer file = medium_of(f);
        assert_reply_file(CALL(admin, "", FetchItem, fetch_item, .item = f->id.text), &file);
        buffer_free(&file);
    } else {
        short_text s =
            created_session_id(CALL(admin, "", CreateSession, create_session, .item = f->id.text,
                                    .paused = true, .transient = true));
        assert_int_equal(counter_of(l, s.text), f->number);
    }
}

static void check_all(ledger *l) {
    for (fact *f = l->facts; f < l->facts + FACTS; f++)
        if (f->standing != UNSURE)
            check_fact(l, f);
    // What was under way at the end may have been stored as well.
    uint32_t loads = counter_of(l, l->loaded.text), input = counter_of(l, l->played.text);
    assert_in_range(loads, l->loads, l->loads + 1);
    l->loads = loads;
    size_t given = l->input_times.size / sizeof(uint64_t), kept = input + 1 - l->first_input;
    assert_in_range(kept, 0, given + 1);
    uint64_t lost = kept < given ? l->killed_at - ((uint64_t *)l->input_times.data)[kept] : 0;
    assert_in_range(lost, 0, MOST_LOST_MILLISECONDS);
    l->most_lost = GREATER(l->most_lost, lost);
    l->first_input = input + 1;
    l->input_times.size = 0;
}

static test_server *start(void) {
    return start_on_folder("data", "--limit session-items=0 --limit invitations=0 "
                                   "--limit wrong-tokens-per-minute=0");
}

TEST(nothing_acknowledged_is_lost) {
    static ledger l = {.seed = 6, .first_input = 1};
    l.server = start();
    l.loaded = test_boot_session(l.server->admin);
    l.played = test_boot_session(l.server->admin);
    CALL(l.server->admin, l.played.text, SetPaused, set_paused, .paused = false);
    test_server_stop(l.server);
    l.server = start();
    for (unsigned round = 1; round <= rounds; round++) {
        unsigned duration = round % LONG_ROUND_EVERY
                                ? random_below(&l.seed, BRIEF_MILLISECONDS)
                                : MOST_LOST_MILLISECONDS + 100 + random_below(&l.seed, 1000);
        l.killed_at = milliseconds() + duration;
        write_until_killed(&l, duration);
        l.server = start();
        check_all(&l);
    }
    printf("%u rounds, %u writes acknowledged, at most %u ms of input lost\n", rounds, l.writes,
           (unsigned)l.most_lost);
    assert_true(l.loads > 0);
    test_server_stop(l.server);
    buffer_free(&l.input_times);
}

int main(int argc, char **argv) {
    if (argc > 1)
        rounds = strtoul(argv[1], NULL, 10);
    const struct CMUnitTest tests[] = {cmocka_unit_test(nothing_acknowledged_is_lost)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
