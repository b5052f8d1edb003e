// The calls that a program can make without protobuf.
#include <stdio.h>
#include <string.h>

#include "lib/client.h"
#include "lib/failure.h"
#include "lib/registers.h"

/// Frees the reply, and fails with MASHZAL_BAD_MESSAGE unless it was `good`.
static mashzal_status finish_reply(mashzal_client *client, Mashzal__Reply *reply, bool good) {
    mashzal_reply_free(reply);
    if (good)
        return MASHZAL_OK;
    failure_set(client_error(client), MASHZAL_BAD_MESSAGE, "the server's reply is incomplete");
    return MASHZAL_BAD_MESSAGE;
}

static bool copy_id(char to[MASHZAL_ID_SIZE], const char *id) {
    return snprintf(to, MASHZAL_ID_SIZE, "%s", id) < MASHZAL_ID_SIZE;
}

static bool fits(mashzal_client *client, size_t size) {
    const mashzal_welcome *welcome = mashzal_welcomed(client);
    return !welcome || !welcome->file_bytes || size <= welcome->file_bytes ||
           error_raise(client_error(client), ERROR_TOO_LARGE,
                       "the file has %zu bytes, and the server takes at most %u", size,
                       welcome->file_bytes);
}

mashzal_status mashzal_create(mashzal_client *client, const char *machine, unsigned flags,
                              char session[MASHZAL_ID_SIZE]) {
    Mashzal__Request *request = MASHZAL_REQUEST(
        NULL, CreateSession, create_session, .machine = (char *)machine,
        .paused = (flags & MASHZAL_PAUSED) != 0, .transient = (flags & MASHZAL_TRANSIENT) != 0);
    Mashzal__Reply *reply;
    mashzal_status status =
        client_call_expecting(client, request, MASHZAL__REPLY__RESULT_CREATED, &reply);
    if (status)
        return status;
    const Mashzal__Session *made = reply->created->session;
    return finish_reply(client, reply, made && copy_id(session, made->id));
}

mashzal_status mashzal_close(mashzal_client *client, const char *session) {
    return mashzal_call(client, MASHZAL_REQUEST(session, CloseSession, close_session), NULL);
}

mashzal_status mashzal_load(mashzal_client *client, const char *session, const char *name,
                            const void *contents, size_t size) {
    if (!fits(client, size))
        return MASHZAL_TOO_LARGE;
    Mashzal__File *file =
        MASHZAL_MESSAGE(File, file, .name = (char *)name, .contents = {size, (uint8_t *)contents});
    return mashzal_call(
        client, MASHZAL_REQUEST(session, Load, load, .n_files = 1, .files = &file, .wait = true),
        NULL);
}

mashzal_status mashzal_type(mashzal_client *client, const char *session, const char *text) {
    return mashzal_call(
        client, MASHZAL_REQUEST(session, Type, type, .text = (char *)text, .wait = true), NULL);
}

mashzal_status mashzal_key(mashzal_client *client, const char *session, const char *key,
                           bool down) {
    Mashzal__InputEvent *event =
        MASHZAL_MESSAGE(InputEvent, input_event, .what_case = MASHZAL__INPUT_EVENT__WHAT_KEY,
                        .key = (char *)key, .down = down);
    return mashzal_post(client,
                        MASHZAL_REQUEST(session, Input, input, .n_events = 1, .events = &event));
}

mashzal_status mashzal_run(mashzal_client *client, const char *session, uint64_t microseconds,
                           const char *until_text) {
    Mashzal__Request *request = MASHZAL_REQUEST(session, Run, run, .microseconds = microseconds,
                                                .until_text = (char *)until_text);
    Mashzal__Reply *reply;
    mashzal_status status =
        client_call_expecting(client, request, MASHZAL__REPLY__RESULT_RAN, &reply);
    if (status)
        return status;
    bool missing = until_text && *until_text && !reply->ran->found;
    mashzal_reply_free(reply);
    if (!missing)
        return MASHZAL_OK;
    failure_set(client_error(client), MASHZAL_PENDING, "the screen does not show \"%s\"",
                until_text);
    return MASHZAL_PENDING;
}

mashzal_status mashzal_read_text(mashzal_client *client, const char *session, char **text) {
    *text = NULL;
    Mashzal__Reply *reply;
    mashzal_status status = client_call_expecting(
        client, MASHZAL_REQUEST(session, ReadText, read_text), MASHZAL__REPLY__RESULT_TEXT, &reply);
    if (status)
        return status;
    *text = strdup(reply->text);
    return finish_reply(client, reply, *text != NULL);
}

mashzal_status mashzal_read_memory(mashzal_client *client, const char *session, uint32_t address,
                                   uint8_t *values, uint32_t count) {
    Mashzal__Request *request =
        MASHZAL_REQUEST(session, ReadMemory, read_memory, .address = address, .count = count);
    Mashzal__Reply *reply;
    mashzal_status status =
        client_call_expecting(client, request, MASHZAL__REPLY__RESULT_MEMORY, &reply);
    if (status)
        return status;
    bool whole = reply->memory.len == count;
    if (whole && count)
        memcpy(values, reply->memory.data, count);
    return finish_reply(client, reply, whole);
}

mashzal_status mashzal_attach(mashzal_client *client, const char *session, uint32_t *stream) {
    Mashzal__Reply *reply;
    mashzal_status status = client_call_expecting(client, MASHZAL_REQUEST(session, Attach, attach),
                                                  MASHZAL__REPLY__RESULT_SESSION, &reply);
    if (!status && stream)
        *stream = reply->session->stream;
    mashzal_reply_free(reply);
    return status;
}

mashzal_status mashzal_detach(mashzal_client *client, const char *session) {
    return mashzal_call(client, MASHZAL_REQUEST(session, Detach, detach), NULL);
}

// ---- Copies, the library, the timeline and replays

/// Declares `reply`, and returns unless the call gives that kind of result.
#define ASK_OR_RETURN(result, ...)                                                          \
    Mashzal__Reply *reply;                                                                  \
    mashzal_status status = client_call_expecting(client, MASHZAL_REQUEST(__VA_ARGS__),     \
                                                  MASHZAL__REPLY__RESULT_##result, &reply); \
    if (status)                                                                             \
    return status

mashzal_status mashzal_fork(mashzal_client *client, const char *session, const char *item,
                            unsigned flags, char (*sessions)[MASHZAL_ID_SIZE], uint32_t count) {
    ASK_OR_RETURN(FORKED, session, Fork, fork, .count = count, .item = (char *)item,
                  .paused = (flags & MASHZAL_PAUSED) != 0,
                  .transient = (flags & MASHZAL_TRANSIENT) != 0);
    bool good = reply->forked->n_sessions == count;
    for (uint32_t i = 0; good && i < count; i++) {
        const Mashzal__Session *made = reply->forked->sessions[i]->session;
        good = made && copy_id(sessions[i], made->id);
    }
    return finish_reply(client, reply, good);
}

mashzal_status mashzal_keep(mashzal_client *client, const char *session, const char *name,
                            char item[MASHZAL_ID_SIZE]) {
    ASK_OR_RETURN(ITEM, session, KeepSnapshot, keep_snapshot, .name = (char *)name);
    return finish_reply(client, reply, copy_id(item, reply->item->id));
}

mashzal_status mashzal_restore(mashzal_client *client, const char *session, const char *item) {
    return mashzal_call(
        client, MASHZAL_REQUEST(session, RestoreSnapshot, restore_snapshot, .item = (char *)item),
        NULL);
}

mashzal_status mashzal_timeline(mashzal_client *client, const char *session, uint64_t *first_frame,
                                uint64_t *frame, uint64_t *last_frame) {
    ASK_OR_RETURN(TIMELINE, session, GetTimeline, get_timeline);
    *first_frame = reply->timeline->first_frame;
    *frame = reply->timeline->frame;
    *last_frame = reply->timeline->last_frame;
    return finish_reply(client, reply, true);
}

mashzal_status mashzal_seek(mashzal_client *client, const char *session, uint64_t frame) {
    return mashzal_call(client, MASHZAL_REQUEST(session, Seek, seek, .frame = frame), NULL);
}

mashzal_status mashzal_export_replay(mashzal_client *client, const char *session,
                                     const char *format, void **contents, size_t *size) {
    *contents = NULL;
    ASK_OR_RETURN(FILE, session, ExportReplay, export_replay, .format = (char *)format);
    *contents = reply->file->contents.data;
    *size = reply->file->contents.len;
    reply->file->contents = (ProtobufCBinaryData){0};
    return finish_reply(client, reply, *contents != NULL);
}

mashzal_status mashzal_verify_replay(mashzal_client *client, const void *contents, size_t size,
                                     bool *same, uint64_t *frame) {
    if (!fits(client, size))
        return MASHZAL_TOO_LARGE;
    Mashzal__File *file =
        MASHZAL_MESSAGE(File, file, .name = "replay", .contents = {size, (uint8_t *)contents});
    ASK_OR_RETURN(VERDICT, NULL, VerifyReplay, verify_replay, .replay = file);
    *same = reply->verdict->same;
    *frame = reply->verdict->frame;
    return finish_reply(client, reply, true);
}

// ---- The debugger

mashzal_status mashzal_read_register(mashzal_client *client, const char *session, const char *name,
                                     uint32_t *value) {
    ASK_OR_RETURN(CPU, session, ReadCpu, read_cpu);
    register_reading found = {0};
    bool known = registers_find(reply->cpu, name, &found, client_error(client));
    mashzal_reply_free(reply);
    *value = found.value;
    return known ? MASHZAL_OK : MASHZAL_INVALID_ARGUMENT;
}

mashzal_status mashzal_write_register(mashzal_client *client, const char *session, const char *name,
                                      uint32_t value) {
    return mashzal_call(
        client,
        MASHZAL_REQUEST(session, SetRegister, set_register, .name = (char *)name, .value = value),
        NULL);
}

mashzal_status mashzal_step(mashzal_client *client, const char *session, mashzal_step_kind kind,
                            uint32_t count) {
    return mashzal_call(
        client,
        MASHZAL_REQUEST(session, Step, step, .kind = (Mashzal__StepKind)kind, .count = count),
        NULL);
}

mashzal_status mashzal_run_to(mashzal_client *client, const char *session, uint64_t microseconds,
                              uint32_t address) {
    ASK_OR_RETURN(RAN, session, Run, run, .microseconds = microseconds,
                  .until_case = MASHZAL__RUN__UNTIL_UNTIL_ADDRESS, .until_address = address);
    bool reached = reply->ran->found;
    mashzal_reply_free(reply);
    if (!reached)
        failure_set(client_error(client), MASHZAL_PENDING, "%04X was not reached", address);
    return reached ? MASHZAL_OK : MASHZAL_PENDING;
}
