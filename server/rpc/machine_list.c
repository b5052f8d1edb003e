#include "server/rpc/machine_list.h"

#include "assembler/paths.h"
#include "machines/common/names.h"
#include "machines/source.h"
#include "server/engine/machine_status.h"

_Static_assert((int)CONTROL_MOUSE_RIGHT == (int)MASHZAL__CONTROL__CONTROL_MOUSE_RIGHT,
               "descriptor.h and mashzal.proto number the controls alike");

static char **strings(const char *const *names, size_t *count) {
    *count = names_count(names);
    return (char **)names;
}

static char **words(arena *a, const char *text, size_t *count) {
    char *rest = arena_text(a, text ? text : "");
    char **all = arena_allocate(a, strlen(rest), sizeof(char *));
    for (char *word; (word = strtok_r(rest, " ", &rest));)
        all[(*count)++] = word;
    return all;
}

static void describe_setting(arena *a, const setting_info *from, Mashzal__SettingInfo *to) {
    to->name = (char *)from->name;
    to->label = (char *)from->label;
    to->help = (char *)from->help;
    to->choices = strings(from->choices, &to->n_choices);
    to->switches = strings(from->switches, &to->n_switches);
    to->on_is_zero = from->on_is_zero;
    to->initial = describe_setting_value(a, from, from->initial);
    to->power_cycle = from->power_cycle;
}

static void describe_settings(arena *a, const machine_descriptor *info, const rom_library *roms,
                              Mashzal__Machine *to) {
    static const char *const choices[] = {FIRMWARE_BUILTIN, FIRMWARE_ORIGINAL, NULL};
    setting_info firmware = {
        .name = FIRMWARE_SETTING,
        .label = N_LABEL("Firmware"),
        .help = N_LABEL("Our own firmware, or the original ROMs from the server's ROM folder."),
        .choices = choices,
        .power_cycle = true};
    for (size_t i = 0; i < roms->count; i++)
        firmware.initial |= roms->choices[i].role == info->roms && roms->choices[i].known;
    to->settings = arena_messages(a, &mashzal__setting_info__descriptor, 1 + info->setting_count,
                                  &to->n_settings);
    for (size_t i = 0; i < to->n_settings; i++)
        describe_setting(a, i ? &info->settings[i - 1] : &firmware, to->settings[i]);
}

static void describe_roms(arena *a, const machine_descriptor *info, const rom_library *roms,
                          Mashzal__Machine *to) {
    to->roms = arena_messages(a, &mashzal__rom_role__descriptor, info->rom_count, &to->n_roms);
    for (size_t i = 0; i < info->rom_count; i++) {
        Mashzal__RomRole *shown = to->roms[i];
        shown->name = (char *)info->roms[i].name;
        shown->label = (char *)info->roms[i].label;
        shown->shortfall = (char *)info->roms[i].shortfall;
        shown->dumps = arena_allocate(a, roms->count, sizeof(char *));
        for (size_t k = 0; k < roms->count; k++)
            if (roms->choices[k].role == &info->roms[i])
                shown->dumps[shown->n_dumps++] = roms->choices[k].label;
    }
}

static void describe_media(arena *a, const board *type, Mashzal__Machine *to) {
    to->slots =
        arena_messages(a, &mashzal__slot_info__descriptor, type->info.slot_count, &to->n_slots);
    for (size_t i = 0; i < to->n_slots; i++) {
        const slot_info *from = &type->info.slots[i];
        Mashzal__SlotInfo *slot = to->slots[i];
        slot->name = (char *)from->name;
        slot->label = (char *)from->label;
        slot->exports = strings(from->exports, &slot->n_exports);
        slot->blanks = strings(from->blanks, &slot->n_blanks);
        slot->output_only = from->output_only;
    }
    to->formats = arena_messages(a, &mashzal__format_info__descriptor, type->format_count + 1,
                                 &to->n_formats);
    for (size_t i = 0; i < type->format_count; i++) {
        Mashzal__FormatInfo *format = to->formats[i];
        format->label = (char *)type->formats[i].label;
        format->extensions = strings(type->formats[i].extensions, &format->n_extensions);
    }
    Mashzal__FormatInfo *source = to->formats[type->format_count];
    source->label = SOURCE_FORMAT_LABEL;
    source->extensions = strings(asm_extensions, &source->n_extensions);
}

static void describe_input(arena *a, const machine_descriptor *info, Mashzal__Machine *to) {
    to->keys = arena_messages(a, &mashzal__key_info__descriptor, info->key_count, &to->n_keys);
    for (size_t i = 0; i < info->key_count; i++) {
        const key_info *from = &info->keys[i];
        Mashzal__KeyInfo *key = to->keys[i];
        key->name = (char *)from->name;
        key->legend = (char *)from->legend;
        key->host_codes = words(a, from->host, &key->n_host_codes);
        key->x = from->x;
        key->y = from->y;
        key->width = from->width;
        key->modifier = from->modifier;
    }
    to->stop_keys = strings(info->stop_keys, &to->n_stop_keys);
    to->controls = arena_allocate(a, CONTROL_COUNT, sizeof *to->controls);
    for (unsigned control = 0; control < CONTROL_COUNT; control++)
        if (info->controls >> control & 1)
            to->controls[to->n_controls++] = (Mashzal__Control)control;
}

static Mashzal__AssemblyInfo *describe_assembly(arena *a, const asm_target *target) {
    Mashzal__AssemblyInfo *to = arena_message(a, &mashzal__assembly_info__descriptor);
    to->cpu = (char *)asm_cpu_name(target->cpu);
    to->origin = target->origin;
    to->codes =
        arena_messages(a, &mashzal__character_codes__descriptor, target->code_count, &to->n_codes);
    for (size_t i = 0; i < to->n_codes; i++) {
        to->codes[i]->first = target->codes[i].first;
        to->codes[i]->characters = (char *)target->codes[i].characters;
    }
    to->names = arena_messages(a, &mashzal__symbol__descriptor, target->name_count, &to->n_names);
    for (size_t i = 0; i < to->n_names; i++) {
        to->names[i]->name = (char *)target->names[i].name;
        to->names[i]->value = target->names[i].value;
        if (target->names[i].is_port)
            to->names[i]->kind = MASHZAL__SYMBOL_KIND__SYMBOL_KIND_PORT;
    }
    return to;
}

static void set_named(Mashzal__Named *to, const char *name, const char *label) {
    to->name = (char *)name;
    to->label = (char *)label;
}

static void describe_machine(arena *a, const board *type, const rom_library *roms,
                             Mashzal__Machine *to) {
    const machine_descriptor *info = &type->info;
    to->id = (char *)info->id;
    to->name = (char *)info->name;
    to->summary = (char *)info->summary;
    to->hint = (char *)info->hint;
    to->frame_rate = info->frame_rate;
    to->pixel_aspect = info->pixel_aspect;
    describe_settings(a, info, roms, to);
    describe_roms(a, info, roms, to);
    describe_media(a, type, to);
    describe_input(a, info, to);
    to->assembly = describe_assembly(a, info->assembly);
    to->lamps = arena_messages(a, &mashzal__named__descriptor, info->lamp_count, &to->n_lamps);
    for (size_t i = 0; i < info->lamp_count; i++)
        set_named(to->lamps[i], info->lamps[i].name, info->lamps[i].label);
    to->demos = arena_messages(a, &mashzal__named__descriptor, info->demo_count, &to->n_demos);
    for (size_t i = 0; i < info->demo_count; i++)
        set_named(to->demos[i], info->demos[i].name, info->demos[i].label);
    to->spaces =
        arena_messages(a, &mashzal__space_info__descriptor, info->space_count, &to->n_spaces);
    for (size_t i = 0; i < info->space_count; i++) {
        to->spaces[i]->name = (char *)info->spaces[i].name;
        to->spaces[i]->label = (char *)info->spaces[i].label;
        to->spaces[i]->size = info->spaces[i].size;
    }
}

Mashzal__MachineList *describe_machines(arena *a, const rom_library *roms) {
    size_t count = 0;
    while (machine_boards[count])
        count++;
    Mashzal__MachineList *all = arena_message(a, &mashzal__machine_list__descriptor);
    all->machines = arena_messages(a, &mashzal__machine__descriptor, count, &all->n_machines);
    for (size_t i = 0; i < count; i++)
        describe_machine(a, machine_boards[i], roms, all->machines[i]);
    return all;
}
