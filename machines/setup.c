// Settings and ROMs, before they reach a machine.
#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "base/utf8.h"
#include "machines/common/names.h"
#include "machines/machine.h"

const char *const setting_off_on[] = {"off", "on", NULL};

void machine_setup_init(machine_setup *setup, const board *type) {
    *setup = (machine_setup){.type = type};
    for (size_t i = 0; i < type->info.setting_count; i++)
        setup->settings[i] = type->info.settings[i].initial;
}

void machine_setup_of(machine_setup *setup, const machine *m) {
    *setup = (machine_setup){.type = m->type};
    memcpy(setup->settings, m->settings, sizeof setup->settings);
    memcpy(setup->rom_labels, m->rom_labels, sizeof setup->rom_labels);
    for (size_t i = 0; i < m->type->info.rom_count; i++)
        setup->roms[i] = blob_retain(m->roms[i]);
}

void machine_setup_free(machine_setup *setup) {
    for (size_t i = 0; i < MACHINE_MAX_ROMS; i++)
        blob_assign(&setup->roms[i], NULL);
}

/// One or two hex digits, marked or not, as in 0F, 0x0F, $0F and 0Fh.
static int parse_switches(const char *text, error_info *err) {
    const char *digits = text + (text[0] == '$') + 2 * (strncasecmp(text, "0x", 2) == 0);
    size_t count = strspn(digits, "0123456789abcdefABCDEF");
    const char *end = digits + count + (tolower((unsigned char)digits[count]) == 'h');
    if (count >= 1 && count <= 2 && !*end)
        return strtol(digits, NULL, 16);
    error_set(err, ERROR_BAD_SETTING, "\"%.60s\" is not a byte in hex, from 00 to FF", text);
    return -1;
}

static int parse_choice(const setting_info *setting, const char *text, error_info *err) {
    static const char *const synonyms[] = {"no", "yes", "false", "true", "0", "1"};
    for (size_t i = 0; setting->choices == setting_off_on && i < COUNT_OF(synonyms); i++)
        if (strcasecmp(text, synonyms[i]) == 0)
            return i % 2;
    return NAMES_FIND(setting->choices, names_count(setting->choices), text, "value",
                      ERROR_BAD_SETTING, err);
}

bool machine_setup_set(machine_setup *setup, const char *name, const char *value, error_info *err) {
    const machine_descriptor *info = &setup->type->info;
    int index =
        NAMES_FIND(info->settings, info->setting_count, name, "setting", ERROR_BAD_SETTING, err);
    if (index < 0)
        return false;
    const setting_info *setting = &info->settings[index];
    int parsed = setting->switches ? parse_switches(value, err) : parse_choice(setting, value, err);
    if (parsed < 0) {
        error_prefix(err, setting->name);
        return false;
    }
    setup->settings[index] = parsed;
    return true;
}

static bool check_rom_size(const rom_role *role, size_t size, error_info *err) {
    if (size >= role->least && size <= role->most)
        return true;
    error_code code = size < role->least ? ERROR_TRUNCATED_FILE : ERROR_TOO_LARGE;
    if (role->least == role->most)
        return error_raise(err, code, "it has %zu bytes, but \"%s\" takes %zu", size, role->name,
                           role->most);
    return error_raise(err, code, "it has %zu bytes, but \"%s\" takes from %zu to %zu", size,
                       role->name, role->least, role->most);
}

static blob *make_rom(const rom_role *role, bytes file, error_info *err) {
    if (!file.size) {
        error_set(err, ERROR_EMPTY_FILE, "the file is empty");
        return NULL;
    }
    buffer adapted = {0};
    bool ok = !role->adapt || (role->adapt(file, &adapted, err) && buffer_check(&adapted, err));
    bytes image = role->adapt ? buffer_bytes(&adapted) : file;
    blob *rom = ok && check_rom_size(role, image.size, err) ? blob_new(image, err) : NULL;
    buffer_free(&adapted);
    return rom;
}

bool machine_setup_fit_rom(machine_setup *setup, const char *role, const char *label, bytes file,
                           error_info *err) {
    const machine_descriptor *info = &setup->type->info;
    int index = NAMES_FIND(info->roms, info->rom_count, role, "ROM role", ERROR_BAD_SETTING, err);
    if (index < 0)
        return false;
    label = *label ? label : "unnamed dump";
    blob *rom = make_rom(&info->roms[index], file, err);
    if (!rom) {
        error_prefix(err, label);
        return false;
    }
    blob_release(setup->roms[index]);
    setup->roms[index] = rom;
    utf8_copy(setup->rom_labels[index], MEDIA_NAME_BYTES, label);
    return true;
}

void machine_setting_text(const setting_info *setting, uint8_t value, buffer *out) {
    if (setting->switches)
        buffer_printf(out, "%02X", value);
    else
        buffer_printf(out, "%s", setting->choices[value]);
}
