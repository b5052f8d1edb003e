// Looking at a machine's screen, memory and state.
#include "base/png.h"
#include "proto/wire.h"
#include "server/rpc/call.h"

bool call_read_text(call *c, runner *r, error_info *err) {
    buffer text = {0};
    machine_read_text(r->machine, &text);
    bool ok = buffer_check(&text, err) && CALL_REPLY(c, TEXT, text, (char *)buffer_text(&text));
    buffer_free(&text);
    return ok;
}

bool call_screenshot(call *c, runner *r, error_info *err) {
    char name[64];
    snprintf(name, sizeof name, "%s.png", r->machine->type->info.id);
    canvas shot = {0};
    buffer png = {0};
    machine_draw(r->machine, &shot);
    bool ok = png_encode(&shot.picture, &png, err) && call_reply_file(c, name, &png);
    canvas_clear(&shot);
    buffer_free(&png);
    return ok;
}

bool call_read_memory(call *c, runner *r, error_info *err) {
    const Mashzal__ReadMemory *range = c->request->read_memory;
    buffer values = {0};
    bool ok = machine_peek(r->machine, range->space, range->address, range->count, &values, err) &&
              CALL_REPLY(c, MEMORY, memory, wire_field(buffer_bytes(&values)));
    buffer_free(&values);
    return ok;
}

bool call_write_memory(call *c, runner *r, error_info *err) {
    const Mashzal__WriteMemory *range = c->request->write_memory;
    return machine_poke(r->machine, range->space, range->address, wire_bytes(range->values), err);
}

bool call_jump(call *c, runner *r, error_info *err) {
    return machine_jump(r->machine, c->request->jump->address, err);
}

bool call_hash_state(call *c, runner *r, error_info *err) {
    digest hash;
    return machine_hash(r->machine, &hash, err) &&
           CALL_REPLY(c, HASH, hash, wire_field((bytes){hash.value, sizeof hash.value}));
}
