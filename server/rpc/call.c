#include "server/rpc/call.h"

#include "base/file.h"
#include "proto/wire.h"
#include "server/engine/session_state.h"
#include "server/rpc/pipeline.h"

bool call_reply(call *c, Mashzal__Reply *reply) {
    reply->id = c->request->id;
    c->reply = message_of_reply(reply);
    return c->reply || error_raise(&c->job.error, ERROR_SYSTEM, "out of memory");
}

bool call_reply_file(call *c, const char *name, bytes contents) {
    Mashzal__File file = MASHZAL__FILE__INIT;
    file.name = (char *)name;
    file.contents = wire_field(contents);
    return call_hold(c, contents.size, &c->job.error) && CALL_REPLY(c, FILE, file, &file);
}

bool call_reply_named(call *c, const char *stem, const char *extension, const buffer *contents) {
    buffer name = {0};
    file_add_safe_name(&name, stem);
    buffer_printf(&name, ".%s", extension);
    bool ok = call_reply_file(c, buffer_text(&name), buffer_bytes(contents));
    buffer_free(&name);
    return ok;
}

bool call_reply_screenshot(call *c, const machine *m, error_info *err) {
    buffer png = {0};
    bool ok =
        machine_screenshot(m, &png, err) && call_reply_named(c, m->type->info.id, "png", &png);
    buffer_free(&png);
    return ok;
}

bool call_check_name(const call *c, const char *name, error_info *err) {
    if (strlen(name) > c->limits->name_bytes)
        return error_raise(err, ERROR_TOO_LARGE, "a name of %zu bytes is over the limit of %u",
                           strlen(name), c->limits->name_bytes);
    return true;
}

bool call_check_file(const call *c, const Mashzal__File *file, error_info *err) {
    if (!file)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "the request lacks its file");
    if (!call_check_name(c, file->name, err))
        return false;
    if (file->contents.len > c->limits->file_bytes)
        return error_raise(err, ERROR_TOO_LARGE, "%s has %zu bytes, over the limit of %u",
                           *file->name ? file->name : "the file", file->contents.len,
                           c->limits->file_bytes);
    return true;
}

size_t call_unpacked_limit(const call *c) {
    // A medium of the largest size, what the guest wrote over it, another medium, and the machine.
    return 3 * (size_t)c->limits->file_bytes + (16 << 20);
}

size_t call_media_room(const call *c, runner *r) {
    return LESSER(media_charges_room(runner_media_charges(r), runner_state(r), c->budget),
                  c->limits->file_bytes);
}

bool call_act(const call *c, runner *r, action *a, error_info *err) {
    a->player = c->job.client;
    return session_state_act(runner_state(r), a, err);
}

void call_note_change(call *c, runner *r, uint64_t cycle) {
    session_state_note_change(runner_state(r), cycle, c->job.client);
    media_charges_add(runner_media_charges(r), runner_state(r), c->budget, c->limits);
    c->job.stored = true;
}
