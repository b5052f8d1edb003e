// Time goes by in character rows. At the start of each the CRT controller asks for the next, and
// the CPU stands still for as long as DMA takes to bring it.
#include "machines/rk86/rk86.h"

enum {
    // One 16 MHz crystal, divided by 9 for the CPU and by 12 for the characters.
    THIRDS_A_CYCLE = 3,
    THIRDS_A_CHARACTER = 4,
    THIRDS_A_BYTE = I8257_CYCLES_A_BYTE * THIRDS_A_CYCLE,
    LONGEST_ROW = I8275_MAX_ROW_CLOCKS * THIRDS_A_CHARACTER,
};

/// How many bytes the bursts can bring from now to the end of the row.
static unsigned bytes_in_time(const rk86 *rk) {
    uint64_t now = rk->cpu.now * THIRDS_A_CYCLE;
    unsigned left = rk->row_end > now ? rk->row_end - now : 0;
    unsigned burst = i8275_burst_bytes(&rk->crt);
    unsigned period = burst * THIRDS_A_BYTE + i8275_burst_gap(&rk->crt) * THIRDS_A_CHARACTER;
    return left / period * burst + LESSER(burst, left % period / THIRDS_A_BYTE);
}

static unsigned feed_crt(rk86 *rk, unsigned address, unsigned size) {
    if (address < RK86_RAM_BYTES)
        return i8275_feed(&rk->crt,
                          (bytes){rk->ram + address, LESSER(size, RK86_RAM_BYTES - address)});
    return i8275_feed(&rk->crt, (bytes){&(uint8_t){rk86_peek(&rk->m, 0, address)}, 1});
}

bool rk86_dma_is_on(const rk86 *rk) {
    return i8257_next(&rk->dma, RK86_DMA_CHANNEL).size;
}

void rk86_serve_dma(rk86 *rk) {
    for (unsigned allowed = bytes_in_time(rk); rk->crt.requesting && allowed;) {
        // The board has the strobes crossed: it is the chip's "write" that reads memory.
        i8257_span span = i8257_next(&rk->dma, RK86_DMA_CHANNEL);
        if (!span.size || span.transfer != I8257_WRITE)
            return;
        unsigned moved = feed_crt(rk, span.address, LESSER(span.size, allowed));
        i8257_advance(&rk->dma, RK86_DMA_CHANNEL, moved);
        rk->cpu.now += moved * I8257_CYCLES_A_BYTE;
        allowed -= moved;
    }
}

void rk86_run(machine *m, uint64_t until) {
    rk86 *rk = (rk86 *)m;
    rk->cpu.now = m->now;
    while (rk->cpu.now < until) {
        uint64_t row_end = (rk->row_end + THIRDS_A_CYCLE - 1) / THIRDS_A_CYCLE;
        if (rk->cpu.now < row_end) {
            i8080_run(&rk->cpu, LESSER(until, row_end));
            if (rk->poll_pending)
                rk86_judge_poll(rk);
        } else {
            i8275_next_row(&rk->crt);
            rk->row_end += i8275_row_clocks(&rk->crt) * THIRDS_A_CHARACTER;
            rk86_serve_dma(rk);
        }
    }
    m->now = rk->cpu.now;
}

void rk86_restart_raster(rk86 *rk) {
    rk->row_end = rk->m.now * THIRDS_A_CYCLE;
}

void rk86_visit_raster(rk86 *rk, state *s) {
    state_enter(s, 1);
    i8257_visit(&rk->dma, s);
    state_leave(s);
    state_enter(s, 2);
    i8275_visit(&rk->crt, s);
    state_leave(s);
    uint64_t now = rk->m.now * THIRDS_A_CYCLE;
    state_uint(s, 3, &rk->row_end, now + LONGEST_ROW);
    state_require(s, rk->row_end + LONGEST_ROW >= now, "the end of the character row");
}
