// The Radio-86RK as a whole: its descriptor, reset and state.
#include "machines/basic/basic_8080.h"
#include "machines/rk86/assembly.h"
#include "machines/rk86/rk86.h"

enum {
    FRAME_CYCLES = 35547, ///< 310 lines of 86 character clocks, as the Monitor sets the display up.
    COLD_START = 0xF800,
};

extern const bytes rk86_demo, rk86_basic;

static void configure(machine *m) {
    m->clock_hz = RK86_CLOCK_HZ;
    m->frame_cycles = FRAME_CYCLES;
    rk86_map_memory((rk86 *)m);
    rk86_scan_keys((rk86 *)m);
}

static void reset(machine *m, bool cold) {
    rk86 *rk = (rk86 *)m;
    if (cold) {
        memset(rk->ram, 0, sizeof rk->ram);
        rk->dma = (i8257){0};
        memset(&rk->crt, 0, sizeof rk->crt);
        rk86_restart_raster(rk);
    }
    // The CRT controller has no reset pin.
    i8257_reset(&rk->dma);
    rk->keyboard_ppi = rk->user_ppi = (i8255){0};
    rk->port_c_reads = 0;
    rk->lamp_fades = rk->polled_hl = 0;
    memcpy(rk->font_ram, m->roms[RK86_ROLE_FONT]->data, sizeof rk->font_ram);
    // The real board shows the ROM at 0000 until its first instruction has jumped into it.
    i8080_reset(&rk->cpu, cold);
    i8080_jump(&rk->cpu, COLD_START);
    machine_set_sound(m, m->now, 0);
}

static void release(machine *m) {
    buffer_free(&((rk86 *)m)->recorder.pulses);
}

static void visit(machine *m, state *s) {
    rk86 *rk = (rk86 *)m;
    state_enter(s, 1);
    i8080_visit(&rk->cpu, s);
    state_leave(s);
    state_enter(s, 2);
    i8255_visit(&rk->keyboard_ppi, s);
    state_leave(s);
    state_enter(s, 3);
    i8255_visit(&rk->user_ppi, s);
    state_leave(s);
    state_enter(s, 4);
    rk86_visit_raster(rk, s);
    state_leave(s);
    state_enter(s, 5);
    tape_player_visit(&rk->player, s);
    state_leave(s);
    state_enter(s, 6);
    tape_recorder_visit(&rk->recorder, s);
    state_leave(s);
    state_any(s, 7, &rk->port_c_reads);
    state_bytes(s, 8, rk->ram, sizeof rk->ram);
    state_bytes(s, 9, rk->font_ram, sizeof rk->font_ram);
    state_any(s, 10, &rk->polled_hl);
    state_any(s, 11, &rk->lamp_fades);
}

static void key_changed(machine *m, unsigned key) {
    (void)key;
    rk86_scan_keys((rk86 *)m);
}

static uint32_t lit_lamps(const machine *m) {
    return rk86_rus_lamp((const rk86 *)m);
}

static processor running_processor(machine *m) {
    return (processor){.kind = PROCESSOR_8080, .core = &((rk86 *)m)->cpu};
}

static void jump(machine *m, uint16_t address) {
    i8080_jump(&((rk86 *)m)->cpu, address);
}

static const setting_info settings[] = {
    [RK86_SETTING_FONT_RAM] =
        {
            .name = "font-ram",
            .label = "Writable font",
            .help = "Writes to F000-FFFF change the character generator. Leave it off for "
                    "programs of the time: some reach the DMA controller at those addresses.",
            .choices = setting_off_on,
        },
    [RK86_SETTING_ATTRIBUTES] =
        {
            .name = "attributes",
            .label = "Reverse and highlight",
            .help = "Shows these two of the CRT controller's attributes. The board as first "
                    "published left their pins open.",
            .choices = setting_off_on,
            .initial = 1,
        },
};

static const slot_info slots[] = {
    [RK86_SLOT_TAPE] = {"tape", "Cassette", .exports = (const char *const[]){"rk", "wav", NULL}},
    [RK86_SLOT_ROM_DISK] = {.name = "rom-disk", .label = "ROM disk"},
    [RK86_SLOT_BASIC] = BASIC_8080_SLOT,
};

static const lamp_info lamps[] = {{"rus", "РУС"}};
static const space_info spaces[] = {{"cpu", "CPU", 0x10000}};
static const demo_info demos[] = {{"demo", "Demo", &rk86_demo}, {"basic", "BASIC", &rk86_basic}};

const board rk86_board = {
    .info =
        {
            .id = "rk86",
            .name = "Radio-86RK",
            .summary = "USSR, 1986. KR580VM80A (8080) at 1.78 MHz, 32 KB, 64 by 25 characters",
            .hint = "Start BASIC, or type DF800,F8FF and Return to see the start of the Monitor",
            .frame_rate = (double)RK86_CLOCK_HZ / FRAME_CYCLES,
            // Dots at 8 MHz, where 7.375 MHz would make them square.
            .pixel_aspect = 7.375 / 8,
            .stop_keys = (const char *const[]){"Ctrl", "C", NULL},
            .settings = LIST(settings),
            .roms = LIST(rk86_roles),
            .slots = LIST(slots),
            .keys = LIST(rk86_keys),
            .lamps = LIST(lamps),
            .spaces = LIST(spaces),
            .demos = LIST(demos),
            .assembly = &rk86_assembly,
        },
    .revision = 3,
    .size = sizeof(rk86),
    .memo_bytes = sizeof(rk86_memo),
    // The Monitor debounces for up to three frames, and a title screen may poll once a second.
    .pace = {.eager_polls = RK86_EAGER_POLLS,
             .hold_polls = 2,
             .hold_frames = 3,
             .longest_hold_frames = 50,
             .gap_frames = 1},
    .boot_frames = 100,
    .formats = LIST(rk86_formats),

    .configure = configure,
    .reset = reset,
    .release = release,
    .visit = visit,
    .run = rk86_run,
    .key_changed = key_changed,
    .keys_for = rk86_keys_for,
    .arrives_as = rk86_arrives_as,
    .stop_input = rk86_stop_input,
    .draw = rk86_draw,
    .read_text = rk86_read_text,
    .lamps = lit_lamps,
    .peek = rk86_peek,
    .poke = rk86_poke,
    .jump = jump,
    .processor = running_processor,
    .start = rk86_start,
    .slot_status = rk86_slot_status,
    .eject = rk86_eject,
    .export_slot = rk86_export,
};
