// The Orion-Pro: what it has, its life and time, and its state.
#include <stdlib.h>

#include "machines/basic/basic_8080.h"
#include "machines/orionpro/assembly.h"
#include "machines/orionpro/orionpro.h"

enum space {
    SPACE_CPU,
    SPACE_RAM,
    SPACE_PORTS,
    SPACE_RAM_DISK,
    SPACE_ROM1,
    SPACE_ROM2,
};

enum {
    LARGEST_ROM2 = 256 * ROM_WINDOW_BYTES,
};

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static const setting_info settings[] = {
    [SETTING_DIP] = {"dip", "DIP switches",
                     "The byte at port 00, in hex. The firmware reads most switches at a reset.",
                     .switches = NAMES("Start from floppy", "Hard disk", "MS7007 keyboard",
                                       "CP/M in page 2", "Character display", "Start menu",
                                       "System from ROM2", "Pro mode"),
                     .on_is_zero = true, .initial = 0x16},
    [SETTING_RAM] = {"ram", "RAM size", "The board's 512 KB, and what an expansion card adds.",
                     .choices = NAMES("512k", "1m", "2m", "4m"), .power_cycle = true},
    [SETTING_CLOCK] = {"clock", "Fast clock, MHz",
                       "What the CPU runs at unless the guest asks for 2.5 MHz.",
                       .choices = NAMES("10", "5", "2.5")},
    [SETTING_ROM_WAITS] = {"rom-waits", "ROM wait state", "Diode VD4, which slow ROMs need.",
                           .choices = setting_off_on, .initial = 1},
    [SETTING_PROGRAM_CLOCK] = {"program-clock", "Clock for loaded programs",
                               "Orion-128 games were made for 2.5 MHz, which is slow.",
                               .choices = NAMES("slow", "fast")},
    [SETTING_FLOPPY] = {"floppy", "Floppy drives",
                        "Fast drives cut the waits for the head and for the disk to turn.",
                        .choices = NAMES("fast", "real")},
    [SETTING_PRINTER] = {"printer", "Printer's character set",
                         "How printed bytes become text. With auto, the text itself decides.",
                         .choices = NAMES("auto", "alt", "koi8", "koi7")},
    [SETTING_PALETTE] = {"palette", "Multicard's palette",
                         "On, the monitor is on the multicard. Off, on the board's fixed colours.",
                         .choices = setting_off_on, .initial = 1},
};

/// An EPROM reads FF where nothing was written.
static bool pad_rom(bytes file, size_t size, size_t most, buffer *image, error_info *err) {
    if (file.size > most)
        return error_raise(err, ERROR_TOO_LARGE, "this ROM has at most %zu bytes, not %zu", most,
                           file.size);
    while (size < file.size)
        size *= 2;
    buffer_add(image, file.data, file.size);
    buffer_fill(image, 0xFF, size - file.size);
    return buffer_check(image, err);
}

static bool adapt_rom1(bytes file, buffer *image, error_info *err) {
    return pad_rom(file, ROM_WINDOW_BYTES, ROM_WINDOW_BYTES, image, err);
}

static bool adapt_rom2(bytes file, buffer *image, error_info *err) {
    return pad_rom(file, ROM_WINDOW_BYTES, LARGEST_ROM2, image, err);
}

static const rom_dump rom1_dumps[] = {
    {"ROM1 2.10", {{8192, 0x8E1A0C78}}, "2.10"}, {"ROM1 2.00", {{8192, 0x4FBE83CC}}, "2.00"},
    {"ROM1 3.20", {{8192, 0x9B077F78}}, "3.20"}, {"ROM1 3.21", {{8192, 0xA63B6104}}, "3.21"},
    {"ROM1 1.00", {{8192, 0x4FD6C408}}, "1.00"},
};

static const rom_dump rom2_dumps[] = {
    {"ROM2 2.10", {{65536, 0x7CB7A49B}}, "2.10"},
    {"ROM2 2.10, patched", {{65536, 0x0D96FADA}}, "2.10"},
    {"ROM2 2.00", {{65536, 0x618AAEB7}}, "2.00"},
    {"ROM2 3.20", {{65536, 0x600D283C}}, "3.20"},
    {"ROM2 3.21", {{65536, 0x0F6F32AD}}, "3.21"},
    {"ROM2 3.21, other build", {{65536, 0xB6C4FB6C}}, "3.21"},
    {"ROM2 3.21 with Altair-DOS", {{1048576, 0x55DDD85B}}, "3.21"},
    {"ROM2 1.00", {{32768, 0x370FFDCA}}, "1.00"},
};

static const rom_role roms[] = {
    [ROM1] = {"rom1", "ROM1 (start-up and Monitor)", &orionpro_rom1, "Starting from a hard disk",
              LIST(rom1_dumps), ROM_WINDOW_BYTES, ROM_WINDOW_BYTES, adapt_rom1},
    [ROM2] = {"rom2", "ROM2 (display driver and systems)", &orionpro_rom2,
              "Programs that use undocumented parts of PRODOS or OSDOS", LIST(rom2_dumps),
              ROM_WINDOW_BYTES, LARGEST_ROM2, adapt_rom2},
};

static const char *const odi[] = {"odi", NULL};

static const slot_info slots[] = {
    [SLOT_DRIVE_A] = {"a", "Floppy drive A", .exports = odi, .blanks = odi},
    [SLOT_DRIVE_B] = {"b", "Floppy drive B", .exports = odi, .blanks = odi},
    [SLOT_ROM_DISK] = {"rom-disk", "ROM disk", .exports = NULL},
    [SLOT_PRINTER] = {"printer", "Printer", NAMES("txt", "prn"), .output_only = true},
    [SLOT_BASIC] = BASIC_8080_SLOT,
    [SLOT_RAM_DRIVE] = {"ram-b", "RAM disk B:", .exports = NAMES("ord")},
};

static const lamp_info lamps[] = {{"a", "Drive A"}, {"b", "Drive B"}, {"turbo", "Fast clock"}};

static const demo_info demos[] = {{"basic", "BASIC", &orionpro_basic_file}};

static const space_info spaces[] = {
    [SPACE_CPU] = {"cpu", "As the CPU sees it", 0x10000},
    [SPACE_RAM] = {"ram", "RAM, segment after segment", MOST_SEGMENTS *SEGMENT_BYTES},
    [SPACE_PORTS] = {"ports", "I/O ports", 0x100},
    [SPACE_RAM_DISK] = {"ram-disk", "Electronic disks D: and C:", RAM_DISK_SEGMENTS *SEGMENT_BYTES},
    [SPACE_ROM1] = {"rom1", "ROM1", ROM_WINDOW_BYTES},
    [SPACE_ROM2] = {"rom2", "ROM2, segment after segment", LARGEST_ROM2},
};

/// The board puts 00 on the bus, which in mode 0 is a NOP.
static uint8_t acknowledge(z80 *cpu) {
    z80_set_irq(cpu, false);
    return 0;
}

static void configure(machine *m) {
    orionpro *o = orionpro_of(m);
    m->clock_hz = ORIONPRO_CLOCK_HZ;
    m->frame_cycles = ORIONPRO_FRAME_CYCLES;
    o->cpu.bus = (z80_bus){.read = orionpro_bus_read,
                           .write = orionpro_bus_write,
                           .in = orionpro_in,
                           .out = orionpro_out,
                           .acknowledge = acknowledge};
    o->floppy.hurried = m->settings[SETTING_FLOPPY] == 0;
    for (unsigned i = 0; i < WD1793_DRIVES; i++)
        o->floppy.drives[i].disk.image = blob_bytes(m->media[SLOT_DRIVE_A + i].image);
    orionpro_map(o);
    orionpro_wire_keys(o);
}

static void free_segments(uint8_t **segments, size_t count) {
    for (size_t i = 0; i < count; i++) {
        free(segments[i]);
        segments[i] = NULL;
    }
}

static void free_memory(orionpro *o) {
    free_segments(LIST(o->ram));
    free_segments(LIST(o->ram_disk));
}

static void reset(machine *m, bool cold) {
    orionpro *o = orionpro_of(m);
    if (cold) {
        free_memory(o);
        memset(o->ram_disk_address, 0, sizeof o->ram_disk_address);
        o->pseudocolour = 0;
        o->speaker = false;
        orionpro_write_drive_b(o, (bytes){0});
    }
    o->launching = false;
    o->disk_start = DISK_START_NONE;
    z80_reset(&o->cpu, cold);
    orionpro_reset_palette(o);
    orionpro_reset_ports(o);
}

static void release(machine *m) {
    orionpro *o = orionpro_of(m);
    free_memory(o);
    wd1793_free(&o->floppy);
    buffer_free(&o->printed);
}

/// The CPU counts T-states from the start of each run, and a change of clock ends the run.
static void run(machine *m, uint64_t until) {
    orionpro *o = orionpro_of(m);
    while (m->now < until) {
        o->t_cycles = orionpro_t_cycles(o);
        z80_run(&o->cpu, (until - m->now + o->t_cycles - 1) / o->t_cycles);
        m->now = orionpro_now(o);
        o->cpu.now = 0;
        if (o->scan_pending)
            orionpro_judge_scan(o);
    }
}

/// A frame ends with the last visible line, which is when the timer interrupts.
static void end_frame(machine *m) {
    orionpro *o = orionpro_of(m);
    if (o->timer_on)
        z80_set_irq(&o->cpu, true);
    wd1793_catch_up(&o->floppy, orionpro_microseconds(o));
    orionpro_settle_keys(o);
    if (m->booted)
        o->disk_start = DISK_START_NONE;
}

static uint32_t lit_lamps(const machine *m) {
    const orionpro *o = orionpro_of(m);
    uint32_t lit = (orionpro_t_cycles(o) < SLOW_T_CYCLES) << WD1793_DRIVES;
    for (unsigned i = 0; i < WD1793_DRIVES; i++)
        lit |= wd1793_drive_active(&o->floppy, orionpro_microseconds(o), i) << i;
    return lit;
}

/// RAM that is not fitted mirrors what is.
static uint32_t ram_address(const orionpro *o, uint32_t address) {
    return address % (orionpro_segment_count(o) * SEGMENT_BYTES);
}

static uint8_t peek(const machine *m, unsigned space, uint32_t address) {
    const orionpro *o = orionpro_of(m);
    switch (space) {
    case SPACE_CPU:
        return orionpro_peek(o, address);
    case SPACE_RAM:
        return orionpro_load(o->ram, ram_address(o, address));
    case SPACE_PORTS:
        return orionpro_peek_port(o, address);
    case SPACE_ROM1:
        return m->roms[ROM1]->data[address];
    case SPACE_ROM2:
        return m->roms[ROM2]->data[address % m->roms[ROM2]->size];
    default:
        return orionpro_load(o->ram_disk, address);
    }
}

static void poke(machine *m, unsigned space, uint32_t address, uint8_t value) {
    orionpro *o = orionpro_of(m);
    switch (space) {
    case SPACE_CPU:
        orionpro_poke(o, address, value);
        break;
    case SPACE_RAM:
        orionpro_store(o, o->ram, ram_address(o, address), value);
        break;
    case SPACE_PORTS:
        orionpro_out(&o->cpu, address, value);
        break;
    case SPACE_RAM_DISK:
        orionpro_store(o, o->ram_disk, address, value);
        break;
    default: // A ROM ignores it.
        break;
    }
}

static processor running_processor(machine *m) {
    return (processor){PROCESSOR_Z80, &orionpro_of(m)->cpu, SPACE_CPU};
}

static void jump(machine *m, uint16_t address) {
    z80_jump(&orionpro_of(m)->cpu, address);
}

static void visit_segments(state *s, unsigned tag, uint8_t **segments, size_t count) {
    state_enter(s, tag);
    for (size_t i = 0; i < count; i++)
        state_lazy_bytes(s, i + 1, &segments[i], SEGMENT_BYTES);
    state_leave(s);
}

static void visit(machine *m, state *s) {
    orionpro *o = orionpro_of(m);
    state_enter(s, 1);
    z80_visit(&o->cpu, s);
    state_leave(s);
    visit_segments(s, 2, o->ram, orionpro_segment_count(o));
    visit_segments(s, 3, LIST(o->ram_disk));
    i8255 *chips[] = {&o->switches, &o->windows,   &o->dispatcher,
                      &o->keyboard, &o->user_port, &o->rom_disk};
    for (unsigned i = 0; i < COUNT_OF(chips); i++) {
        state_enter(s, 4 + i);
        i8255_visit(chips[i], s);
        state_leave(s);
    }
    state_any(s, 10, &o->dispatcher_mode);
    state_bool(s, 11, &o->rom1_forced);
    state_any(s, 12, &o->page_128);
    state_uint(s, 13, &o->rom_disk_bank, (1 << ROM_DISK_BANKS) - 1);
    state_uints(s, 14, o->ram_disk_address, UINT8_MAX);
    state_any(s, 15, &o->colour_mode);
    state_any(s, 16, &o->screen);
    state_any(s, 17, &o->pseudocolour);
    state_uints(s, 18, o->palette, 15);
    state_bool(s, 19, &o->timer_on);
    state_bool(s, 20, &o->speaker);
    state_uint(s, 21, &o->dac, 15);
    state_uints(s, 22, o->mouse_told, UINT16_MAX);
    state_enter(s, 23);
    wd1793_visit(&o->floppy, orionpro_microseconds(o), s);
    state_leave(s);
    state_buffer(s, 24, &o->printed, MOST_PRINTED);
    state_bool(s, 25, &o->launching);
    state_uints(s, 26, o->contacts, 1);
    state_bool(s, 27, &o->modifier_fresh);
    state_uint(s, 28, &o->disk_start, DISK_START_CPM);
}

const board orionpro_board = {
    .info =
        {
            .id = "orion-pro",
            .name = "Orion-Pro",
            .summary = "Russia, 1996: Z80 at 10 MHz, 512 KB to 4 MB, 512 x 256 dots in 16 colours",
            .hint = "Press Return for the Monitor, then type D0 and Return",
            .frame_rate = (double)ORIONPRO_CLOCK_HZ / ORIONPRO_FRAME_CYCLES,
            .pixel_aspect = 0.75,
            .controls = 1 << CONTROL_STICK_X | 1 << CONTROL_STICK_Y | 1 << CONTROL_BUTTON_1 |
                        1 << CONTROL_MOUSE_X | 1 << CONTROL_MOUSE_Y | 1 << CONTROL_MOUSE_LEFT |
                        1 << CONTROL_MOUSE_RIGHT,
            .stop_keys = NAMES("Ctrl", "C"),
            .settings = LIST(settings),
            .roms = LIST(roms),
            .slots = LIST(slots),
            .keys = LIST(orionpro_keys),
            .lamps = LIST(lamps),
            .spaces = LIST(spaces),
            .demos = LIST(demos),
            .assembly = &orionpro_assembly,
        },
    .revision = 6,
    .size = sizeof(orionpro),
    .memo_bytes = sizeof(orionpro_memo),
    // Waiting for a key takes 780 looks a frame or more; checking for a break as it prints, 300.
    .pace = {.eager_polls = 500,
             .hold_polls = 40,
             .hold_frames = 3,
             .longest_hold_frames = 10,
             .gap_frames = 2},
    .boot_frames = 750,
    .formats = LIST(orionpro_formats),
    .configure = configure,
    .reset = reset,
    .release = release,
    .visit = visit,
    .run = run,
    .end_frame = end_frame,
    .key_changed = orionpro_key_changed,
    .keys_for = orionpro_keys_for,
    .arrives_as = orionpro_arrives_as,
    .key_is_dead = orionpro_key_is_dead,
    .draw = orionpro_draw,
    .read_text = orionpro_read_text,
    .lamps = lit_lamps,
    .peek = peek,
    .poke = poke,
    .jump = jump,
    .processor = running_processor,
    .start = orionpro_start,
    .slot_status = orionpro_slot_status,
    .eject = orionpro_eject,
    .export_slot = orionpro_export,
    .insert_blank = orionpro_insert_blank,
    .boot = orionpro_boot,
};
