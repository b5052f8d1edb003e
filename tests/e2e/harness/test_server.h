// A real daemon on loopback, and clients of it. Whatever goes wrong fails the test.
#pragma once

#include "harness/peer.h"
#include "harness/process.h"
#include "mashzal_messages.h"

enum {
    SECOND = 1000000, ///< In microseconds of guest time.
    TEST_MAX_CLIENTS = 64,
    SHORT_TEXT_SIZE = 256,
    TEST_HASH_SIZE = 32,
};

typedef struct test_server {
    process daemon;
    char link[SHORT_TEXT_SIZE]; ///< The admin link.
    const char *token;          ///< The admin token, pointing into `link`.
    uint16_t port;
    mashzal_client *admin; ///< Already connected.
    mashzal_client *clients[TEST_MAX_CLIENTS];
} test_server;

/// For tests that send faster than any user.
#define NO_RATE_LIMITS "--limit requests-per-second=0 --limit input-events-per-second=0"

/// For runs that must not end by themselves, however fast the host is.
#define YEAR_LONG_RUNS "--limit run-seconds=31536000"
#define YEAR (31536000ULL * SECOND)

test_server *test_server_start(const char *options);

/// Like test_server_start, with full logging and a cap on the daemon's memory.
test_server *test_server_start_capped(unsigned mebibytes, const char *options);

/// Sends SIGTERM, and asserts exit status 0.
void test_server_terminate(test_server *server);

/// Frees the clients, ends the daemon unless that is done, and frees the server.
void test_server_stop(test_server *server);

/// The client lasts as long as the server, or until test_server_disconnect.
mashzal_client *test_server_connect(test_server *server, const char *token);
void test_server_disconnect(test_server *server, mashzal_client *client);

/// A short string that can be returned and assigned.
typedef struct short_text {
    char text[SHORT_TEXT_SIZE];
} short_text;

short_text short_text_of(const char *text);

/// Makes a call that must end in `wanted`, with `words` in the message if that is a refusal. The
/// reply is valid until the next call.
const Mashzal__Reply *test_call(mashzal_client *client, const Mashzal__Request *request,
                                mashzal_status wanted, const char *words, const char *where);

#define STRING_OF_(text) #text
#define STRING_OF(text) STRING_OF_(text)
#define HERE __FILE__ ":" STRING_OF(__LINE__)

/// CALL(client, session, Type, type, .text = "A") is a call that must succeed.
#define CALL(client, ...) test_call(client, MASHZAL_REQUEST(__VA_ARGS__), MASHZAL_OK, "", HERE)
#define REFUSED(status, words, client, ...) \
    test_call(client, MASHZAL_REQUEST(__VA_ARGS__), status, words, HERE)

/// Asserts what a call of libmashzal returns.
#define assert_status(client, call, wanted) test_check_status(client, call, wanted, "", HERE)
#define assert_done(client, call) assert_status(client, call, MASHZAL_OK)

void test_check_status(const mashzal_client *client, mashzal_status status, mashzal_status wanted,
                       const char *words, const char *where);

#define FILE_OF(file_name, all)                              \
    MASHZAL_MESSAGE(File, file, .name = (char *)(file_name), \
                    .contents = {(all).size, (uint8_t *)(all).data})
#define SETTING(setting_name, setting_value) \
    MASHZAL_MESSAGE(Setting, setting, .name = (setting_name), .value = (setting_value))

/// Creates a paused Radio-86RK and runs it to its prompt. Returns its id.
short_text test_boot_session(mashzal_client *admin);

/// A new token.
short_text test_invite(mashzal_client *owner, const char *session, Mashzal__Role role);

/// The hash of the machine's state, in hex.
short_text test_state_hash(mashzal_client *client, const char *session);

/// A copy of the contents of a reply's file.
buffer test_copy_file(const Mashzal__Reply *reply);

/// Writes a program to address 0 and jumps to it.
void test_start_code(mashzal_client *client, const char *session, bytes code);

/// 8080 code that fills the screen with new noise all the time, and clicks.
extern const bytes test_noise_code;

/// Opens a raw websocket, and sends no Hello.
peer test_server_open_peer(const test_server *server);

/// Opens a raw websocket and completes Hello. With a NULL token it is a visitor.
peer test_server_login_peer(const test_server *server, const char *token);

/// Reads up to the next reply, which must be `wanted` and, if a refusal, hold `words`. Returns its
/// id.
uint32_t test_await_reply(peer *p, mashzal_status wanted, const char *words, const char *where);
#define AWAIT_REPLY(p, wanted, words) test_await_reply(p, wanted, words, HERE)

/// Asserts that the daemon hangs up, and closes the peer.
void test_await_hangup(peer *p);
