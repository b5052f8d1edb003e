// The Z80 card for CP/M. It has no memory of its own: it takes the bus from the 6502, runs two
// T-states to a cycle, and shifts addresses so that its RAM is one piece from zero on.
#include "machines/pravetz8a/pravetz8a.h"

enum {
    STATES_PER_CYCLE = 2,
    WINDOW_BYTES = 0x1000,
    WINDOW_PAGES = WINDOW_BYTES / PAGE_BYTES,
};

/// The 6502's 4 KB window behind each of the Z80's.
static const uint8_t windows[16] = {0x1, 0x2, 0x3, 0x4, 0x5, 0x6, 0x7, 0x8,
                                    0x9, 0xA, 0xB, 0xD, 0xE, 0xF, 0xC, 0x0};

uint16_t softcard_translate(uint16_t address) {
    return windows[address / WINDOW_BYTES] * WINDOW_BYTES + address % WINDOW_BYTES;
}

static mos6502_bus *bus_of(z80 *cpu) {
    return &CONTAINER_OF(cpu, pravetz, softcard.cpu)->bus;
}

static uint8_t read_bus(z80 *cpu, uint16_t address) {
    return pravetz_bus_read(bus_of(cpu), softcard_translate(address), cpu->now / STATES_PER_CYCLE);
}

static void write_bus(z80 *cpu, uint16_t address, uint8_t value) {
    pravetz_bus_write(bus_of(cpu), softcard_translate(address), value, cpu->now / STATES_PER_CYCLE);
}

// Nothing on the card answers to a port.

static uint8_t read_port(z80 *cpu, uint16_t port) {
    (void)cpu, (void)port;
    return 0xFF;
}

static void write_port(z80 *cpu, uint16_t port, uint8_t value) {
    (void)cpu, (void)port, (void)value;
}

void softcard_connect(pravetz *p) {
    z80_bus *bus = &p->softcard.cpu.bus;
    bus->read = read_bus;
    bus->write = write_bus;
    bus->in = read_port;
    bus->out = write_port;
}

void softcard_map(pravetz *p) {
    page_map *to = &p->softcard.cpu.bus.pages;
    const page_map *from = &p->bus.pages;
    for (unsigned i = 0; i < COUNT_OF(windows); i++) {
        unsigned page = i * WINDOW_PAGES, source = windows[i] * WINDOW_PAGES;
        memcpy(to->read + page, from->read + source, WINDOW_PAGES * sizeof *to->read);
        memcpy(to->write + page, from->write + source, WINDOW_PAGES * sizeof *to->write);
    }
}

void softcard_swap(pravetz *p) {
    p->softcard.running = !p->softcard.running;
    if (p->softcard.running)
        softcard_map(p);
    p->bus.until = 0;
    z80_shorten_run(&p->softcard.cpu, 0);
}

void softcard_run(pravetz *p, uint64_t until) {
    softcard *card = &p->softcard;
    card->cpu.now = p->m.now * STATES_PER_CYCLE + card->half_cycle;
    z80_run(&card->cpu, until * STATES_PER_CYCLE);
    p->m.now = card->cpu.now / STATES_PER_CYCLE;
    card->half_cycle = card->cpu.now % STATES_PER_CYCLE;
}

void softcard_visit(pravetz *p, state *s) {
    softcard *card = &p->softcard;
    state_bool(s, 1, &card->running);
    state_bool(s, 2, &card->half_cycle);
    state_enter(s, 3);
    z80_visit(&card->cpu, s);
    state_leave(s);
    state_require(s, !card->cpu.irq && (p->m.settings[SETTING_SOFTCARD] || !card->running),
                  "the Z80 card");
}
