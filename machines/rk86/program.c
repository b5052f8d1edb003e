// Starting a program as the Monitor's G would. While it waits for the boot, a program is its entry
// address and then runs of bytes, each after its address and size.
#include "machines/rk86/rk86.h"

enum {
    MONITOR_STACK = 0x76CF,
    MONITOR_STACK_DEPTH = 0x30, ///< More than its wait for a key needs.
    WARM_START = 0xF86C,
};

static bool on_monitor_stack(const rk86 *rk) {
    return rk->cpu.sp <= MONITOR_STACK && rk->cpu.sp >= MONITOR_STACK - MONITOR_STACK_DEPTH;
}

/// Whether the Monitor is waiting for a key, with the display as it set it up.
static bool monitor_is_ready(const rk86 *rk) {
    return rk->m.keyboard.eager && rk->cpu.pc >= RK86_ROM_START && on_monitor_stack(rk) &&
           memcmp(rk->crt.format, rk86_standard_format, sizeof rk->crt.format) == 0 &&
           rk->dma.address[I8257_AUTOLOAD_CHANNEL + 1] == RK86_SCREEN;
}

bool rk86_is_idle(const rk86 *rk) {
    return !rk->m.waiting_program &&
           (!rk->m.booted || (rk->cpu.pc >= RK86_ROM_START && on_monitor_stack(rk)));
}

bool rk86_stop_input(machine *m) {
    rk86 *rk = (rk86 *)m;
    if (!monitor_is_ready(rk))
        return false;
    i8080_jump(&rk->cpu, WARM_START);
    return true;
}

/// Returns the entry address.
static uint16_t fill_memory(rk86 *rk, bytes program) {
    reader in = {.rest = program};
    uint16_t entry = reader_le16(&in);
    while (in.rest.size) {
        unsigned address = reader_le16(&in);
        bytes run = reader_take(&in, reader_le16(&in));
        if (run.size && address + run.size <= RK86_RAM_BYTES)
            memcpy(rk->ram + address, run.data, run.size);
    }
    return entry;
}

void rk86_start(machine *m, bytes program) {
    rk86 *rk = (rk86 *)m;
    // A program that ends with RET comes back to the prompt.
    if (on_monitor_stack(rk)) {
        rk->cpu.sp = MONITOR_STACK - 2;
        rk->ram[rk->cpu.sp] = WARM_START & 0xFF;
        rk->ram[rk->cpu.sp + 1] = WARM_START >> 8;
    }
    // Whenever the load came, the program finds the same registers.
    rk->cpu.bc = rk->cpu.de = rk->cpu.hl = rk->cpu.a = rk->cpu.flags = 0;
    i8080_jump(&rk->cpu, fill_memory(rk, program));
}

bool rk86_launch(machine *m, const hex_image *image, error_info *err) {
    buffer program = {0};
    buffer_add_le16(&program, image->entry);
    hex_add_runs(image, &program);
    bool ok = buffer_check(&program, err);
    if (ok) {
        // Whatever ran before may have left the display and the Monitor's cells in any state.
        if (m->booted && !monitor_is_ready((rk86 *)m))
            machine_restart(m, false);
        fill_memory((rk86 *)m, buffer_bytes(&program));
        ok = machine_start_after_boot(m, buffer_bytes(&program), err);
    }
    buffer_free(&program);
    return ok;
}
