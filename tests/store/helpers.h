// Helpers for the tests of the store and the timeline. Whatever goes wrong fails the test.
#pragma once

#include "harness/viewer.h"
#include "machines/machine.h"

#define EACH_BOARD(type) \
    for (const board *const *at_ = machine_boards, *(type); ((type) = *at_); at_++)

#define assert_hash(client, session, wanted) \
    assert_string_equal(test_state_hash(client, session).text, (wanted).text)

/// A daemon on a data folder in the scratch folder, which may be there already.
test_server *start_on_folder(const char *folder, const char *options);

/// Ends the daemon with SIGKILL, and frees the server.
void kill_server(test_server *server);

/// A paused session that has booted, taken keys and started its machine's demo, if there is one.
short_text create_used_session(mashzal_client *admin, const board *type);

/// Valid until the next call.
const Mashzal__Timeline *get_timeline(mashzal_client *client, const char *session);
const Mashzal__Session *get_session(mashzal_client *client, const char *session);

buffer export_session(mashzal_client *client, const char *session, const char *format);

/// The id of the session that a reply has made.
short_text created_session_id(const Mashzal__Reply *reply);

/// Bytes that do not compress.
buffer random_bytes(size_t size, uint64_t seed);

/// Asserts that a reply's file holds just this.
void assert_reply_file(const Mashzal__Reply *reply, const buffer *wanted);
