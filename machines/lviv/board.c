// The Lviv as the rest of the program sees it: its description, its state and its slots.
#include "machines/basic/basic_8080.h"
#include "machines/lviv/assembly.h"
#include "machines/lviv/program.h"

extern const bytes lviv_demo;

enum {
    SPACE_CPU,
    SPACE_RAM,
    SPACE_VIDEO,
};

static const setting_info settings[] = {
    [LVIV_SETTING_FAST_TAPE] = {.name = "fast-tape",
                                .label = "Fast tape",
                                .help = "The firmware's tape routines read in no time. A program "
                                        "with a reader of its own still hears the signal.",
                                .choices = setting_off_on,
                                .initial = 1},
    [LVIV_SETTING_PRINTER] = {.name = "printer",
                              .label = "Printer's data lines",
                              .help = "IRPR inverts them, and so does the firmware unless its cell "
                                      "BE41 is zero.",
                              .choices = (const char *const[]){"inverted", "plain", NULL}},
};

static const rom_dump dumps[] = {
    {.label = "Standard ROM, BASIC 2.0", .parts = {{LVIV_BANK_BYTES, 0x44A347D9}}},
    {.label = "Revised ROM", .parts = {{LVIV_BANK_BYTES, 0x551622F5}}},
    {.label = "Prototype ROM", .parts = {{LVIV_BANK_BYTES, 0xF171C282}}},
};

static const rom_role roms[] = {{
    .name = "rom",
    .label = "System ROM",
    .builtin = &lviv_firmware,
    .shortfall = "BASIC's SLOAD, and programs that call into BASIC 2.0",
    .dumps = LIST(dumps),
    .least = LVIV_BANK_BYTES,
    .most = LVIV_BANK_BYTES,
}};

static const slot_info slots[] = {
    [LVIV_SLOT_TAPE] = {"tape", "Tape", .exports = NULL},
    [LVIV_SLOT_RECORDER] = {"recorder", "Recorder", (const char *const[]){"lvt", "wav", NULL},
                            .output_only = true},
    [LVIV_SLOT_PRINTER] = {"printer", "Printer", (const char *const[]){"txt", "png", NULL},
                           .output_only = true},
    [LVIV_SLOT_BASIC] = BASIC_8080_SLOT,
};

static const lamp_info lamps[] = {{"tape", "Tape"}};

static const space_info spaces[] = {
    [SPACE_CPU] = {"cpu", "As the CPU sees it", 0x10000},
    [SPACE_RAM] = {"ram", "Main RAM", LVIV_ROM},
    [SPACE_VIDEO] = {"video", "Video RAM", LVIV_BANK_BYTES},
};

static const demo_info demos[] = {{"snow", "Snow over Lviv", &lviv_demo}};

static void reset(machine *m, bool cold) {
    enum {
        ALL_INPUTS = 0x9B, ///< The mode word that does what an 8255's reset pin does.
    };
    lviv *l = lviv_of(m);
    if (cold) {
        memset(l->ram, 0, sizeof l->ram);
        memset(l->video, 0, sizeof l->video);
    }
    lviv_out(l, LVIV_SYSTEM_PPI + I8255_CONTROL, ALL_INPUTS);
    lviv_out(l, LVIV_KEYBOARD_PPI + I8255_CONTROL, ALL_INPUTS);
    i8080_reset(&l->cpu, cold);
    i8080_jump(&l->cpu, LVIV_ROM);
    lviv_deck_look_away(&l->deck);
    l->launched = false;
}

static void release(machine *m) {
    lviv_deck_erase(&lviv_of(m)->deck);
    buffer_free(&lviv_of(m)->printer.received);
}

static void visit(machine *m, state *s) {
    lviv *l = lviv_of(m);
    state_enter(s, 1);
    i8080_visit(&l->cpu, s);
    state_leave(s);
    state_enter(s, 2);
    i8255_visit(&l->system_ppi, s);
    state_leave(s);
    state_enter(s, 3);
    i8255_visit(&l->keyboard_ppi, s);
    state_leave(s);
    state_enter(s, 4);
    lviv_deck_visit(&l->deck, s);
    state_leave(s);
    state_enter(s, 5);
    lviv_printer_visit(&l->printer, s);
    state_leave(s);
    state_bool(s, 6, &l->launched);
    state_bool(s, 7, &l->shift_leads);
    state_bytes(s, 8, l->ram, sizeof l->ram);
    state_bytes(s, 9, l->video, sizeof l->video);
}

static void end_frame(machine *m) {
    lviv_deck_tick(&lviv_of(m)->deck, m->now);
    lviv_keys_end_frame(lviv_of(m));
}

static uint32_t lit_lamps(const machine *m) {
    return lviv_deck_listening(&lviv_of_const(m)->deck, m->now);
}

static uint8_t peek(const machine *m, unsigned space, uint32_t address) {
    const lviv *l = lviv_of_const(m);
    if (space != SPACE_CPU)
        return (space == SPACE_RAM ? l->ram : l->video)[address];
    if (address >= LVIV_ROM)
        return m->roms[0]->data[address - LVIV_ROM];
    return l->cpu.pages.read[address / PAGE_BYTES][address % PAGE_BYTES];
}

static void poke(machine *m, unsigned space, uint32_t address, uint8_t value) {
    lviv *l = lviv_of(m);
    if (space != SPACE_CPU)
        (space == SPACE_RAM ? l->ram : l->video)[address] = value;
    else if (address < LVIV_ROM)
        l->cpu.pages.write[address / PAGE_BYTES][address % PAGE_BYTES] = value;
}

static processor running_processor(machine *m) {
    return (processor){PROCESSOR_8080, &lviv_of(m)->cpu, SPACE_CPU};
}

static void jump(machine *m, uint16_t address) {
    i8080_jump(&lviv_of(m)->cpu, address);
}

static slot_status status_of(const machine *m, unsigned slot) {
    const lviv *l = lviv_of_const(m);
    if (slot == LVIV_SLOT_TAPE) {
        bytes pulses = blob_bytes(m->media[slot].image);
        return (slot_status){.loaded = pulses.size,
                             .progress = tape_player_progress(&l->deck.player, pulses)};
    }
    if (slot == LVIV_SLOT_BASIC)
        return basic_8080_status(lviv_basic_program(l));
    bool used =
        slot == LVIV_SLOT_RECORDER ? lviv_deck_has_recording(&l->deck) : l->printer.received.size;
    uint64_t hash = slot == LVIV_SLOT_RECORDER ? lviv_deck_hash_recording(&l->deck)
                                               : bytes_hash(buffer_bytes(&l->printer.received), 0);
    return (slot_status){.loaded = used, .written = used, .exportable = used, .work_hash = hash};
}

static void eject(machine *m, unsigned slot) {
    lviv *l = lviv_of(m);
    if (slot == LVIV_SLOT_TAPE)
        lviv_deck_rewind(&l->deck);
    else if (slot == LVIV_SLOT_RECORDER)
        lviv_deck_erase(&l->deck);
    else
        buffer_free(&l->printer.received);
}

static bool export_slot(const machine *m, unsigned slot, const char **format, buffer *out,
                        error_info *err) {
    const lviv *l = lviv_of_const(m);
    if (slot == LVIV_SLOT_PRINTER)
        return lviv_printer_export(&l->printer, format, out, err);
    if (slot == LVIV_SLOT_BASIC)
        return basic_8080_export(lviv_basic_program(l), format, out, err);
    if (!*format)
        *format = "lvt";
    if (strcmp(*format, "wav") == 0)
        return lviv_deck_export_wav(&l->deck, out, err);
    return lviv_deck_export_lvt(&l->deck, out, err);
}

const board lviv_board = {
    .info = {.id = "lviv",
             .name = "PK-01 Lviv",
             .summary =
                 "Lviv, Ukraine, 1986: an 8080 at 2.22 MHz, 64 KB, 256 by 256 in four colours",
             .hint = "Type CIRCLE (100,110),60,3 and Return",
             .frame_rate = (double)LVIV_CLOCK_HZ / LVIV_FRAME_CYCLES,
             .pixel_aspect = 4.0 / 3,
             .controls = 1 << CONTROL_STICK_X | 1 << CONTROL_STICK_Y | 1 << CONTROL_BUTTON_1,
             .stop_keys = (const char *const[]){"F0", NULL},
             .settings = LIST(settings),
             .roms = LIST(roms),
             .slots = LIST(slots),
             .keys = LIST(lviv_keys),
             .lamps = LIST(lamps),
             .spaces = LIST(spaces),
             .demos = LIST(demos),
             .assembly = &lviv_assembly},
    .revision = 4,
    .size = sizeof(lviv),
    .memo_bytes = LVIV_BANK_BYTES,
    .pace = {.eager_polls = 100,
             .hold_polls = 1,
             .hold_frames = 4,
             .longest_hold_frames = 20,
             .gap_frames = 2},
    .reset_key = "Reset",
    .boot_frames = 400,
    .formats = LIST(lviv_formats),
    .configure = lviv_configure,
    .reset = reset,
    .release = release,
    .visit = visit,
    .run = lviv_run,
    .end_frame = end_frame,
    .key_changed = lviv_key_changed,
    .keys_for = lviv_keys_for,
    .arrives_as = lviv_arrives_as,
    .stop_input = lviv_stop_input,
    .draw = lviv_draw,
    .read_text = lviv_read_text,
    .lamps = lit_lamps,
    .peek = peek,
    .poke = poke,
    .jump = jump,
    .processor = running_processor,
    .start = lviv_start,
    .slot_status = status_of,
    .eject = eject,
    .export_slot = export_slot,
};
