#include "harness/test_server.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

// clang-format off
static const uint8_t noise[] = {
    0x11, 0x01, 0x00, //       LXI D,1      ; a 16-bit shift register
    0x21, 0xC2, 0x77, // PAGE: LXI H,77C2H  ; the first visible cell
    0x01, 0x90, 0x07, //       LXI B,790H
    0xEB,             // CELL: XCHG
    0x29,             //       DAD H
    0xEB,             //       XCHG
    0xF3,             //       DI
    0xD2, 0x15, 0x00, //       JNC PUT
    0x7B,             //       MOV A,E
    0xEE, 0x2D,       //       XRI 2DH
    0x5F,             //       MOV E,A
    0xFB,             //       EI           ; INTE drives the speaker
    0x7B,             // PUT:  MOV A,E
    0xE6, 0x7F,       //       ANI 7FH
    0x77,             //       MOV M,A
    0x23,             //       INX H
    0x0B,             //       DCX B
    0x78,             //       MOV A,B
    0xB1,             //       ORA C
    0xC2, 0x09, 0x00, //       JNZ CELL
    0xC3, 0x03, 0x00, //       JMP PAGE
};
// clang-format on
const bytes test_noise_code = {noise, sizeof noise};

short_text short_text_of(const char *text) {
    short_text copy;
    assert_in_range(snprintf(copy.text, sizeof copy.text, "%s", text), 0, sizeof copy.text - 1);
    return copy;
}

/// `prelude` is shell commands that come before the daemon.
static test_server *launch(const char *prelude, const char *flags, const char *options) {
    static const char start[] = "http://127.0.0.1:";
    static unsigned started;
    test_server *server = must_allocate(1, sizeof *server);
    // A busy host must not make it refuse sessions.
    server->daemon = process_start(
        "%s exec mashzald --listen 127.0.0.1:0 --data data-%u --limit load-percent=0 %s %s",
        prelude, started++, flags, options);
    char line[SHORT_TEXT_SIZE];
    process_read_line(&server->daemon, line, sizeof line);
    const char *link = strstr(line, start);
    if (!link || !strstr(link, "#token="))
        FAIL("the daemon printed no link: %s", line);
    snprintf(server->link, sizeof server->link, "%s", link);
    server->port = strtoul(link + strlen(start), NULL, 10);
    server->token = strchr(server->link, '=') + 1;
    server->admin = test_server_connect(server, server->token);
    return server;
}

test_server *test_server_start(const char *options) {
    return launch("", "--quiet", options);
}

test_server *test_server_start_capped(unsigned mebibytes, const char *options) {
    char cap[256];
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
    // The sanitizer's tables, and its realloc, which always copies, need twice as much again.
    snprintf(cap, sizeof cap, "export ASAN_OPTIONS=hard_rss_limit_mb=%u:quarantine_size_mb=8;",
             3 * mebibytes);
#elif defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
    snprintf(cap, sizeof cap, "export TSAN_OPTIONS=\"$TSAN_OPTIONS hard_rss_limit_mb=%u\";",
             10 * mebibytes);
#else
    // The stacks of threads count, so their size and number must not depend on the host.
    snprintf(cap, sizeof cap, "ulimit -s 4096 && ulimit -d %u &&", mebibytes << 10);
#endif
    return launch(cap, "--workers 2", options);
}

void test_server_terminate(test_server *server) {
    assert_int_equal(kill(server->daemon.pid, SIGTERM), 0);
    assert_int_equal(process_finish(&server->daemon, NULL), 0);
}

void test_server_stop(test_server *server) {
    for (size_t i = 0; i < COUNT_OF(server->clients); i++)
        mashzal_free(server->clients[i]);
    if (server->daemon.pid)
        test_server_terminate(server);
    free(server);
}

static mashzal_client **place_of(test_server *server, const mashzal_client *client) {
    for (size_t i = 0; i < COUNT_OF(server->clients); i++)
        if (server->clients[i] == client)
            return &server->clients[i];
    FAIL("the test server has too many clients");
}

mashzal_client *test_server_connect(test_server *server, const char *token) {
    mashzal_client *client = *place_of(server, NULL) = mashzal_new();
    mashzal_set_patience(client, TEST_TIMEOUT_MS);
    assert_done(client, mashzal_connect(client, server->link, token));
    return client;
}

void test_server_disconnect(test_server *server, mashzal_client *client) {
    *place_of(server, client) = NULL;
    mashzal_free(client);
}

static void compare(mashzal_status status, const char *message, mashzal_status wanted,
                    const char *words, const char *where) {
    if (status != wanted || !strstr(message, words) || (status && !*message))
        FAIL("%s: wanted %s \"%s\", got %s \"%s\"", where, mashzal_status_name(wanted), words,
             mashzal_status_name(status), message);
}

void test_check_status(const mashzal_client *client, mashzal_status status, mashzal_status wanted,
                       const char *words, const char *where) {
    compare(status, status ? mashzal_error(client) : "", wanted, words, where);
}

const Mashzal__Reply *test_call(mashzal_client *client, const Mashzal__Request *request,
                                mashzal_status wanted, const char *words, const char *where) {
    static Mashzal__Reply *reply;
    // The request may point into the last reply.
    uint32_t call = 0;
    mashzal_status status = mashzal_start(client, request, &call);
    mashzal_reply_free(reply);
    reply = NULL;
    if (!status)
        status = mashzal_finish(client, call, TEST_TIMEOUT_MS, &reply);
    test_check_status(client, status, wanted, words, where);
    return reply;
}

short_text test_boot_session(mashzal_client *admin) {
    short_text session;
    assert_done(admin, mashzal_create(admin, "rk86", MASHZAL_PAUSED, session.text));
    assert_done(admin, mashzal_run(admin, session.text, SECOND, "-->"));
    return session;
}

short_text test_invite(mashzal_client *owner, const char *session, Mashzal__Role role) {
    return short_text_of(CALL(owner, session, Invite, invite, .role = role)->invitation->token);
}

short_text test_state_hash(mashzal_client *client, const char *session) {
    const Mashzal__Reply *reply = CALL(client, session, HashState, hash_state);
    assert_int_equal(reply->hash.len, TEST_HASH_SIZE);
    short_text hex;
    for (size_t i = 0; i < TEST_HASH_SIZE; i++)
        snprintf(hex.text + 2 * i, 3, "%02x", reply->hash.data[i]);
    return hex;
}

buffer test_copy_file(const Mashzal__Reply *reply) {
    assert_int_equal(reply->result_case, MASHZAL__REPLY__RESULT_FILE);
    buffer copy = {0};
    buffer_add(&copy, reply->file->contents.data, reply->file->contents.len);
    return copy;
}

void test_start_code(mashzal_client *client, const char *session, bytes code) {
    CALL(client, session, WriteMemory, write_memory, .values = {code.size, (uint8_t *)code.data});
    CALL(client, session, Jump, jump);
}

peer test_server_open_peer(const test_server *server) {
    peer p = peer_connect(server->port, 0);
    assert_int_equal(peer_upgrade(&p, "Host: localhost\r\n"), 101);
    return p;
}

peer test_server_login_peer(const test_server *server, const char *token) {
    peer p = test_server_open_peer(server);
    Mashzal__Request *hello =
        MASHZAL_REQUEST("", Hello, hello, .token = (char *)token, .visitor = !token);
    hello->id = 1;
    peer_send(&p, hello);
    AWAIT_REPLY(&p, MASHZAL_OK, "");
    return p;
}

uint32_t test_await_reply(peer *p, mashzal_status wanted, const char *words, const char *where) {
    Mashzal__ServerMessage *message = NULL;
    do {
        mashzal__server_message__free_unpacked(message, NULL);
        message = peer_receive_message(p, &mashzal__server_message__descriptor);
        if (!message)
            FAIL("%s: the connection ended with no reply", where);
    } while (message->body_case != MASHZAL__SERVER_MESSAGE__BODY_REPLY);
    const Mashzal__Reply *reply = message->reply;
    bool refused = reply->result_case == MASHZAL__REPLY__RESULT_ERROR;
    compare(refused ? (mashzal_status)reply->error->code : MASHZAL_OK,
            refused ? reply->error->message : "", wanted, words, where);
    uint32_t id = reply->id;
    mashzal__server_message__free_unpacked(message, NULL);
    return id;
}

void test_await_hangup(peer *p) {
    peer_kind kind;
    while ((kind = peer_receive(p)) != PEER_ENDED && kind != PEER_CLOSE)
        assert_int_not_equal(kind, PEER_SILENT);
    peer_close(p);
}
