// The calls that a program can make without protobuf.
#include <stdio.h>
#include <string.h>

#include "lib/client.h"
#include "lib/failure.h"

/// Frees the reply. Unless it was `good`, that is the server's fault.
static mashzal_status conclude(mashzal_client *client, Mashzal__Reply *reply, bool good) {
    mashzal_reply_free(reply);
    if (good)
        return MASHZAL_OK;
    failure_set(client_error(client), MASHZAL_BAD_MESSAGE, "the server's reply is incomplete");
    return MASHZAL_BAD_MESSAGE;
}

mashzal_status mashzal_create(mashzal_client *client, const char *machine, unsigned flags,
                              char session[MASHZAL_ID_SIZE]) {
    Mashzal__Request *request = MASHZAL_REQUEST(
        NULL, CreateSession, create_session, .machine = (char *)machine,
        .paused = (flags & MASHZAL_PAUSED) != 0, .transient = (flags & MASHZAL_TRANSIENT) != 0);
    Mashzal__Reply *reply;
    mashzal_status status = client_ask(client, request, MASHZAL__REPLY__RESULT_CREATED, &reply);
    if (status)
        return status;
    const Mashzal__Session *made = reply->created->session;
    return conclude(client, reply,
                    made && snprintf(session, MASHZAL_ID_SIZE, "%s", made->id) < MASHZAL_ID_SIZE);
}

mashzal_status mashzal_close(mashzal_client *client, const char *session) {
    return mashzal_call(client, MASHZAL_REQUEST(session, CloseSession, close_session), NULL);
}

mashzal_status mashzal_load(mashzal_client *client, const char *session, const char *name,
                            const void *contents, size_t size) {
    const mashzal_welcome *welcome = mashzal_welcomed(client);
    if (welcome && welcome->file_bytes && size > welcome->file_bytes) {
        error_set(client_error(client), ERROR_TOO_LARGE,
                  "the file has %zu bytes, and the server takes at most %u", size,
                  welcome->file_bytes);
        return MASHZAL_TOO_LARGE;
    }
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
    mashzal_status status = client_ask(client, request, MASHZAL__REPLY__RESULT_RAN, &reply);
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
    mashzal_status status = client_ask(client, MASHZAL_REQUEST(session, ReadText, read_text),
                                       MASHZAL__REPLY__RESULT_TEXT, &reply);
    if (status)
        return status;
    *text = strdup(reply->text);
    return conclude(client, reply, *text != NULL);
}

mashzal_status mashzal_read_memory(mashzal_client *client, const char *session, uint32_t address,
                                   uint8_t *values, uint32_t count) {
    Mashzal__Request *request =
        MASHZAL_REQUEST(session, ReadMemory, read_memory, .address = address, .count = count);
    Mashzal__Reply *reply;
    mashzal_status status = client_ask(client, request, MASHZAL__REPLY__RESULT_MEMORY, &reply);
    if (status)
        return status;
    bool whole = reply->memory.len == count;
    if (whole && count)
        memcpy(values, reply->memory.data, count);
    return conclude(client, reply, whole);
}

mashzal_status mashzal_attach(mashzal_client *client, const char *session, uint32_t *stream) {
    Mashzal__Reply *reply;
    mashzal_status status = client_ask(client, MASHZAL_REQUEST(session, Attach, attach),
                                       MASHZAL__REPLY__RESULT_SESSION, &reply);
    if (!status && stream)
        *stream = reply->session->stream;
    mashzal_reply_free(reply);
    return status;
}

mashzal_status mashzal_detach(mashzal_client *client, const char *session) {
    return mashzal_call(client, MASHZAL_REQUEST(session, Detach, detach), NULL);
}
