#include "load/hostile_users.h"

#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "load/costly_files.h"
#include "load/costly_requests.h"
#include "load/measure.h"
#include "proto/wire.h"
#include "tests/fuzz/requests.h"

enum {
    PUPIL_CONNECTIONS = 5,
    VISITORS = 5,
    LARGEST_DISK_MEBIBYTES = 32,
    SMALL_BYTES = 32 << 10, ///< It fits into memory, and into a visitor's message.
    VISITOR_MESSAGE_BYTES = 63 << 10,
    /// Past this a reply is not waited for, so that long calls pile up.
    PATIENCE_MILLISECONDS = 100,
    OWN_ID =
        1, ///< For what is not among the costly requests. Theirs are the index plus this and 1.
};

typedef struct request_set {
    costly_requests requests;
    atomic_size_t next;
    atomic_uint *successes; ///< For each request.
} request_set;

typedef struct user {
    hostile_users *all;
    request_set *set;
    pthread_t thread;
    const char *token; ///< NULL for a visitor.
    short_text headers, session;
    bool lacks_trial;
    peer link;
} user;

struct hostile_users {
    uint16_t port;
    short_text pupil_token, pupil_session, published;
    request_set pupil, visitors;
    user users[PUPIL_CONNECTIONS + VISITORS];
    atomic_bool stopping;
};

static void send_own(user *u, Mashzal__Request *request) {
    request->id = OWN_ID;
    peer_send(&u->link, request);
}

static void connect_anew(user *u) {
    u->link = peer_connect(u->all->port, 0);
    peer_upgrade(&u->link, u->headers.text);
    send_own(u, MASHZAL_REQUEST("", Hello, hello, .token = (char *)u->token, .visitor = !u->token));
    u->lacks_trial = !u->token;
}

/// Returns its id if it is a reply.
static uint32_t take_message(user *u, const Mashzal__ServerMessage *m) {
    if (m->body_case != MASHZAL__SERVER_MESSAGE__BODY_REPLY)
        return 0;
    const Mashzal__Reply *reply = m->reply;
    if (reply->result_case == MASHZAL__REPLY__RESULT_CREATED && !u->token)
        u->session = short_text_of(reply->created->session->id);
    if (reply->result_case == MASHZAL__REPLY__RESULT_ERROR &&
        strstr(reply->error->message, u->session.text))
        u->lacks_trial = !u->token;
    if (reply->result_case != MASHZAL__REPLY__RESULT_ERROR && reply->id > OWN_ID)
        u->set->successes[reply->id - OWN_ID - 1]++;
    return reply->id;
}

/// False if the connection has ended.
static bool await_reply(user *u, uint32_t id, unsigned milliseconds) {
    double end = measure_now() + milliseconds / 1e3;
    for (uint32_t seen = 0; seen != id && measure_now() < end;) {
        if (poll(&(struct pollfd){.fd = u->link.socket, .events = POLLIN}, 1, 10) < 1)
            continue;
        peer_kind kind = peer_receive(&u->link);
        if (kind == PEER_CLOSE || kind >= PEER_ENDED)
            return false;
        Mashzal__ServerMessage *m =
            kind == PEER_BINARY ? mashzal__server_message__unpack(NULL, u->link.received.size,
                                                                  u->link.received.data)
                                : NULL;
        seen = m ? take_message(u, m) : 0;
        mashzal__server_message__free_unpacked(m, NULL);
    }
    return true;
}

static bool start_trial(user *u) {
    send_own(u, MASHZAL_REQUEST(u->all->published.text, TrySession, try_session));
    bool alive = await_reply(u, OWN_ID, TEST_TIMEOUT_MS);
    u->lacks_trial = false;
    return alive;
}

static bool send_next(user *u) {
    size_t index = u->set->next++ % u->set->requests.count;
    const costly_request *next = &u->set->requests.items[index];
    Mashzal__Request head = MASHZAL__REQUEST__INIT;
    head.id = OWN_ID + 1 + index;
    head.session =
        !u->token && next->least < ROLE_PLAYER ? u->all->published.text : u->session.text;
    buffer packed = {0};
    wire_pack(&head.base, &packed);
    bool alive = peer_send_frame(&u->link, PEER_BINARY, false, buffer_bytes(&packed)) &&
                 peer_send_frame(&u->link, PEER_MORE, true, buffer_bytes(&next->packed)) &&
                 await_reply(u, head.id, PATIENCE_MILLISECONDS);
    buffer_free(&packed);
    return alive;
}

static void *misbehave(void *context) {
    user *u = context;
    // Real users have processors of their own.
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, 0) + 10);
    while (!u->all->stopping) {
        connect_anew(u);
        // Just within the limit on the rate of requests.
        for (bool alive = await_reply(u, OWN_ID, TEST_TIMEOUT_MS); alive && !u->all->stopping;
             measure_sleep(0.005))
            alive = u->lacks_trial ? start_trial(u) : send_next(u);
        peer_close(&u->link);
    }
    return NULL;
}

static buffer snapshot_with(mashzal_client *admin, bytes disk) {
    short_text s;
    assert_done(admin, mashzal_create(admin, "pravetz-8a", MASHZAL_PAUSED, s.text));
    assert_done(admin, mashzal_load(admin, s.text, "disk.2mg.gz", disk.data, disk.size));
    buffer snapshot = test_copy_file(CALL(admin, s.text, SaveSnapshot, save_snapshot));
    assert_done(admin, mashzal_close(admin, s.text));
    return snapshot;
}

static void make_set(request_set *set, role most, const bytes *files, size_t count, size_t bound) {
    set->requests = costly_requests_make(most, files, count, bound);
    set->successes = must_allocate(set->requests.count, sizeof *set->successes);
}

static void make_requests(hostile_users *all, mashzal_client *admin, size_t file_mebibytes) {
    size_t largest = LESSER(file_mebibytes, LARGEST_DISK_MEBIBYTES);
    buffer disk = costly_disk(largest, 1), lesser_disk = costly_disk(largest / 4 + 1, 2);
    buffer snapshot = snapshot_with(admin, buffer_bytes(&disk)), noise = {0};
    for (uint64_t seed = 1; noise.size < file_mebibytes << 20;)
        buffer_add(&noise, &(uint64_t){random_next(&seed)}, sizeof(uint64_t));
    bytes files[] = {buffer_bytes(&disk),
                     buffer_bytes(&lesser_disk),
                     buffer_bytes(&snapshot),
                     buffer_bytes(&noise),
                     {noise.data, SMALL_BYTES}};
    requests_remember("File.contents", buffer_bytes(&disk));
    make_set(&all->pupil, ROLE_OWNER, files, COUNT_OF(files), noise.size + SMALL_BYTES);
    make_set(&all->visitors, ROLE_PLAYER, files, COUNT_OF(files), VISITOR_MESSAGE_BYTES);
    requests_forget();
    buffer_free(&disk);
    buffer_free(&lesser_disk);
    buffer_free(&snapshot);
    buffer_free(&noise);
}

/// The Pravetz 8A takes the largest media.
static void set_scene(hostile_users *all, mashzal_client *admin) {
    const Mashzal__Room *opened =
        CALL(admin, "", OpenRoom, open_room,
             .machine = MASHZAL_MESSAGE(CreateSession, create_session, .machine = "pravetz-8a"))
            ->room;
    requests_learn(&opened->base);
    all->published = short_text_of(opened->id);
    const Mashzal__Joined *joined =
        CALL(admin, "", JoinRoom, join_room, .code = opened->code, .name = "Mallory")->joined;
    all->pupil_token = short_text_of(joined->token);
    all->pupil_session = short_text_of(joined->room->pupils[0]->session);
    requests_learn(&CALL(admin, all->pupil_session.text, KeepSnapshot, keep_snapshot)->base);
    CALL(admin, all->published.text, SetSharing, set_sharing,
         .sharing = MASHZAL_MESSAGE(Sharing, sharing, .published = true, .tryable = true));
}

hostile_users *hostile_users_start(test_server *server, size_t file_mebibytes) {
    hostile_users *all = must_allocate(1, sizeof *all);
    all->port = server->port;
    set_scene(all, server->admin);
    make_requests(all, server->admin, file_mebibytes);
    for (size_t i = 0; i < COUNT_OF(all->users); i++) {
        bool is_pupil = i < PUPIL_CONNECTIONS;
        user *u = &all->users[i];
        *u = (user){.all = all,
                    .set = is_pupil ? &all->pupil : &all->visitors,
                    .token = is_pupil ? all->pupil_token.text : NULL,
                    .session = all->pupil_session,
                    .headers = short_text_of(formatted(
                        "Host: localhost\r\nX-Forwarded-For: 192.0.2.%zu\r\n", is_pupil ? 1 : i))};
        assert_int_equal(pthread_create(&u->thread, NULL, misbehave, u), 0);
    }
    return all;
}

bool hostile_users_have_sent_all(const hostile_users *all) {
    return all->pupil.next > all->pupil.requests.count &&
           all->visitors.next > all->visitors.requests.count;
}

static size_t sum_up(request_set *set, const char *who, FILE *report) {
    size_t calls = 0, succeeded = 0, successes = 0;
    buffer refused = {0};
    const costly_request *items = set->requests.items;
    for (size_t i = 0; i < set->requests.count; calls++) {
        const char *name = items[i].call;
        size_t before = successes;
        for (; i < set->requests.count && items[i].call == name; i++)
            successes += set->successes[i];
        succeeded += successes > before;
        if (successes == before)
            buffer_printf(&refused, " %s", name);
    }
    if (report)
        fprintf(report, "%s: %zu forms of %zu calls; %zu sent, %zu succeeded; never:%s\n", who,
                set->requests.count, calls, (size_t)set->next, successes, buffer_text(&refused));
    buffer_free(&refused);
    costly_requests_free(&set->requests);
    free(set->successes);
    return succeeded;
}

size_t hostile_users_stop(hostile_users *all, FILE *report) {
    all->stopping = true;
    for (size_t i = 0; i < COUNT_OF(all->users); i++)
        pthread_join(all->users[i].thread, NULL);
    size_t succeeded = sum_up(&all->pupil, "the pupil", report);
    succeeded += sum_up(&all->visitors, "the visitors", report);
    free(all);
    return succeeded;
}
