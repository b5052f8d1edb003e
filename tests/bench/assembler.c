// usage: bench_assembler
// Prints the milliseconds of one core that sources of 10,000 and 100,000 lines take, and those in
// which runaways are refused. Each figure is the least of several rounds.
#include <stdio.h>
#include <time.h>

#include "assembler/assembler.h"

enum {
    ROUNDS = 7,
    BLOCK_LINES = 10,
    BLOCKS_IN_MEMORY = 2000,
};

/// Ten lines, of which eight make bytes. %1$u numbers the block, and %2$u the next.
static const char *const blocks[] = {
    [ASM_8080] =
        "size%1$u equ 3*(%1$u and 7)\nblock%1$u: lxi h,block%2$u+1 ; a comment\n mvi b,size%1$u\n"
        " mov a,m\n cpi 'A'\n jz block%2$u\n ; a comment\n call block%1$u\n ret\n db 1,'ab'\n",
    [ASM_Z80] =
        "size%1$u equ 3*(%1$u and 7)\nblock%1$u: ld hl,block%2$u+1 ; a comment\n ld b,size%1$u\n"
        " ld a,(ix+2)\n cp 'A'\n jp z,block%2$u\n ; a comment\n djnz block%1$u\n ret\n db 1,'ab'\n",
    [ASM_6502] =
        "size%1$u = 3*(%1$u & 7)\nblock%1$u: lda block%2$u+1,x ; a comment\n ldy #size%1$u\n"
        " lda ($10),y\n cmp #'A'\n bne block%1$u\n ; a comment\n jsr block%2$u\n rts\n .byte "
        "1,\"ab\"\n",
};

static double cpu_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

/// Negative if the source has errors and should not, or the reverse.
static double measure(asm_cpu cpu, bytes source, bool is_refused) {
    double least = 1e9;
    for (int round = 0; round < ROUNDS; round++) {
        double start = cpu_milliseconds();
        assembly *result =
            assemble(&(asm_request){&(asm_target){.cpu = cpu}, "a.asm", .source = source});
        bool as_expected = is_refused == (result->error_count != 0);
        assembly_free(result);
        double taken = cpu_milliseconds() - start;
        least = as_expected ? LESSER(least, taken) : -1;
    }
    return least;
}

/// A source too long for 64 KB goes back to address 0, which only warns.
static double measure_lines(asm_cpu cpu, unsigned lines) {
    buffer source = {0};
    unsigned count = lines / BLOCK_LINES;
    for (unsigned i = 0; i < count; i++) {
        buffer_printf(&source, "%s", i % BLOCKS_IN_MEMORY ? "" : " org 0\n");
        buffer_printf(&source, blocks[cpu], i, (i + 1) % count);
    }
    double taken = measure(cpu, buffer_bytes(&source), false);
    buffer_free(&source);
    return taken;
}

int main(void) {
    static const char *const runaways[][2] = {
        {"endless recursion", "m macro\n m\n endm\n m"},
        {"nested repeats", " rept 65535\n rept 65535\n nop\n endm\n endm"},
        {"doubling macro", "m macro n\n if n\n m %n-1\n m %n-1\n endif\n endm\n m 60"},
        {"oversized output", " rept 65535\n org 0\n ds 65535\n endm"},
    };
    for (asm_cpu cpu = ASM_8080; cpu <= ASM_6502; cpu++) {
        double small = measure_lines(cpu, 10000), large = measure_lines(cpu, 100000);
        printf("%-5s 10,000 lines %5.1f ms   100,000 lines %6.1f ms   ratio %4.1f\n",
               asm_cpu_name(cpu), small, large, large / small);
    }
    for (size_t i = 0; i < COUNT_OF(runaways); i++)
        printf("%-18s refused in %5.1f ms\n", runaways[i][0],
               measure(ASM_8080, bytes_of_text(runaways[i][1]), true));
    return 0;
}
