// libmashzal against mock servers, some of which misbehave.
#include <netinet/in.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "harness/peer.h"
#include "harness/viewer.h"

enum {
    SHORT_TIMEOUT = 200,
};

typedef struct mock {
    int listener;
    uint16_t port;
    const char *answer; ///< An HTTP response to send in place of the websocket upgrade.
    peer peer;
    short_text request_head, token;
    mashzal_client *client;
} mock;

#define REPLY(...)                                                    \
    MASHZAL_MESSAGE(ServerMessage, server_message,                    \
                    .body_case = MASHZAL__SERVER_MESSAGE__BODY_REPLY, \
                    .reply = MASHZAL_MESSAGE(Reply, reply, __VA_ARGS__))
#define TEXT_REPLY(call, words) \
    REPLY(.id = (call), .result_case = MASHZAL__REPLY__RESULT_TEXT, .text = (words))
#define REFUSAL(call, status, words)                                 \
    REPLY(.id = (call), .result_case = MASHZAL__REPLY__RESULT_ERROR, \
          .error = MASHZAL_MESSAGE(Error, error, .code = (int)(status), .message = (words)))

static void *greet(void *the_mock) {
    mock *m = the_mock;
    m->peer = peer_accept(m->listener, m->answer);
    snprintf(m->request_head.text, sizeof(short_text), "%s", buffer_text(&m->peer.received));
    Mashzal__Request *hello =
        m->answer ? NULL : peer_receive_message(&m->peer, &mashzal__request__descriptor);
    if (hello) {
        snprintf(m->token.text, sizeof(short_text), "%s", hello->hello->token);
        peer_send(&m->peer, REPLY(.id = hello->id, .result_case = MASHZAL__REPLY__RESULT_WELCOME,
                                  .welcome = MASHZAL_MESSAGE(Welcome, welcome, .session = "s1",
                                                             .role = MASHZAL__ROLE__ROLE_PLAYER)));
    }
    mashzal__request__free_unpacked(hello, NULL);
    return NULL;
}

/// Connects a client to the mock, with `rest` after the port in its link.
static mashzal_status mock_open(mock *m, const char *rest, const char *token) {
    m->listener = peer_listen(&m->port);
    m->client = mashzal_new();
    // Were the proxy used, the mock would be sent CONNECT in place of GET.
    setenv("http_proxy", formatted("127.0.0.1:%u", m->port), true);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, greet, m), 0);
    mashzal_status status =
        mashzal_connect(m->client, formatted("http://127.0.0.1:%u%s", m->port, rest), token);
    pthread_join(thread, NULL);
    unsetenv("http_proxy");
    return status;
}

static mock mock_connected(void) {
    mock m = {0};
    mashzal_status status = mock_open(&m, "", "t");
    assert_done(m.client, status);
    return m;
}

static void mock_close(mock *m) {
    mashzal_free(m->client);
    peer_close(&m->peer);
    close(m->listener);
}

static uint32_t start_call(mock *m) {
    uint32_t call = 0;
    assert_done(m->client,
                mashzal_start(m->client, MASHZAL_REQUEST("", ReadText, read_text), &call));
    return call;
}

static void assert_call_ends(mock *m, uint32_t call, mashzal_status wanted, const char *words) {
    test_check_status(m->client, mashzal_finish(m->client, call, TEST_TIMEOUT_MS, NULL), wanted,
                      words, HERE);
}

TEST(a_link_gives_the_path_and_the_token_which_stays_out_of_http) {
    mock m = {0};
    assert_int_equal(mock_open(&m, "/hall/#token=SECRET", NULL), MASHZAL_OK);
    assert_contains(m.request_head.text, "GET /hall/ws HTTP/1.1\r\n");
    assert_contains(m.request_head.text, formatted("Host: 127.0.0.1:%u\r\n", m.port));
    assert_null(strstr(m.request_head.text, "SECRET"));
    assert_string_equal(m.token.text, "SECRET");
    assert_string_equal(mashzal_welcomed(m.client)->session, "s1");
    assert_int_equal(mashzal_welcomed(m.client)->role, MASHZAL__ROLE__ROLE_PLAYER);
    mock_close(&m);

    assert_int_equal(mock_open(&m, "/#token=SECRET", "OTHER"), MASHZAL_OK);
    assert_string_equal(m.token.text, "OTHER");
    mock_close(&m);
}

TEST(a_server_that_is_absent_or_foreign_is_named) {
    mashzal_client *client = mashzal_new();
    assert_status(client, mashzal_poll(client, 0), MASHZAL_DISCONNECTED);
    assert_status(client, mashzal_type(client, NULL, "A"), MASHZAL_DISCONNECTED);
    const char *link = formatted("unix:%s", scratch_path("none"));
    test_check_status(client, mashzal_connect(client, link, NULL), MASHZAL_UNAUTHENTICATED, "token",
                      HERE);
    test_check_status(client, mashzal_connect(client, link, "t"), MASHZAL_UNREACHABLE, "no server",
                      HERE);
    assert_null(mashzal_welcomed(client));

    // A socket that is bound but does not listen keeps its port from others, and refuses.
    int bound = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in place = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    assert_int_equal(bind(bound, (struct sockaddr *)&place, sizeof place), 0);
    getsockname(bound, (struct sockaddr *)&place, &(socklen_t){sizeof place});
    link = formatted("127.0.0.1:%u", ntohs(place.sin_port));
    test_check_status(client, mashzal_connect(client, link, "t"), MASHZAL_UNREACHABLE, "no server",
                      HERE);

    assert_int_equal(listen(bound, 1), 0);
    mashzal_set_patience(client, SHORT_TIMEOUT);
    assert_status(client, mashzal_connect(client, link, "t"), MASHZAL_STALLED);
    close(bound);
    mashzal_free(client);

    static const char *const answers[][2] = {
        {"HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n", "HTTP 403"},
        {"HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n", "HTTP 200"},
        {"HTTP/1.1 302 Found\r\nLocation: /other\r\nContent-Length: 0\r\n\r\n", "HTTP 302"},
    };
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        mock m = {.answer = answers[i][0]};
        mashzal_status status = mock_open(&m, "", "t");
        test_check_status(m.client, status, MASHZAL_UNREACHABLE, answers[i][1], HERE);
        mock_close(&m);
    }
}

TEST(replies_find_their_calls_in_any_order) {
    mock m = mock_connected();
    viewer v = {0};
    mashzal_listen(m.client, viewer_take, &v);
    uint32_t first = start_call(&m), second = start_call(&m);
    assert_status(m.client, mashzal_finish(m.client, first, 0, NULL), MASHZAL_PENDING);
    assert_status(m.client, mashzal_poll(m.client, 1), MASHZAL_PENDING);

    peer_send(&m.peer, REFUSAL(second, MASHZAL_FORBIDDEN, "not you"));
    peer_send(&m.peer, REFUSAL(0, MASHZAL_NOT_FOUND, "no such key"));
    peer_send(&m.peer, TEXT_REPLY(second + 1, "for nobody"));
    peer_send(&m.peer, TEXT_REPLY(first, "one"));
    Mashzal__Reply *reply;
    assert_done(m.client, mashzal_finish(m.client, first, MASHZAL_FOREVER, &reply));
    assert_string_equal(reply->text, "one");
    mashzal_reply_free(reply);
    assert_call_ends(&m, second, MASHZAL_FORBIDDEN, "not you");
    assert_call_ends(&m, second, MASHZAL_INVALID_ARGUMENT, "not under way");
    assert_int_equal(v.refusals, 1);
    assert_int_equal(v.refusal, MASHZAL_NOT_FOUND);
    assert_string_equal(v.text.text, "no such key");
    mock_close(&m);
}

static void misbehave(void *client, const mashzal_update *update) {
    assert_int_equal(update->kind, MASHZAL_UPDATE_OTHER);
    assert_status(client, mashzal_poll(client, 0), MASHZAL_INVALID_ARGUMENT);
    assert_done(client, mashzal_key(client, NULL, "A", true));
}

TEST(a_listener_may_send_but_not_wait) {
    mock m = mock_connected();
    mashzal_listen(m.client, misbehave, m.client);
    // A kind of message from a later release.
    peer_send_frame(&m.peer, PEER_BINARY, true, bytes_of_text("\x7A\x02\x08\x01"));
    assert_done(m.client, mashzal_poll(m.client, TEST_TIMEOUT_MS));
    Mashzal__Request *sent = peer_receive_message(&m.peer, &mashzal__request__descriptor);
    assert_int_equal(sent->id, 0);
    assert_string_equal(sent->input->events[0]->key, "A");
    mashzal__request__free_unpacked(sent, NULL);
    mock_close(&m);
}

TEST(a_program_of_another_release_gets_its_own_structs) {
    // To a program for which field 1 of Reply is all there is, the rest are unknown fields.
    mock m = mock_connected();
    uint32_t call = start_call(&m);
    peer_send(&m.peer, TEXT_REPLY(call, "new"));
    ProtobufCMessage *old;
    assert_done(m.client, mashzal_finish_as(m.client, call, MASHZAL_FOREVER,
                                            &mashzal__typed__descriptor, &old));
    assert_ptr_equal(old->descriptor, &mashzal__typed__descriptor);
    assert_int_equal(((Mashzal__Typed *)old)->skipped, call);
    assert_int_equal(old->n_unknown_fields, 1);
    protobuf_c_message_free_unpacked(old, NULL);
    mock_close(&m);
}

TEST(a_server_that_dies_or_talks_nonsense_ends_the_wait) {
    mock m = mock_connected();
    uint32_t answered = start_call(&m), unanswered = start_call(&m);
    peer_send(&m.peer, TEXT_REPLY(answered, "last words"));
    shutdown(m.peer.socket, SHUT_RDWR);
    assert_call_ends(&m, unanswered, MASHZAL_DISCONNECTED, "lost");
    assert_call_ends(&m, answered, MASHZAL_OK, "");
    assert_status(m.client, mashzal_key(m.client, NULL, "A", true), MASHZAL_DISCONNECTED);
    mock_close(&m);

    m = mock_connected();
    peer_send_frame(&m.peer, PEER_CLOSE, true, bytes_of_text("\x03\xE9going home"));
    test_check_status(m.client, mashzal_poll(m.client, MASHZAL_FOREVER), MASHZAL_DISCONNECTED,
                      "going home", HERE);
    mock_close(&m);

    for (peer_kind kind = PEER_TEXT; kind <= PEER_BINARY; kind++) {
        m = mock_connected();
        uint32_t call = start_call(&m);
        peer_send_frame(&m.peer, kind, true, bytes_of_text("nonsense"));
        assert_call_ends(&m, call, MASHZAL_BAD_MESSAGE, "the server sent");
        mock_close(&m);
    }

    m = mock_connected();
    peer_send(&m.peer, TEXT_REPLY(2, "not memory"));
    assert_status(m.client, mashzal_read_memory(m.client, NULL, 0, (uint8_t[4]){0}, 4),
                  MASHZAL_BAD_MESSAGE);
    mock_close(&m);
}

TEST(a_slow_server_is_waited_for_and_a_stalled_one_is_not) {
    mock m = mock_connected();
    mashzal_set_patience(m.client, SHORT_TIMEOUT);
    uint32_t call = start_call(&m);
    assert_int_equal(peer_receive(&m.peer), PEER_BINARY);
    for (int pings = 0; pings < 4;) {
        assert_status(m.client, mashzal_finish(m.client, call, 5, NULL), MASHZAL_PENDING);
        if (poll(&(struct pollfd){.fd = m.peer.socket, .events = POLLIN}, 1, 0) == 1) {
            assert_int_equal(peer_receive(&m.peer), PEER_PING);
            // Time that the program spends elsewhere is not held against the server.
            poll(NULL, 0, pings++ ? 0 : SHORT_TIMEOUT);
            peer_send_frame(&m.peer, PEER_PONG, true, (bytes){0});
        }
    }
    assert_call_ends(&m, call, MASHZAL_STALLED, "has not answered for 0.2 s");
    mock_close(&m);

    m = mock_connected();
    mashzal_set_patience(m.client, SHORT_TIMEOUT);
    size_t more_than_fits = 32 << 20;
    void *file = must_allocate(more_than_fits, 1);
    assert_status(m.client, mashzal_load(m.client, NULL, "a", file, more_than_fits),
                  MASHZAL_STALLED);
    free(file);
    mock_close(&m);
}

// ---- TLS, through a relay in front of a real daemon

typedef struct relay {
    SSL_CTX *tls;
    int listener;
    uint16_t port, daemon_port;
} relay;

/// Gives the relay a certificate for `name` that is signed by itself, and writes it to a file.
static void certify(relay *r, const char *name, const char *path) {
    EVP_PKEY *key = EVP_EC_gen("P-256");
    X509 *certificate = X509_new();
    X509_NAME *subject = X509_get_subject_name(certificate);
    X509_NAME_add_entry_by_txt(subject, "CN", MBSTRING_ASC, (const uint8_t *)name, -1, -1, 0);
    X509_set_issuer_name(certificate, subject);
    X509_gmtime_adj(X509_getm_notBefore(certificate), -3600);
    X509_gmtime_adj(X509_getm_notAfter(certificate), 3600);
    X509_set_pubkey(certificate, key);
    assert_true(X509_sign(certificate, key, EVP_sha256()));
    r->tls = SSL_CTX_new(TLS_server_method());
    assert_true(SSL_CTX_use_certificate(r->tls, certificate) &&
                SSL_CTX_use_PrivateKey(r->tls, key));
    FILE *file = fopen(path, "w");
    assert_true(PEM_write_X509(file, certificate));
    fclose(file);
    X509_free(certificate);
    EVP_PKEY_free(key);
}

static void *relay_one(void *the_relay) {
    relay *r = the_relay;
    peer inner = peer_connect(r->daemon_port, 0);
    struct pollfd ends[] = {{.fd = accept(r->listener, NULL, NULL), .events = POLLIN},
                            {.fd = inner.socket, .events = POLLIN}};
    SSL *outer = SSL_new(r->tls);
    SSL_set_fd(outer, ends[0].fd);
    char piece[SSL3_RT_MAX_PLAIN_LENGTH];
    for (bool open = SSL_accept(outer) == 1; open && poll(ends, 2, TEST_TIMEOUT_MS) > 0;) {
        bool inward = ends[0].revents;
        int size = inward ? SSL_read(outer, piece, sizeof piece)
                          : (int)read(inner.socket, piece, sizeof piece);
        open = size > 0 &&
               (inward ? write(inner.socket, piece, size) : SSL_write(outer, piece, size)) == size;
    }
    SSL_free(outer);
    close(ends[0].fd);
    peer_close(&inner);
    return NULL;
}

TEST(tls_checks_the_certificate_and_its_name) {
    static const struct {
        const char *name;
        bool trusted;
        mashzal_status outcome;
    } cases[] = {
        {"localhost", true, MASHZAL_OK},
        {"localhost", false, MASHZAL_UNREACHABLE},
        {"other.example", true, MASHZAL_UNREACHABLE},
    };
    test_server *server = test_server_start("");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        relay r = {.daemon_port = server->port};
        r.listener = peer_listen(&r.port);
        certify(&r, cases[i].name, scratch_path("ca.pem"));
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, NULL, relay_one, &r), 0);
        mashzal_client *client = mashzal_new();
        mashzal_set_ca_file(client, cases[i].trusted ? scratch_path("ca.pem") : NULL);
        test_check_status(
            client,
            mashzal_connect(client, formatted("https://localhost:%u", r.port), server->token),
            cases[i].outcome, cases[i].outcome ? "certificate" : "", HERE);
        if (!cases[i].outcome) {
            static uint8_t memory[0x10000];
            short_text session = test_boot_session(client);
            assert_done(client,
                        mashzal_read_memory(client, session.text, 0, memory, sizeof memory));
            assert_int_equal(memory[0xF800], 0xC3);
        }
        mashzal_free(client);
        pthread_join(thread, NULL);
        SSL_CTX_free(r.tls);
        close(r.listener);
    }
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_link_gives_the_path_and_the_token_which_stays_out_of_http),
        cmocka_unit_test(a_server_that_is_absent_or_foreign_is_named),
        cmocka_unit_test(replies_find_their_calls_in_any_order),
        cmocka_unit_test(a_listener_may_send_but_not_wait),
        cmocka_unit_test(a_program_of_another_release_gets_its_own_structs),
        cmocka_unit_test(a_server_that_dies_or_talks_nonsense_ends_the_wait),
        cmocka_unit_test(a_slow_server_is_waited_for_and_a_stalled_one_is_not),
        cmocka_unit_test(tls_checks_the_certificate_and_its_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
