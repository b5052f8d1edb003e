// rpc: a machine, and a scenario for users of every role, on a whole daemon that runs in this
// process and listens on a socket in the scratch folder. Each step of a scenario is a byte of
// `how`, a call, a length, and that many bytes for requests.h. Every request must be answered.
#include "tests/fuzz/rpc.h"

#include <poll.h>
#include <signal.h>
#include <sodium.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "harness/peer.h"
#include "harness/process.h"
#include "proto/wire.h"
#include "server/app/server.h"
#include "tests/fuzz/requests.h"
#include "tests/fuzz/samples.h"

typedef enum user_kind {
    ADMIN,
    OWNER,
    PLAYER,
    SPECTATOR,
    VISITOR,
    STRANGER,
    TEACHER,
    PUPIL,
    USER_KINDS
} user_kind;

/// Flags in the byte whose low bits are the user_kind.
enum how {
    HOW_HURRY = 0x08,     ///< Do not wait for the reply.
    HOW_ELSEWHERE = 0x10, ///< Name the session that was heard of last.
    HOW_NOWHERE = 0x20,
    HOW_RAW = 0x40, ///< The bytes go as they are. With HOW_NOWHERE, the user disconnects instead.
};

enum {
    MOST_LINES = 24,
    FIRST_CALL = 2, ///< Among the fields of Request.
    /// For a reply that may be waiting on guest time. It is waited for in earnest at the end.
    BRIEF_MILLISECONDS = 50,
    TEXT_BYTES = 64,
};

typedef struct user {
    peer link;
    bool present;
    char session[TEXT_BYTES];
    unsigned unanswered;
    uint32_t last_id;
} user;

static user cast[USER_KINDS], director;
static struct sockaddr_un socket_address = {.sun_family = AF_UNIX};
static char admin_token[TEXT_BYTES];
static pthread_t daemon_thread;

// The daemon.

static void *serve(void *context) {
    error_info err;
    if (!server_run(context, &err)) {
        fprintf(stderr, "%s\n", err.message);
        abort();
    }
    options_free(context);
    return NULL;
}

static void stop_daemon(void) {
    peer_close(&director.link);
    kill(getpid(), SIGTERM);
    pthread_join(daemon_thread, NULL);
}

static void start_daemon(void) {
    static options o;
    snprintf(socket_address.sun_path, sizeof socket_address.sun_path, "%s", scratch_path("door"));
    char *flags[] = {"mashzald",
                     "--no-environment",
                     "--ephemeral",
                     "--workers=2",
                     (char *)formatted("--listen=unix:%s", socket_address.sun_path),
                     (char *)formatted("--data=%s", scratch_path("data")),
                     "--limit=requests-per-second=0",
                     "--limit=wrong-tokens-per-minute=0",
                     "--limit=load-percent=0",
                     "--limit=login-seconds=600",
                     "--limit=sessions=8",
                     "--limit=run-seconds=5",
                     "--limit=check-seconds=2",
                     "--limit=file-bytes=2M",
                     NULL};
    error_info err;
    assert_ok(options_parse(&o, COUNT_OF(flags) - 1, flags, &err), err);
    assert_true(sodium_init() >= 0);
    signal(SIGPIPE, SIG_IGN);
    log_set_quiet(true);

    int ends[2], output = dup(STDOUT_FILENO);
    assert_int_equal(pipe(ends), 0);
    fflush(stdout);
    dup2(ends[1], STDOUT_FILENO);
    assert_int_equal(pthread_create(&daemon_thread, NULL, serve, &o), 0);
    char line[512];
    process_read_line(&(process){.output = ends[0]}, line, sizeof line);
    dup2(output, STDOUT_FILENO);
    close(output);
    close(ends[0]);
    close(ends[1]);
    snprintf(admin_token, sizeof admin_token, "%s", strrchr(line, '=') + 1);
    atexit(stop_daemon);
}

// Talking to it.

int rpc_daemon_connect(void) {
    if (!*admin_token)
        start_daemon();
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(connect(fd, (struct sockaddr *)&socket_address, sizeof socket_address), 0);
    return fd;
}

static void user_connect(user *a) {
    *a = (user){.link = {.socket = rpc_daemon_connect(), .is_client = true}, .present = true};
    assert_int_equal(peer_upgrade(&a->link, "Host: localhost\r\n"), 101);
}

static void user_disconnect(user *a) {
    if (a->present)
        peer_close(&a->link);
    *a = (user){0};
}

/// The next reply, for the caller to free; or NULL if none has come by then, or none ever will.
static Mashzal__ServerMessage *next_reply(user *a, uint64_t deadline) {
    while (a->present) {
        int left = (int)((int64_t)(deadline - uv_hrtime()) / 1000000);
        if (left < 0)
            return NULL;
        if (poll(&(struct pollfd){a->link.socket, POLLIN, 0}, 1, left) != 1)
            continue;
        peer_kind kind = peer_receive(&a->link);
        if (kind == PEER_PING)
            peer_send_frame(&a->link, PEER_PONG, true, buffer_bytes(&a->link.received));
        else if (kind != PEER_BINARY)
            user_disconnect(a);
        if (kind != PEER_BINARY)
            continue;
        error_info err;
        Mashzal__ServerMessage *m = wire_unpack(&mashzal__server_message__descriptor,
                                                buffer_bytes(&a->link.received), SIZE_MAX, &err);
        assert_ok(m, err);
        if (m->body_case == MASHZAL__SERVER_MESSAGE__BODY_REPLY)
            return m;
        mashzal__server_message__free_unpacked(m, NULL);
    }
    return NULL;
}

/// Reads replies up to that to the latest request, or with `all` until none is owed. Returns that
/// one, valid until the next call, or NULL.
static const Mashzal__Reply *read_replies(user *a, bool all, unsigned milliseconds) {
    static Mashzal__ServerMessage *m;
    uint64_t deadline = uv_hrtime() + milliseconds * UINT64_C(1000000);
    while (a->unanswered) {
        mashzal__server_message__free_unpacked(m, NULL);
        if (!(m = next_reply(a, deadline)))
            break;
        const Mashzal__Reply *reply = m->reply;
        a->unanswered -= reply->id != 0;
        // The admin's own invitation must not be revoked.
        if (reply->result_case != MASHZAL__REPLY__RESULT_INVITATIONS)
            requests_learn(&reply->base);
        if (reply->id == a->last_id && !all)
            return reply;
    }
    if (a->unanswered && milliseconds == TEST_TIMEOUT_MS)
        FAIL("%u requests were never answered", a->unanswered);
    return NULL;
}

/// Sends the fields of a request, after an id.
static void send_fields(user *a, bytes fields) {
    buffer whole = {0};
    buffer_add_u8(&whole, 1 << 3);
    buffer_add_varint(&whole, ++a->last_id);
    buffer_add(&whole, fields.data, fields.size);
    a->unanswered += peer_send_frame(&a->link, PEER_BINARY, true, buffer_bytes(&whole));
    buffer_free(&whole);
}

static const Mashzal__Reply *make_call(user *a, const Mashzal__Request *request) {
    buffer packed = {0};
    wire_pack(&request->base, &packed);
    send_fields(a, buffer_bytes(&packed));
    buffer_free(&packed);
    return read_replies(a, false, TEST_TIMEOUT_MS);
}

#define MAKE_CALL(a, ...) make_call(a, MASHZAL_REQUEST(__VA_ARGS__))

// Running a scenario.

static char *recalled(const char *name) {
    return (char *)requests_recall(name).data;
}

static void invite(const char *id, Mashzal__Role wanted) {
    MAKE_CALL(&director, id, Invite, invite, .role = wanted);
    requests_remember("token", requests_recall("Invitation.token"));
}

static void send_hello(user *a, const char *secret, bool visitor) {
    MAKE_CALL(a, "", Hello, hello, .token = (char *)secret, .visitor = visitor);
}

/// Connects a user at its first step. Earlier steps may make that fail, which is no fault.
static user *get_user(user_kind who) {
    static const Mashzal__Role roles[USER_KINDS] = {[OWNER] = MASHZAL__ROLE__ROLE_OWNER,
                                                    [PLAYER] = MASHZAL__ROLE__ROLE_PLAYER,
                                                    [SPECTATOR] = MASHZAL__ROLE__ROLE_SPECTATOR,
                                                    [TEACHER] = MASHZAL__ROLE__ROLE_TEACHER};
    user *a = &cast[who];
    if (a->present)
        return a;
    if (who == PUPIL)
        get_user(TEACHER);
    user_connect(a);
    if (roles[who])
        invite(who == TEACHER ? "" : recalled("session"), roles[who]);
    if (who == PUPIL) {
        MAKE_CALL(a, "", JoinRoom, join_room, .code = recalled("Room.code"), .name = "Ann");
        requests_remember("token", requests_recall("Joined.token"));
    }
    if (who != STRANGER && a->present)
        send_hello(a, who == ADMIN ? admin_token : recalled("token"), who == VISITOR);
    if (who == TEACHER && a->present)
        MAKE_CALL(a, "", OpenRoom, open_room,
                  .machine = MASHZAL_MESSAGE(CreateSession, create_session, .paused = true,
                                             .machine = recalled("machine")));
    snprintf(a->session, sizeof a->session, "%s",
             recalled(who == TEACHER ? "Room.id"
                      : who == PUPIL ? "Welcome.session"
                                     : "session"));
    if (who == PUPIL)
        requests_remember("Session.id", bytes_of_text(a->session));
    return a;
}

static void perform_step(unsigned how, unsigned number, bytes details, unsigned timeout) {
    const ProtobufCMessageDescriptor *type = &mashzal__request__descriptor;
    const ProtobufCFieldDescriptor *field =
        &type->fields[FIRST_CALL + number % (type->n_fields - FIRST_CALL)];
    user *a = get_user(how % USER_KINDS);
    if (!a->present || (how & HOW_RAW && how & HOW_NOWHERE)) {
        user_disconnect(a);
        return;
    }
    Mashzal__Request head = MASHZAL__REQUEST__INIT;
    head.session = how & HOW_NOWHERE     ? ""
                   : how & HOW_ELSEWHERE ? recalled("Session.id")
                                         : a->session;
    buffer fields = {0};
    wire_pack(&head.base, &fields);
    if (how & HOW_RAW) {
        buffer_add(&fields, details.data, details.size);
        // They may hold another id, or none. This one comes last, and wins.
        buffer_add_u8(&fields, 1 << 3);
        buffer_add_varint(&fields, a->last_id + 1);
    } else {
        requests_add_field(&fields, type, field, &(reader){.rest = details});
    }
    send_fields(a, buffer_bytes(&fields));
    buffer_free(&fields);
    const Mashzal__Reply *reply = how & HOW_HURRY ? NULL : read_replies(a, false, timeout);
    if (reply && reply->result_case == MASHZAL__REPLY__RESULT_ERROR)
        fuzz_note("%s fails: %s", field->name, reply->error->message);
    else if (reply)
        fuzz_note("%s works", field->name);
    // Raw bytes can swallow the id that follows them, and then no reply is owed.
    if (how & HOW_RAW)
        user_disconnect(a);
}

static void close_sessions(void) {
    for (const Mashzal__Reply *all;
         (all = MAKE_CALL(&director, "", ListSessions, list_sessions))->sessions->n_sessions;) {
        const Mashzal__Session *s = all->sessions->sessions[0];
        if (*s->room)
            MAKE_CALL(&director, s->id, CloseRoom, close_room);
        else
            MAKE_CALL(&director, s->id, CloseSession, close_session);
    }
}

static void reset_daemon(void) {
    close_sessions();
    for (user_kind who = 0; who < USER_KINDS; who++) {
        read_replies(&cast[who], true, TEST_TIMEOUT_MS);
        user_disconnect(&cast[who]);
    }
    close_sessions();
    const Mashzal__Reply *all;
    while ((all = MAKE_CALL(&director, "", ListItems, list_items))->items->n_items)
        MAKE_CALL(&director, "", DeleteItem, delete_item, .item = all->items->items[0]->id);
    while ((all = MAKE_CALL(&director, "", ListInvitations, list_invitations))
               ->invitations->n_invitations > 1)
        MAKE_CALL(&director, "", Revoke, revoke,
                  .invitation = all->invitations->invitations[1]->id);
    requests_forget();
}

static void run_rpc(bytes input) {
    // One that has been idle since the last input may have missed its pings.
    if (!director.present || !MAKE_CALL(&director, "", ListItems, list_items)) {
        user_connect(&director);
        send_hello(&director, admin_token, false);
    }
    reader in = {.rest = input};
    unsigned first = reader_u8(&in);
    const machine_descriptor *info = &machine_boards[first % GREATER(sample_boards(), 1)]->info;
    requests_remember("machine", bytes_of_text(info->id));
    requests_remember("File.contents", *info->demos[0].file);
    MAKE_CALL(&director, "", CreateSession, create_session, .machine = (char *)info->id,
              .paused = first < 0x80);
    requests_remember("session", requests_recall("Session.id"));
    for (unsigned lines = 0; in.rest.size && lines < MOST_LINES; lines++) {
        unsigned how = reader_u8(&in), number = reader_u8(&in), size = reader_u8(&in) % 64;
        perform_step(how, number, reader_take(&in, LESSER(size, in.rest.size)),
                     fuzz_notes ? TEST_TIMEOUT_MS : BRIEF_MILLISECONDS);
    }
    reset_daemon();
}

/// Each of these is a seed: users, by their initials, and the calls that they make.
static const char *const scenarios[] = {
    "a:describe_machines a:list_sessions a:create_session a:fork a:get_session a:close_session",
    ("o:hello o:invite o:list_invitations o:revoke o:list_people o:keyboard o:set_sharing v:attach "
     "v:read_text s:screenshot s:try_session S:end_trial v:detach"),
    "p:input p:type p:press p:reset p:load p:read_memory p:write_memory p:jump p:hash_state",
    "o:configure o:save_snapshot o:restore_snapshot o:set_speed o:set_paused",
    "o:keep_medium o:keep_snapshot o:list_items o:fetch_item o:delete_item",
    "o:run o:run o:get_timeline o:preview o:export_replay a:verify_replay o:seek o:branch",
    "o:read_cpu o:set_register o:disassemble o:set_breakpoints o:step",
    "o:assemble o:get_program o:evaluate o:call_routine o:profile o:trace",
    ("u:get_room u:raise_hand t:open_room x:join_room t:list_rooms t:set_joining t:show_to_class "
     "t:command_room t:hand_out t:collect_room t:check_room T:reset_pin t:close_room"),
    "p:insert_blank p:export_media p:boot p:stop p:eject p:dismiss_warning",
};

static void seed_rpc(const seed_sink *to) {
    static const char initials[] = "aopsvxtu";
    const ProtobufCMessageDescriptor *type = &mashzal__request__descriptor;
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) {
        buffer scenario = {0};
        char initial, name[TEXT_BYTES];
        int length;
        for (const char *at = scenarios[i]; sscanf(at, " %c:%63s%n", &initial, name, &length) == 2;
             at += length) {
            // A capital is that user, in the session that was heard of last.
            buffer_add_u8(&scenario, (strchr(initials, initial | ' ') - initials) |
                                         (initial & ' ' ? 0 : HOW_ELSEWHERE));
            buffer_add_u8(&scenario, protobuf_c_message_descriptor_get_field_by_name(type, name) -
                                         type->fields - FIRST_CALL);
            buffer_add_u8(&scenario, 8);
            buffer_fill(&scenario, 0, 8);
        }
        // The last one needs a machine with drives, so it is run on all.
        for (size_t index = i; index < i + (i + 1 < COUNT_OF(scenarios) ? 1 : sample_boards());
             index++)
            seed_sink_add(to, BYTES(index), buffer_bytes(&scenario));
        buffer_free(&scenario);
    }
}

const fuzz_target rpc_target = {"rpc", run_rpc, seed_rpc};
