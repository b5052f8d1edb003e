#include "server/engine/machine_status.h"

char *describe_setting_value(arena *a, const setting_info *setting, uint8_t value) {
    buffer text = {0};
    machine_setting_text(setting, value, &text);
    char *copy = arena_text(a, buffer_text(&text));
    buffer_free(&text);
    return copy;
}

Mashzal__Session *describe_machine_status(arena *a, const machine *m,
                                          const uint64_t *exported_work) {
    const machine_descriptor *info = &m->type->info;
    Mashzal__Session *to = arena_message(a, &mashzal__session__descriptor);
    to->machine = (char *)info->id;
    to->typing = machine_text_left(m) > 0;
    to->settings =
        arena_messages(a, &mashzal__setting__descriptor, 1 + info->setting_count, &to->n_settings);
    to->settings[0]->name = FIRMWARE_SETTING;
    to->settings[0]->value = *m->rom_labels[0] ? FIRMWARE_ORIGINAL : FIRMWARE_BUILTIN;
    for (size_t i = 0; i < info->setting_count; i++) {
        to->settings[1 + i]->name = (char *)info->settings[i].name;
        to->settings[1 + i]->value = describe_setting_value(a, &info->settings[i], m->settings[i]);
    }
    to->roms = arena_messages(a, &mashzal__named__descriptor, info->rom_count, &to->n_roms);
    for (size_t i = 0; i < info->rom_count; i++) {
        to->roms[i]->name = (char *)info->roms[i].name;
        to->roms[i]->label = (char *)m->rom_labels[i];
    }
    to->slots = arena_messages(a, &mashzal__slot__descriptor, info->slot_count, &to->n_slots);
    for (size_t i = 0; i < info->slot_count; i++) {
        slot_status status = m->type->slot_status(m, i);
        Mashzal__Slot *slot = to->slots[i];
        slot->name = (char *)info->slots[i].name;
        slot->medium = (char *)m->media[i].name;
        slot->loaded = status.loaded;
        slot->written = status.written;
        slot->exported = status.written && status.work_hash && status.work_hash == exported_work[i];
        slot->exportable = status.exportable;
        slot->progress = status.progress;
        slot->bootable = status.bootable;
    }
    to->dead_keys = arena_allocate(a, info->key_count, sizeof *to->dead_keys);
    for (size_t i = 0; i < info->key_count; i++)
        if (machine_key_is_dead(m, i))
            to->dead_keys[to->n_dead_keys++] = (char *)info->keys[i].name;
    return to;
}
