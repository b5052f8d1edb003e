#include "server/session/hooks.h"

#include <assert.h>

#include "server/session/registry.h"

void hooks_add(registry *reg, const session_hooks *hooks, void *context) {
    assert(reg->hook_count < MOST_HOOK_TABLES);
    reg->attachments.slots[reg->hook_count] = context;
    reg->hooks[reg->hook_count++] = hooks;
}

size_t hooks_slot(const registry *reg, const session_hooks *hooks) {
    size_t slot = 0;
    while (slot < reg->hook_count && reg->hooks[slot] != hooks)
        slot++;
    assert(slot < reg->hook_count);
    return slot;
}
