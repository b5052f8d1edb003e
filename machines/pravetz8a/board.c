// The Pravetz-8A as a whole: its description, its resets, its run and its state.
#include <stdlib.h>

#include "machines/pravetz8a/assembly.h"
#include "machines/pravetz8a/firmware.h"
#include "machines/pravetz8a/listing.h"
#include "machines/pravetz8a/media.h"
#include "machines/pravetz8a/roms.h"

enum space {
    SPACE_CPU,
    SPACE_MAIN,
    SPACE_AUX,
    SPACE_Z80,
    SPACE_ROM,
};

enum lamp {
    LAMP_DRIVE_1,
    LAMP_DRIVE_2,
    LAMP_CAPITALS,
    LAMP_CYRILLIC,
    LAMP_8_BIT_KEYS,
};

enum {
    CLOCK_AT_60_HZ = 1020484,
    LINES_AT_60_HZ = 262,
    CLOCK_AT_50_HZ = 1015657,
    LINES_AT_50_HZ = 312,
};

static void configure(machine *m) {
    pravetz *p = (pravetz *)m;
    bool slow = m->settings[SETTING_REFRESH];
    m->clock_hz = slow ? CLOCK_AT_50_HZ : CLOCK_AT_60_HZ;
    m->frame_cycles = (slow ? LINES_AT_50_HZ : LINES_AT_60_HZ) * VIDEO_LINE_CYCLES;
    p->bus.read = pravetz_bus_read;
    p->bus.write = pravetz_bus_write;
    softcard_connect(p);
    pravetz_map(p, SWITCH_ALL);
}

static void free_banks(pravetz *p) {
    for (unsigned bank = 0; bank < PRAVETZ_MOST_BANKS; bank++) {
        free(p->aux[bank]);
        p->aux[bank] = NULL;
    }
}

static void power_on(pravetz *p) {
    free_banks(p);
    // Dynamic RAM wakes in stripes, and some programs count on it not being all zero.
    for (unsigned address = 0; address < sizeof p->main; address++)
        p->main[address] = address & 2 ? 0x00 : 0xFF;
    p->cpu = (mos6502){0};
    p->switches = SWITCH_TEXT;
    p->disk_in_use = p->hard_disk_hidden = false;
    p->keys = (key_encoder){0};
    memset(p->paddle_timers, 0, sizeof p->paddle_timers);
    p->raster = (raster){0};
    machine_set_sound(&p->m, p->m.now, 0);
}

static void reset(machine *m, bool cold) {
    pravetz *p = (pravetz *)m;
    if (cold)
        power_on(p);
    p->switches &= SWITCH_TEXT | SWITCH_MIXED; // The reset line does not reach these two.
    p->switches |= SWITCH_HIGH_BANK_2 | SWITCH_HIGH_WRITE;
    p->softcard.running = p->softcard.half_cycle = false;
    pravetz_select_bank(p, 0);
    z80_reset(&p->softcard.cpu, cold);
    disk2_reset(&p->floppies, m->now, cold);
    block_card_reset(&p->hard_disk);
    // A reset takes none of the machine's time, so its dummy reads must not reach a device.
    p->cpu.pc = 0;
    mos6502_interrupt(&p->cpu, &p->bus, MOS6502_RESET, m->now);
}

static void release(machine *m) {
    pravetz *p = (pravetz *)m;
    free_banks(p);
    for (unsigned drive = 0; drive < DISK2_DRIVES; drive++)
        diskette_remove(&p->floppies.drives[drive].disk);
    block_card_change(&p->hard_disk, NULL);
    buffer_free(&p->printer.text);
}

#define GROUP(s, tag, visit_fields) (state_enter(s, tag), visit_fields, state_leave(s))

static void visit_banks(pravetz *p, state *s) {
    for (unsigned bank = 0; bank < PRAVETZ_MOST_BANKS; bank++)
        state_lazy_bytes(s, 1 + bank, &p->aux[bank], PRAVETZ_BANK_BYTES);
}

static void visit(machine *m, state *s) {
    pravetz *p = (pravetz *)m;
    const bytes files[] = {blob_bytes(m->media[MEDIUM_DRIVE_1].image),
                           blob_bytes(m->media[MEDIUM_DRIVE_2].image),
                           blob_bytes(m->media[MEDIUM_HARD_DISK].image)};
    GROUP(s, 1, mos6502_visit(&p->cpu, s));
    state_uint(s, 2, &p->switches, SWITCH_ALL);
    state_uint(s, 3, &p->bank, PRAVETZ_MOST_BANKS - 1);
    state_bool(s, 4, &p->disk_in_use);
    state_bytes(s, 5, p->main, sizeof p->main);
    GROUP(s, 6, visit_banks(p, s));
    GROUP(s, 7, video_visit(&p->raster, s));
    GROUP(s, 8, key_encoder_visit(&p->keys, s));
    state_uints(s, 9, p->paddle_timers, UINT64_MAX);
    GROUP(s, 10, printer_visit(&p->printer, s));
    GROUP(s, 11, softcard_visit(p, s));
    GROUP(s, 12, disk2_visit(&p->floppies, files, m->now, s));
    GROUP(s, 13, block_card_visit(&p->hard_disk, files[MEDIUM_HARD_DISK], s));
    state_bool(s, 14, &p->hard_disk_hidden);
}

static void run(machine *m, uint64_t until) {
    pravetz *p = (pravetz *)m;
    while (m->now < until) {
        if (p->softcard.running) {
            softcard_run(p, until);
        } else {
            p->bus.until = until;
            m->now = mos6502_run(&p->cpu, &p->bus, m->now);
        }
    }
}

static void end_frame(machine *m) {
    pravetz *p = (pravetz *)m;
    video_end_frame(p);
    key_encoder_end_frame(&p->keys);
    if (p->hard_disk_hidden &&
        (m->booted || disk2_spinning(&p->floppies, MEDIUM_DRIVE_1, m->now))) {
        p->hard_disk_hidden = false;
        pravetz_map(p, SWITCH_ALL);
    }
}

/// INPUT heeds Ctrl+C only at the start of a line and after Return, and GET never does. A warm
/// start keeps the program.
static bool stop_input(machine *m) {
    pravetz *p = (pravetz *)m;
    bool in_rom =
        !p->softcard.running && p->cpu.pc >= PRAVETZ_IO && !(p->switches & SWITCH_HIGH_READ);
    if (!in_rom || !pravetz_basic_has_started(p))
        return false;
    machine_restart(m, false);
    return true;
}

static uint32_t lit_lamps(const machine *m) {
    const pravetz *p = (const pravetz *)m;
    return disk2_spinning(&p->floppies, MEDIUM_DRIVE_1, m->now) << LAMP_DRIVE_1 |
           disk2_spinning(&p->floppies, MEDIUM_DRIVE_2, m->now) << LAMP_DRIVE_2 |
           !p->keys.small_letters << LAMP_CAPITALS | p->keys.cyrillic << LAMP_CYRILLIC |
           (bool)(p->switches & SWITCH_8_BIT_KEYS) << LAMP_8_BIT_KEYS;
}

static uint8_t peek(const machine *m, unsigned space, uint32_t address) {
    const pravetz *p = (const pravetz *)m;
    if (space == SPACE_Z80)
        address = softcard_translate(address);
    if (space == SPACE_ROM)
        return m->roms[ROM_SYSTEM]->data[address];
    if (space == SPACE_MAIN)
        return p->main[address];
    if (space == SPACE_AUX)
        return pravetz_aux(p, address / PRAVETZ_BANK_BYTES)[address % PRAVETZ_BANK_BYTES];
    const uint8_t *page = p->bus.pages.read[address / PAGE_BYTES];
    return page ? page[address % PAGE_BYTES] : pravetz_peek_io(p, address, m->now);
}

/// In the CPU's space this is a write by the 6502, so it works the switches too.
static void poke(machine *m, unsigned space, uint32_t address, uint8_t value) {
    pravetz *p = (pravetz *)m;
    if (space == SPACE_ROM)
        return;
    if (space == SPACE_Z80)
        address = softcard_translate(address);
    if (space == SPACE_MAIN)
        p->main[address] = value;
    else if (space == SPACE_AUX)
        pravetz_writable_aux(p, address / PRAVETZ_BANK_BYTES)[address % PRAVETZ_BANK_BYTES] = value;
    else if (p->bus.pages.write[address / PAGE_BYTES])
        p->bus.pages.write[address / PAGE_BYTES][address % PAGE_BYTES] = value;
    else
        pravetz_bus_write(&p->bus, address, value, m->now);
}

static processor running_processor(machine *m) {
    pravetz *p = (pravetz *)m;
    return p->softcard.running ? (processor){PROCESSOR_Z80, &p->softcard.cpu, SPACE_Z80}
                               : (processor){PROCESSOR_6502, &p->cpu, SPACE_CPU};
}

static void jump(machine *m, uint16_t address) {
    pravetz *p = (pravetz *)m;
    p->cpu.pc = address;
    p->cpu.jammed = p->softcard.running = false;
}

static const setting_info settings[] = {
    [SETTING_SOFTCARD] = {.name = "softcard",
                          .label = "Z80 card",
                          .help = "The card in slot 4 that CP/M needs",
                          .choices = setting_off_on,
                          .power_cycle = true},
    [SETTING_MONITOR] = {.name = "monitor",
                         .label = "Monitor",
                         .help = "Colour through the RGB module, or monochrome with every dot",
                         .choices = NAMES("colour", "mono", "green", "amber")},
    [SETTING_REFRESH] = {.name = "refresh",
                         .label = "Frames a second",
                         .help = "Programs that count the beam's cycles mostly expect 60",
                         .choices = NAMES("60", "50")},
    [SETTING_LAYOUT] = {.name = "layout",
                        .label = "Cyrillic layout",
                        .help = "Where the Cyrillic letters lie on the keys",
                        .choices = pravetz_layout_names},
    [SETTING_MEGARAM] = {.name = "megaram",
                         .label = "MEGARAM",
                         .help = "Kilobytes of auxiliary memory",
                         .choices = NAMES("1024", "512", "256", "128", "64"),
                         .power_cycle = true},
};

static const lamp_info lamps[] = {
    [LAMP_DRIVE_1] = {"drive1", "Drive 1"},      [LAMP_DRIVE_2] = {"drive2", "Drive 2"},
    [LAMP_CAPITALS] = {"caps", "Caps Lock"},     [LAMP_CYRILLIC] = {"cyrillic", "Cyrillic"},
    [LAMP_8_BIT_KEYS] = {"mode1", "8-bit keys"},
};

static const space_info spaces[] = {
    [SPACE_CPU] = {"cpu", "As the 6502 sees it", PRAVETZ_BANK_BYTES},
    [SPACE_MAIN] = {"main", "Main memory", PRAVETZ_BANK_BYTES},
    [SPACE_AUX] = {"aux", "MEGARAM, bank after bank", PRAVETZ_MOST_BANKS *PRAVETZ_BANK_BYTES},
    [SPACE_Z80] = {"z80", "As the Z80 card sees it", PRAVETZ_BANK_BYTES},
    [SPACE_ROM] = {"rom", "System ROM, from C000 on", PRAVETZ_ROM_BYTES},
};

static const demo_info demos[] = {{"demo", "Colour rings", &pravetz8a_demo}};

const board pravetz8a_board = {
    .info =
        {
            .id = "pravetz-8a",
            .name = "Pravetz-8A",
            .summary = "Bulgaria, 1986. CM630 (6502) at 1 MHz, 64 KB and MEGARAM, 560 by 192",
            .hint = "Type BASIC, such as PRINT 2+2, or load a disk or a listing",
            .frame_rate = (double)CLOCK_AT_60_HZ / (LINES_AT_60_HZ * VIDEO_LINE_CYCLES),
            .pixel_aspect = 4.0 / 3 * VIDEO_LINES / VIDEO_WIDTH,
            .controls = (2 << CONTROL_BUTTON_3) - 1, // Both sticks and the buttons.
            .stop_keys = NAMES("Ctrl", "C"),
            .settings = LIST(settings),
            .roms = LIST(pravetz_roms),
            .slots = LIST(pravetz_slots),
            .keys = LIST(pravetz_keys),
            .lamps = LIST(lamps),
            .spaces = LIST(spaces),
            .demos = LIST(demos),
            .assembly = &pravetz_assembly,
        },
    .revision = 4,
    .size = sizeof(pravetz),
    .memo_bytes = sizeof(video_memo),
    // The latch keeps a key however short the press, and a look that finds it empty shows that the
    // key was taken. A running BASIC program looks about 15 times a frame.
    .pace = {.eager_polls = 40,
             .hold_polls = 1,
             .hold_frames = 1,
             .longest_hold_frames = 12,
             .latched = true},
    .reset_key = "Reset",
    .boot_frames = 60 * 20,
    .formats = LIST(pravetz_formats),
    .configure = configure,
    .reset = reset,
    .release = release,
    .visit = visit,
    .run = run,
    .end_frame = end_frame,
    .key_changed = pravetz_key_changed,
    .keys_for = pravetz_keys_for,
    .arrives_as = pravetz_arrives_as,
    .stop_input = stop_input,
    .draw = video_draw,
    .read_text = video_read_text,
    .lamps = lit_lamps,
    .peek = peek,
    .poke = poke,
    .jump = jump,
    .processor = running_processor,
    .start = pravetz_start,
    .slot_status = pravetz_slot_status,
    .eject = pravetz_eject,
    .export_slot = pravetz_export,
    .insert_blank = pravetz_insert_blank,
    .boot = pravetz_boot,
};
