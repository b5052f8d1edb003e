// What the soft switches put where in the CPU's 64 KB.
#include "machines/pravetz8a/pravetz8a.h"

enum {
    STACK_END = 0x0200,
    EXPANSION_ROM = 0xC800,
    LAST_EXPANSION_PAGE = 0xF,
    HIGH_BANK_BYTES = 0x1000,
    HIGH_COMMON = PRAVETZ_HIGH + HIGH_BANK_BYTES,
};

const uint8_t *pravetz_aux(const pravetz *p, unsigned bank) {
    static const uint8_t untouched[PRAVETZ_BANK_BYTES];
    return p->aux[bank] ? p->aux[bank] : untouched;
}

uint8_t *pravetz_writable_aux(pravetz *p, unsigned bank) {
    if (!p->aux[bank]) {
        p->aux[bank] = must_allocate(PRAVETZ_BANK_BYTES, 1);
        pravetz_map(p, SWITCH_ALL);
    }
    return p->aux[bank];
}

static const uint8_t *system_rom(const pravetz *p, unsigned address) {
    return p->m.roms[ROM_SYSTEM]->data + (address - PRAVETZ_IO);
}

/// The bank that a switch chooses. An auxiliary bank cannot be written until it exists.
static const uint8_t *readable(const pravetz *p, uint32_t aux_switch, unsigned address) {
    return (p->switches & aux_switch ? pravetz_aux(p, p->bank) : p->main) + address;
}

static uint8_t *writable(pravetz *p, uint32_t aux_switch, unsigned address) {
    uint8_t *bank = p->switches & aux_switch ? p->aux[p->bank] : p->main;
    return bank ? bank + address : NULL;
}

// Inlined with constant sizes, these become a few vector stores.

ALWAYS_INLINE void map_ram(pravetz *p, unsigned address, unsigned size, uint32_t aux_read,
                           uint32_t aux_write) {
    pages_map_read(&p->bus.pages, address, size, readable(p, aux_read, address));
    pages_map_write(&p->bus.pages, address, size, writable(p, aux_write, address));
}

ALWAYS_INLINE void map_screen(pravetz *p, unsigned address, unsigned size, uint32_t banked_with) {
    bool by_page = (p->switches & banked_with) == banked_with;
    map_ram(p, address, size, by_page ? SWITCH_PAGE_2 : SWITCH_AUX_READ,
            by_page ? SWITCH_PAGE_2 : SWITCH_AUX_WRITE);
}

ALWAYS_INLINE void map_high(pravetz *p, unsigned address, unsigned size, unsigned ram) {
    bool reads = p->switches & SWITCH_HIGH_READ, writes = p->switches & SWITCH_HIGH_WRITE;
    pages_map_read(&p->bus.pages, address, size,
                   reads ? readable(p, SWITCH_AUX_ZERO_PAGE, ram) : system_rom(p, address));
    pages_map_write(&p->bus.pages, address, size,
                    writes ? writable(p, SWITCH_AUX_ZERO_PAGE, ram) : NULL);
}

static bool has_start_disk(const pravetz *p) {
    return p->m.media[MEDIUM_DRIVE_1].image || p->m.media[MEDIUM_HARD_DISK].image;
}

const uint8_t *pravetz_slot_rom(const pravetz *p, uint16_t address) {
    const uint8_t *internal = system_rom(p, address & -PAGE_BYTES);
    if (p->switches & SWITCH_INTERNAL_ROM)
        return internal;
    if (address >= EXPANSION_ROM)
        return p->switches & SWITCH_EXPANSION_ROM ? internal : NULL;
    switch ((address - PRAVETZ_IO) / PAGE_BYTES) {
    case SLOT_PRINTER:
        return p->m.roms[ROM_PRINTER]->data;
    case SLOT_80_COLUMNS:
        return p->switches & SWITCH_SLOT_3_ROM ? NULL : internal;
    case SLOT_DISK2:
        // With nothing to start from, the firmware would wait on the drive for ever. So the card
        // hides until the firmware has reached its prompt.
        return has_start_disk(p) || p->m.booted ? p->m.roms[ROM_DISK]->data : NULL;
    case SLOT_BLOCK_CARD:
        return p->m.media[MEDIUM_HARD_DISK].image && !p->hard_disk_hidden
                   ? p->m.roms[ROM_BLOCK_CARD]->data
                   : NULL;
    default:
        return NULL;
    }
}

static void map_slot_roms(pravetz *p) {
    const uint8_t **pages = p->bus.pages.read + PRAVETZ_IO / PAGE_BYTES;
    bool internal = p->switches & SWITCH_INTERNAL_ROM,
         expanded = p->switches & SWITCH_EXPANSION_ROM;
    for (unsigned slot = 1; slot <= SLOT_BLOCK_CARD; slot++)
        pages[slot] = pravetz_slot_rom(p, PRAVETZ_IO + slot * PAGE_BYTES);
    pages_map_read(&p->bus.pages, EXPANSION_ROM, PRAVETZ_HIGH - EXPANSION_ROM,
                   pravetz_slot_rom(p, EXPANSION_ROM));
    // Pages where a read may flip a switch, or whose ROM comes and goes by itself, are watched.
    pages[expanded ? LAST_EXPANSION_PAGE : SLOT_80_COLUMNS] = NULL;
    if (!internal && !has_start_disk(p))
        pages[SLOT_DISK2] = NULL;
}

void pravetz_map(pravetz *p, uint32_t changed) {
    const uint32_t low = SWITCH_AUX_READ | SWITCH_AUX_WRITE;
    const uint32_t high = SWITCH_HIGH_BANK_2 | SWITCH_HIGH_READ | SWITCH_HIGH_WRITE;
    if (changed & SWITCH_AUX_ZERO_PAGE)
        map_ram(p, 0, STACK_END, SWITCH_AUX_ZERO_PAGE, SWITCH_AUX_ZERO_PAGE);
    if (changed & low)
        map_ram(p, STACK_END, PRAVETZ_IO - STACK_END, SWITCH_AUX_READ, SWITCH_AUX_WRITE);
    if (changed & (low | SWITCH_80_STORE | SWITCH_PAGE_2 | SWITCH_HIRES)) {
        map_screen(p, VIDEO_TEXT_PAGE, VIDEO_TEXT_PAGE, SWITCH_80_STORE);
        map_screen(p, VIDEO_HIRES_PAGE, VIDEO_HIRES_PAGE, SWITCH_80_STORE | SWITCH_HIRES);
    }
    if (changed & (high | SWITCH_AUX_ZERO_PAGE)) {
        map_high(p, PRAVETZ_HIGH, HIGH_BANK_BYTES,
                 p->switches & SWITCH_HIGH_BANK_2 ? PRAVETZ_HIGH : PRAVETZ_IO);
        map_high(p, HIGH_COMMON, PRAVETZ_BANK_BYTES - HIGH_COMMON, HIGH_COMMON);
    }
    if (changed & (SWITCH_INTERNAL_ROM | SWITCH_SLOT_3_ROM | SWITCH_EXPANSION_ROM))
        map_slot_roms(p);
    if (p->softcard.running)
        softcard_map(p);
}

void pravetz_select_bank(pravetz *p, uint8_t bank) {
    // A card decodes only as many bits as it has banks for.
    p->bank = bank % (PRAVETZ_MOST_BANKS >> p->m.settings[SETTING_MEGARAM]);
    pravetz_map(p, SWITCH_ALL);
}

void pravetz_write_unmapped(pravetz *p, uint16_t address, uint8_t value) {
    if (address >= PRAVETZ_HIGH && !(p->switches & SWITCH_HIGH_WRITE))
        return;
    pravetz_writable_aux(p, p->bank);
    p->bus.pages.write[address / PAGE_BYTES][address % PAGE_BYTES] = value;
}
