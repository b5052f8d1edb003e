// The keys of the store's records. With an empty id, each gives the prefix of its kind.
#pragma once

#include "server/store/store.h"

static inline record_key session_key(const char *id) {
    return key_of("session/%s", id);
}

/// The prefix of a session's Recordings, with an empty `serial`.
static inline record_key recording_key(const char *id, const char *serial) {
    return *id ? key_of("recording/%s/%s", id, serial) : key_of("recording/");
}

/// A second copy of the end of a session's Recording, for when that is damaged.
static inline record_key spare_key(const char *id) {
    return key_of("spare/%s", id);
}

static inline record_key progress_key(const char *id) {
    return key_of("progress/%s", id);
}

static inline record_key token_key(const char *id) {
    return key_of("token/%s", id);
}

static inline record_key start_key(const char *id) {
    return key_of("start/%s", id);
}

static inline record_key item_key(const char *id) {
    return key_of("item/%s", id);
}

static inline record_key contents_key(const char *id) {
    return key_of("contents/%s", id);
}

/// What follows the prefix, or NULL if the key does not begin with it.
static inline const char *key_after(const char *key, record_key prefix) {
    size_t length = strlen(prefix.text);
    return strncmp(key, prefix.text, length) == 0 ? key + length : NULL;
}
