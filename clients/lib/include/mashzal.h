// libmashzal: a blocking client for a Mashzal server, with decoders for its picture and sound.
// This header has the simple API and needs no other library. mashzal_messages.h makes any call.
//
// An object is for one thread at a time; separate objects are independent. The caller allocates no
// struct of this header, so later releases can add members to their ends, and values to the enums.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MASHZAL_API __attribute__((visibility("default")))

/// Below 1000 these are the server's refusals: ErrorCode in mashzal.proto.
typedef enum mashzal_status {
    MASHZAL_OK,
    MASHZAL_MALFORMED_MESSAGE,
    MASHZAL_UNKNOWN_CALL,
    MASHZAL_INVALID_ARGUMENT,
    MASHZAL_UNAUTHENTICATED,
    MASHZAL_FORBIDDEN,
    MASHZAL_NOT_FOUND,
    MASHZAL_BAD_SETTING,
    MASHZAL_EMPTY_FILE,
    MASHZAL_TRUNCATED_FILE,
    MASHZAL_UNKNOWN_FORMAT,
    MASHZAL_DAMAGED_FILE,
    MASHZAL_UNSUPPORTED,
    MASHZAL_NEWER_VERSION,
    MASHZAL_TOO_LARGE,
    MASHZAL_RATE_LIMITED,
    MASHZAL_AT_CAPACITY,
    MASHZAL_UNTYPABLE,
    MASHZAL_TIMEOUT,
    MASHZAL_CANCELLED,
    MASHZAL_SYSTEM,
    MASHZAL_DISK_FULL,
    MASHZAL_NO_KEYBOARD,
    MASHZAL_NAME_TAKEN,
    MASHZAL_UNAVAILABLE,

    MASHZAL_BAD_LINK = 1000, ///< Not an address that mashzal_connect takes.
    MASHZAL_UNREACHABLE,  ///< Nothing there, a certificate that is not trusted, or an HTTP error.
    MASHZAL_DISCONNECTED, ///< Not connected, or not any more.
    MASHZAL_STALLED,      ///< The server gave no sign of life in time, and was hung up on.
    MASHZAL_BAD_MESSAGE,  ///< The server sent something that is not of the protocol.
    MASHZAL_PENDING,      ///< What was waited for has not come yet. Nothing is wrong.
} mashzal_status;

enum {
    MASHZAL_FOREVER = -1, ///< As a number of milliseconds.
    MASHZAL_ID_SIZE = 64, ///< Room for a session's id and its NUL.
};

/// The library's release, as in "0.1.0".
MASHZAL_API const char *mashzal_version(void);

/// The name in lower case, as in "not_found".
MASHZAL_API const char *mashzal_status_name(mashzal_status status);

// ---- Connections

typedef struct mashzal_client mashzal_client;

MASHZAL_API mashzal_client *mashzal_new(void);

/// Hangs up, which closes the client's transient sessions. NULL is allowed.
MASHZAL_API void mashzal_free(mashzal_client *client);

/// How long the server may be silent, even to pings, while something waits for it. It is 15 seconds
/// at first. A call to a server that is alive may take any time.
MASHZAL_API void mashzal_set_patience(mashzal_client *client, unsigned milliseconds);

/// For a program that holds keys for a person, from the next mashzal_connect on. The client sends
/// heartbeats while it waits, which keep the keyboard. If the server misses three, because the link
/// is lost or the program has made no call for over 2 seconds, it lets go of the client's keys.
MASHZAL_API void mashzal_set_heartbeat(mashzal_client *client, bool on);

/// With heartbeats: whether either side had missed three of the other's at the latest wait. The
/// connection may yet recover.
MASHZAL_API bool mashzal_is_stalled(const mashzal_client *client);

typedef struct mashzal_progress {
    bool sending;         ///< Else receiving.
    uint64_t done, total; ///< Bytes of the message. They are equal in its last report.
} mashzal_progress;

/// It must not use the client.
typedef void mashzal_progress_listener(void *context, const mashzal_progress *progress);

/// Reports on large messages, from inside any call that sends or waits. A quick upload may get no
/// report.
MASHZAL_API void mashzal_listen_to_progress(mashzal_client *client,
                                            mashzal_progress_listener *listener, void *context);

/// Trusts the certificates in this PEM file, from the next mashzal_connect on.
MASHZAL_API void mashzal_set_ca_file(mashzal_client *client, const char *path);

/// Drops any earlier connection, connects, and presents a token. `link` is one of
///     http[s]://HOST[:PORT][/FOLDER]    the address of the page
///     ws[s]://HOST[:PORT][/FOLDER]/ws   that of the websocket
///     HOST:PORT                         the same as with http://
///     unix:PATH
/// and may end in #token=TOKEN, which counts if `token` is NULL. With no token at all, #watch=ID
/// connects as a spectator of that published session.
///
/// With the same link and token as the last time, the server drops the earlier connection too, if
/// it has not noticed its loss. The keyboard and a trial pass to the new one.
///
/// A connection to a cluster mends itself inside any call that waits, which may then take the
/// time of mashzal_set_patience longer. It has its tokens and attachments again, but no transient
/// session, and a new descriptor. A call that was under way is MASHZAL_UNAVAILABLE if its fate is
/// unknown.
MASHZAL_API mashzal_status mashzal_connect(mashzal_client *client, const char *link,
                                           const char *token);

/// The cause of the latest failure, for people, in UTF-8. It may quote the server.
MASHZAL_API const char *mashzal_error(const mashzal_client *client);

typedef struct mashzal_welcome {
    unsigned role;       ///< Role in mashzal.proto.
    const char *session; ///< The one that the token or #watch= is for; empty for an admin.
    const char *server_version;
    uint32_t file_bytes, text_bytes; ///< The most that the server takes; 0 is no limit.
} mashzal_welcome;

/// What the server answered to the latest mashzal_connect, or NULL if that failed.
MASHZAL_API const mashzal_welcome *mashzal_welcomed(const mashzal_client *client);

// ---- The simple API. `session` may be NULL if the link is for one session.

enum {
    MASHZAL_PAUSED = 1,    ///< Guest time passes only in calls that wait for it.
    MASHZAL_TRANSIENT = 2, ///< The session ends with this connection.
};

/// Powers a machine on with its usual settings.
MASHZAL_API mashzal_status mashzal_create(mashzal_client *client, const char *machine,
                                          unsigned flags, char session[MASHZAL_ID_SIZE]);

MASHZAL_API mashzal_status mashzal_close(mashzal_client *client, const char *session);

/// Loads a program, tape or disk, and waits until the guest has it. `name` is only for show.
MASHZAL_API mashzal_status mashzal_load(mashzal_client *client, const char *session,
                                        const char *name, const void *contents, size_t size);

/// Types UTF-8 text, and waits until the guest has read it.
MASHZAL_API mashzal_status mashzal_type(mashzal_client *client, const char *session,
                                        const char *text);

/// Holds a named key or lets it go. Does not wait: a refusal comes as an update.
MASHZAL_API mashzal_status mashzal_key(mashzal_client *client, const char *session, const char *key,
                                       bool down);

/// Lets guest time pass. With `until_text` it stops once the screen shows that, and is
/// MASHZAL_PENDING if the time runs out first.
MASHZAL_API mashzal_status mashzal_run(mashzal_client *client, const char *session,
                                       uint64_t microseconds, const char *until_text);

/// The screen as lines of UTF-8, for the caller to free().
MASHZAL_API mashzal_status mashzal_read_text(mashzal_client *client, const char *session,
                                             char **text);

/// Reads what the CPU would, without side effects.
MASHZAL_API mashzal_status mashzal_read_memory(mashzal_client *client, const char *session,
                                               uint32_t address, uint8_t *values, uint32_t count);

/// Starts a session's updates, after this returns. Its ticks carry the number put in `stream`.
MASHZAL_API mashzal_status mashzal_attach(mashzal_client *client, const char *session,
                                          uint32_t *stream);

MASHZAL_API mashzal_status mashzal_detach(mashzal_client *client, const char *session);

// ---- Copies, the library, the timeline and replays

/// Makes `count` sessions in the state of `session` or, unless it is NULL, of the snapshot `item`.
MASHZAL_API mashzal_status mashzal_fork(mashzal_client *client, const char *session,
                                        const char *item, unsigned flags,
                                        char (*sessions)[MASHZAL_ID_SIZE], uint32_t count);

/// Keeps the present state in the server's library. It is on disk when this returns.
MASHZAL_API mashzal_status mashzal_keep(mashzal_client *client, const char *session,
                                        const char *name, char item[MASHZAL_ID_SIZE]);

/// Goes back to a snapshot in the library.
MASHZAL_API mashzal_status mashzal_restore(mashzal_client *client, const char *session,
                                           const char *item);

/// The span that the session remembers, and where in it the machine is.
MASHZAL_API mashzal_status mashzal_timeline(mashzal_client *client, const char *session,
                                            uint64_t *first_frame, uint64_t *frame,
                                            uint64_t *last_frame);

/// Pauses, and goes to the start of a frame. One past the last means the very end.
MASHZAL_API mashzal_status mashzal_seek(mashzal_client *client, const char *session,
                                        uint64_t frame);

/// The whole timeline as a "replay", "wav" or "gif" file, for the caller to free().
MASHZAL_API mashzal_status mashzal_export_replay(mashzal_client *client, const char *session,
                                                 const char *format, void **contents, size_t *size);

/// Reruns a replay. `frame` gets the first that differs or, if all is the `same`, the last.
MASHZAL_API mashzal_status mashzal_verify_replay(mashzal_client *client, const void *contents,
                                                 size_t size, bool *same, uint64_t *frame);

// ---- The debugger

/// The same as StepKind in mashzal.proto.
typedef enum mashzal_step_kind {
    MASHZAL_STEP_INTO,
    MASHZAL_STEP_OVER,
    MASHZAL_STEP_OUT,
    MASHZAL_STEP_BACK,
} mashzal_step_kind;

/// Takes the name of a register, of a pair or of a flag, in any letter case.
MASHZAL_API mashzal_status mashzal_read_register(mashzal_client *client, const char *session,
                                                 const char *name, uint32_t *value);

MASHZAL_API mashzal_status mashzal_write_register(mashzal_client *client, const char *session,
                                                  const char *name, uint32_t value);

/// Pauses and steps.
MASHZAL_API mashzal_status mashzal_step(mashzal_client *client, const char *session,
                                        mashzal_step_kind kind, uint32_t count);

/// Runs until the CPU is about to run the instruction at `address`, and pauses. MASHZAL_PENDING if
/// the time runs out first.
MASHZAL_API mashzal_status mashzal_run_to(mashzal_client *client, const char *session,
                                          uint64_t microseconds, uint32_t address);

// ---- Updates: what the server sends unasked

typedef enum mashzal_update_kind {
    MASHZAL_UPDATE_OTHER,   ///< An event that this release does not know.
    MASHZAL_UPDATE_TICK,    ///< A frame of `stream`.
    MASHZAL_UPDATE_CHANGED, ///< `session` is new, or its status has changed.
    MASHZAL_UPDATE_GONE,    ///< `session` has closed or is out of reach; `text` says why.
    MASHZAL_UPDATE_REFUSED, ///< A request that nothing waits for has failed: `status` and `text`.
} mashzal_update_kind;

typedef struct mashzal_bytes {
    const uint8_t *data;
    size_t size;
} mashzal_bytes;

typedef struct mashzal_update {
    mashzal_update_kind kind;
    mashzal_bytes message; ///< The whole ServerMessage, as it came.
    uint32_t stream;
    mashzal_bytes picture, sound; ///< For the decoders below. Either may be empty.
    bool has_lamps;
    uint32_t lamps;
    const char *session, *text; ///< Never NULL.
    mashzal_status status;
} mashzal_update;

/// The update is valid until the listener returns. A listener may use mashzal_key, mashzal_post and
/// mashzal_start on its client, but nothing that waits, connects or frees it.
typedef void mashzal_listener(void *context, const mashzal_update *update);

/// Updates go to the listener in order, from inside any call that waits. With none they are
/// dropped.
MASHZAL_API void mashzal_listen(mashzal_client *client, mashzal_listener *listener, void *context);

/// Waits for messages and delivers those that have come; MASHZAL_PENDING if none did in time.
/// Pings are answered only inside calls, so a client with nothing to do should wait here.
MASHZAL_API mashzal_status mashzal_poll(mashzal_client *client, int milliseconds);

/// The socket, for a program that waits for many things at once; -1 if there is no connection. When
/// it is readable, and after any other call, use mashzal_poll with 0 milliseconds.
MASHZAL_API int mashzal_descriptor(const mashzal_client *client);

// ---- Picture

typedef struct mashzal_screen mashzal_screen;

typedef struct mashzal_picture {
    unsigned width, height;
    const uint8_t *pixels; ///< An index into `palette` for each. Rows are `stride` apart.
    size_t stride;
    const uint32_t *palette; ///< 256 colours as 0xRRGGBB.
} mashzal_picture;

MASHZAL_API mashzal_screen *mashzal_screen_new(void);
MASHZAL_API void mashzal_screen_free(mashzal_screen *screen);

/// Applies a tick's picture. After MASHZAL_BAD_MESSAGE it takes only a keyframe: attach again.
MASHZAL_API mashzal_status mashzal_screen_add(mashzal_screen *screen, mashzal_bytes encoded);

/// Valid until the next mashzal_screen_add. NULL until a keyframe has come, and after a failure.
MASHZAL_API const mashzal_picture *mashzal_screen_picture(const mashzal_screen *screen);

// ---- Sound

typedef struct mashzal_speaker mashzal_speaker;

/// NULL unless `rate` is from 4,000 to 384,000 samples a second.
MASHZAL_API mashzal_speaker *mashzal_speaker_new(unsigned rate);
MASHZAL_API void mashzal_speaker_free(mashzal_speaker *speaker);

/// Queues a tick's sound, behind the silence since the last. A malformed one adds nothing.
MASHZAL_API mashzal_status mashzal_speaker_add(mashzal_speaker *speaker, mashzal_bytes encoded);

/// How many samples lie between the last one read and the end of the last tick.
MASHZAL_API size_t mashzal_speaker_ready(const mashzal_speaker *speaker);

/// Makes mono samples from -1 to 1, band-limited and free of DC. Past those that are ready the
/// sound fades, as if the guest had stopped; a tick that is then overdue plays next, and whole.
MASHZAL_API void mashzal_speaker_read(mashzal_speaker *speaker, float *samples, size_t count);

#ifdef __cplusplus
}
#endif
