#include "lib/registers.h"

#include <ctype.h>

#include "base/buffer.h"
#include "base/utf8.h"

enum {
    BYTE_BITS = 8,
    PAIR_BITS = 16,
};

static const char *const pairs[] = {"AF", "BC", "DE", "HL"};

static bool find_listed(Mashzal__Register *const *all, size_t count, const char *name,
                        register_reading *found) {
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(all[i]->name, name) == 0) {
            found->value = all[i]->value;
            found->bits = LESSER(all[i]->bits, 32);
            return true;
        }
    }
    return false;
}

static bool find_register(const Mashzal__Cpu *cpu, const char *name, register_reading *found) {
    return find_listed(cpu->registers, cpu->n_registers, name, found);
}

/// A pair may be listed whole or as its halves.
static bool find_in_pair(const Mashzal__Cpu *cpu, const char *pair, register_reading *found) {
    const char high[] = {pair[0], 0}, low[] = {pair[1], 0};
    register_reading one, other;
    bool is_high = strcmp(found->name, high) == 0;
    if ((is_high || strcmp(found->name, low) == 0) && find_register(cpu, pair, &one)) {
        found->value = (uint8_t)(is_high ? one.value >> BYTE_BITS : one.value);
        found->bits = BYTE_BITS;
        return true;
    }
    if (strcmp(found->name, pair) != 0 || !find_register(cpu, high, &one) ||
        !find_register(cpu, low, &other))
        return false;
    found->value = one.value << BYTE_BITS | other.value;
    found->bits = PAIR_BITS;
    return true;
}

bool registers_find(const Mashzal__Cpu *cpu, const char *name, register_reading *found,
                    error_info *err) {
    utf8_copy(found->name, sizeof found->name, name);
    for (char *c = found->name; *c; c++)
        *c = (char)toupper((uint8_t)*c);
    if (find_register(cpu, name, found))
        return true;
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (find_in_pair(cpu, pairs[i], found))
            return true;
    if (find_listed(cpu->flags, cpu->n_flags, name, found))
        return true;

    buffer names = {0};
    for (size_t i = 0; i < cpu->n_registers + cpu->n_flags; i++)
        buffer_printf(
            &names, " %s",
            (i < cpu->n_registers ? cpu->registers[i] : cpu->flags[i - cpu->n_registers])->name);
    error_set(err, ERROR_INVALID_ARGUMENT, "the %s has no register %s; it has%s", cpu->name,
              found->name, buffer_text(&names));
    buffer_free(&names);
    return false;
}
