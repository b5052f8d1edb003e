// The I/O ports. Only the low byte of an address is decoded.
#include "machines/orionpro/orionpro.h"

enum {
    MODE_WORD = 0x80, ///< For an 8255; alone, it makes every pin an output.
    DRIVE_B = 0x01,
    DRIVE_SIDE_0 = 0x10,
    TIMER_ON = 0x40,
    DAC_STEP = (SOUND_FULL - SOUND_BEEPER) / 15,

    PRINTER_STROBE = 0x01,
    PRINTER_READY = 0xBF, ///< Not busy, no error and paper in, as the inverters pass them on.

    /// The mouse and the joystick. A line that is active reads 0.
    POINT_LEFT = 0x01,
    POINT_RIGHT = 0x02,
    POINT_DOWN = 0x04,
    POINT_UP = 0x08,
    POINT_BUTTON = 0x10,
    POINT_RIGHT_BUTTON = 0x20,
    STICK_THRESHOLD = 48,
    MOUSE_BACKLOG = 512,
};

/// The four registers of a chip.
#define CHIP(port) (port) : case (port) + 1 : case (port) + 2 : case (port) + 3

static void update_sound(orionpro *o) {
    machine_set_sound(&o->m, orionpro_now(o), o->speaker * SOUND_BEEPER + o->dac * DAC_STEP);
}

void orionpro_reset_ports(orionpro *o) {
    o->switches = o->keyboard = o->user_port = o->rom_disk = (i8255){0};
    o->dispatcher_mode = MODE_WORD;
    i8255_write(&o->windows, I8255_CONTROL, MODE_WORD);
    i8255_write(&o->dispatcher, I8255_CONTROL, MODE_WORD);
    i8255_write(&o->dispatcher, I8255_C, DISPATCH_ROM1 | DISPATCH_SLOW | DISPATCH_PINNED);
    o->rom1_forced = true;
    o->colour_mode = o->page_128 = o->screen = o->dac = o->rom_disk_bank = 0;
    o->timer_on = false;
    z80_set_irq(&o->cpu, false);
    wd1793_reset(&o->floppy);
    wd1793_select(&o->floppy, orionpro_microseconds(o), 0, 1);
    update_sound(o);
    orionpro_map(o);
}

static uint8_t switch_pins(const orionpro *o, unsigned port) {
    uint8_t dip = o->m.settings[SETTING_DIP];
    if (o->launching)
        dip = (dip | DIP_ORION_128 | DIP_NO_MENU) & ~DIP_EXTERNAL_SYSTEM;
    if (o->disk_start)
        dip = (dip | DIP_NO_MENU) & ~(DIP_ORION_128 | DIP_NO_FLOPPY_START);
    if (o->disk_start == DISK_START_CPM)
        dip = (dip | DIP_NO_FLOPPY_START) & ~DIP_OSDOS;
    return port == I8255_A ? dip : port == I8255_C ? PRINTER_READY : 0xFF;
}

/// The printer takes a byte as the strobe ends. Data and strobe pass through inverters.
static void write_switch_chip(orionpro *o, unsigned address, uint8_t value) {
    bool strobed = o->switches.latch[I8255_C] & o->switches.outputs[I8255_C] & PRINTER_STROBE;
    bool mode_word = address % I8255_REGISTERS == I8255_CONTROL && value & MODE_WORD;
    i8255_write(&o->switches, address, value);
    bool ended = strobed && !mode_word && !(o->switches.latch[I8255_C] & PRINTER_STROBE);
    if (ended && o->printed.size < MOST_PRINTED)
        buffer_add_u8(&o->printed, ~i8255_pins(&o->switches, I8255_B));
}

/// Each bit of the bank register selects one of the multicard's four sockets.
static uint8_t rom_disk_pins(const orionpro *o, unsigned port) {
    bytes image = blob_bytes(o->m.media[SLOT_ROM_DISK].image);
    unsigned bank = o->rom_disk_bank ? __builtin_ctz(o->rom_disk_bank) : 0;
    size_t address = bank * ROM_DISK_BANK_BYTES +
                     (i8255_pins(&o->rom_disk, I8255_C) << 8 | i8255_pins(&o->rom_disk, I8255_B));
    return port == I8255_A && address < image.size ? image.data[address] : 0xFF;
}

static uint32_t ram_disk_address(const orionpro *o, uint8_t port) {
    const uint8_t *part = o->ram_disk_address;
    uint32_t address = part[0] << 16 | part[1] << 8 | part[2];
    return port == PORT_RAM_DISK_D ? address % RAM_DISK_D_BYTES
                                   : RAM_DISK_D_BYTES + address % RAM_DISK_C_BYTES;
}

static uint8_t direction_lines(int x, int y) {
    return (x < 0) * POINT_LEFT | (x > 0) * POINT_RIGHT | (y < 0) * POINT_UP | (y > 0) * POINT_DOWN;
}

static int mouse_motion(const orionpro *o, unsigned axis) {
    return (int16_t)(o->m.controls[CONTROL_MOUSE_X + axis] - o->mouse_told[axis]);
}

/// Each look at the mouse takes one step of its motion. What piled up unseen is dropped.
static void take_mouse_step(orionpro *o) {
    for (unsigned axis = 0; axis < 2; axis++) {
        int motion = mouse_motion(o, axis);
        bool stale = motion < -MOUSE_BACKLOG || motion > MOUSE_BACKLOG;
        o->mouse_told[axis] += stale ? motion : (motion > 0) - (motion < 0);
    }
}

uint8_t orionpro_peek_port(const orionpro *o, uint8_t port) {
    const int32_t *controls = o->m.controls;
    unsigned pins = port % I8255_REGISTERS;
    switch (port) {
    case CHIP(PORT_SWITCHES):
        return i8255_read(&o->switches, port, switch_pins(o, pins));
    case CHIP(PORT_WINDOWS):
        return i8255_pins(&o->windows, port);
    case PORT_PAGE:
    case PORT_ROM2_SEGMENT:
    case PORT_DISPATCHER:
        return i8255_pins(&o->dispatcher, port);
    case PORT_DISPATCHER_MODE:
        return o->dispatcher_mode;
    case CHIP(PORT_FLOPPY):
        return wd1793_peek(&o->floppy, orionpro_microseconds(o), port);
    case CHIP(PORT_KEYBOARD):
        return i8255_read(&o->keyboard, port, orionpro_key_pins(o, pins));
    case PORT_MOUSE:
        return ~(direction_lines(mouse_motion(o, 0), mouse_motion(o, 1)) |
                 controls[CONTROL_MOUSE_LEFT] * POINT_BUTTON |
                 controls[CONTROL_MOUSE_RIGHT] * POINT_RIGHT_BUTTON);
    case PORT_JOYSTICK:
        return ~(direction_lines(controls[CONTROL_STICK_X] / STICK_THRESHOLD,
                                 controls[CONTROL_STICK_Y] / STICK_THRESHOLD) |
                 controls[CONTROL_BUTTON_1] * POINT_BUTTON);
    case CHIP(PORT_USER):
        return i8255_pins(&o->user_port, port);
    case CHIP(PORT_ROM_DISK):
        return i8255_read(&o->rom_disk, port, rom_disk_pins(o, pins));
    case PORT_RAM_DISK_D:
    case PORT_RAM_DISK_C:
        return orionpro_load(o->ram_disk, ram_disk_address(o, port));
    default:
        return 0xFF;
    }
}

uint8_t orionpro_in(z80 *cpu, uint16_t address) {
    orionpro *o = CONTAINER_OF(cpu, orionpro, cpu);
    uint8_t port = address;
    switch (port) {
    case PORT_KEYBOARD + I8255_A:
    case PORT_KEYBOARD + I8255_B:
        // A slow clock's looks count for more, so that one pace serves all three.
        for (unsigned i = 0; i < o->t_cycles; i++)
            keyboard_polled(&o->m.keyboard);
        // The program counter, which tells who is looking, is known only between runs.
        o->scan_pending = keyboard_awaits_scan(&o->m.keyboard);
        if (o->scan_pending)
            z80_shorten_run(cpu, 0);
        return i8255_read(&o->keyboard, port, o->any_key ? orionpro_key_pins(o, port % 2) : 0xFF);
    case CHIP(PORT_FLOPPY):
        return wd1793_read(&o->floppy, orionpro_microseconds(o), port);
    default:
        break;
    }
    uint8_t value = orionpro_peek_port(o, port);
    if (port == PORT_MOUSE)
        take_mouse_step(o);
    return value;
}

static void write_dispatcher(orionpro *o, uint8_t port, uint8_t value) {
    i8255_write(&o->dispatcher, port, value);
    if (port == PORT_DISPATCHER_MODE && value & MODE_WORD)
        o->dispatcher_mode = value;
    if (orionpro_t_cycles(o) != o->t_cycles)
        z80_shorten_run(&o->cpu, 0);
    orionpro_map(o);
}

static void write_timer(orionpro *o, uint8_t value) {
    o->timer_on = value & TIMER_ON;
    if (!o->timer_on)
        z80_set_irq(&o->cpu, false);
    o->rom1_forced = false;
    orionpro_map(o);
}

void orionpro_out(z80 *cpu, uint16_t address, uint8_t value) {
    orionpro *o = CONTAINER_OF(cpu, orionpro, cpu);
    uint8_t port = address;
    switch (port) {
    case CHIP(PORT_SWITCHES):
        write_switch_chip(o, port, value);
        break;
    case CHIP(PORT_WINDOWS):
        i8255_write(&o->windows, port, value);
        orionpro_map(o);
        break;
    case CHIP(PORT_PAGE):
        write_dispatcher(o, port, value);
        break;
    case CHIP(PORT_FLOPPY):
        wd1793_write(&o->floppy, orionpro_microseconds(o), port, value);
        break;
    case PORT_DRIVE:
        wd1793_select(&o->floppy, orionpro_microseconds(o), value & DRIVE_B,
                      !(value & DRIVE_SIDE_0));
        break;
    case CHIP(PORT_KEYBOARD):
        i8255_write(&o->keyboard, port, value);
        break;
    case CHIP(PORT_USER):
        i8255_write(&o->user_port, port, value);
        break;
    case CHIP(PORT_ROM_DISK):
        i8255_write(&o->rom_disk, port, value);
        break;
    case CHIP(PORT_ROM_DISK_BANK):
        o->rom_disk_bank = value % (1 << ROM_DISK_BANKS);
        break;
    case PORT_RAM_DISK_ADDRESS:
    case PORT_RAM_DISK_ADDRESS + 1:
    case PORT_RAM_DISK_ADDRESS + 2:
        o->ram_disk_address[port - PORT_RAM_DISK_ADDRESS] = value;
        break;
    case PORT_RAM_DISK_D:
    case PORT_RAM_DISK_C:
        orionpro_store(o, o->ram_disk, ram_disk_address(o, port), value);
        break;
    case PORT_PALETTE:
    case PORT_PALETTE + 1:
    case PORT_PALETTE + 2:
        o->palette[(port - PORT_PALETTE) * COLOUR_COUNT + (value >> 4)] = value & 0x0F;
        break;
    case PORT_COLOUR_MODE:
        o->colour_mode = value;
        break;
    case PORT_PAGE_128:
        o->page_128 = value;
        orionpro_map(o);
        break;
    case PORT_SCREEN:
        o->screen = value;
        break;
    case PORT_TIMER:
        write_timer(o, value);
        break;
    case PORT_PSEUDOCOLOUR:
        o->pseudocolour = value;
        break;
    case PORT_DAC:
        o->dac = value & 0x0F;
        update_sound(o);
        break;
    case PORT_SPEAKER:
        o->speaker = !o->speaker;
        update_sound(o);
        break;
    default:
        break;
    }
}
