// Sessions with a past, for the tests of the store and the timeline. Whatever goes wrong fails the
// test.
#pragma once

#include "harness/viewer.h"
#include "machines/machine.h"

#define EACH_BOARD(type) \
    for (const board *const *at_ = machine_boards, *(type); ((type) = *at_); at_++)

#define assert_hash(client, session, wanted) \
    assert_string_equal(hall_hash(client, session).text, (wanted).text)

/// A daemon on a data folder in the scratch folder, which may be there already.
hall *story_hall(const char *folder, const char *options);

/// Ends the daemon with SIGKILL, and frees the hall.
void story_crash(hall *h);

/// A paused session that has booted, taken keys and started its machine's demo, if there is one.
label story_begin(mashzal_client *admin, const board *type);

/// Valid until the next call.
const Mashzal__Timeline *story_timeline(mashzal_client *client, const char *session);
const Mashzal__Session *story_status(mashzal_client *client, const char *session);

buffer story_export(mashzal_client *client, const char *session, const char *format);

/// The id of the session that a reply has made.
label story_created(const Mashzal__Reply *reply);

/// Bytes that do not compress.
buffer story_noise(size_t size, uint64_t seed);

/// Asserts that a reply's file holds just this.
void story_assert_file(const Mashzal__Reply *reply, const buffer *wanted);
