#include "assembler/output.h"

#include "assembler/diagnostics.h"

enum {
    SEGMENT_CODE,
    SEGMENT_RODATA,
    SEGMENT_DATA,
    SEGMENT_BSS,
    SEGMENT_ZEROPAGE,
    STANDARD_SEGMENTS,

    ZEROPAGE_START = 0x80,
};

void output_begin_pass(assembler *a) {
    static const char *const names[] = {"CODE", "RODATA", "DATA", "BSS", "ZEROPAGE"};
    for (; a->segment_count < STANDARD_SEGMENTS; a->segment_count++)
        a->segments[a->segment_count] =
            (segment){.name = names[a->segment_count],
                      .base = a->segment_count == SEGMENT_ZEROPAGE ? ZEROPAGE_START
                                                                   : a->request->target->origin};
    for (segment *s = a->segments; s < a->segments + a->segment_count; s++) {
        s->address = s->base;
        s->is_placed = false;
    }
    a->pass.segment = &a->segments[SEGMENT_CODE];
    a->lines.size = 0;
    memset(a->result->memory, 0, sizeof a->result->memory);
    memset(a->result->use, ASM_UNUSED, sizeof a->result->use);
    a->result->entry = 0;
}

/// Puts the segment at `*next`, and moves that past it.
static bool place(segment *s, uint32_t *next) {
    uint32_t size = s->address - s->base;
    bool moved = !s->is_placed && size && s->base != *next;
    s->base = *next;
    *next = s->is_placed ? s->address : LESSER(*next + size, ASM_ADDRESSES);
    return moved;
}

bool output_end_pass(assembler *a) {
    uint32_t next = a->request->target->origin;
    bool moved = false;
    for (size_t i = 0; i < a->segment_count; i++)
        if (i != SEGMENT_BSS && i != SEGMENT_ZEROPAGE)
            moved |= place(&a->segments[i], &next);
    return place(&a->segments[SEGMENT_BSS], &next) || moved;
}

uint32_t output_address(const assembler *a) {
    uint32_t address = a->pass.segment->address + a->pass.phase;
    return a->cpu == ASM_6502 && !a->pass.phase ? address : (uint16_t)address;
}

static bool holds_no_bytes(const assembler *a) {
    return a->pass.segment == &a->segments[SEGMENT_BSS] ||
           a->pass.segment == &a->segments[SEGMENT_ZEROPAGE];
}

static void map_line(assembler *a, size_t size, unsigned least_cycles, unsigned most_cycles) {
    asm_position at = a->line_origin.position;
    asm_line line = {at.file, at.line, output_address(a), size, least_cycles, most_cycles};
    size_t count = ITEM_COUNT(asm_line, a->lines);
    asm_line *last = count ? &ITEMS(asm_line, a->lines)[count - 1] : NULL;
    if (last && last->file == line.file && last->line == line.line &&
        last->address + last->size == line.address && !last->most_cycles == !most_cycles) {
        last->size += size;
        last->least_cycles += least_cycles;
        last->most_cycles += most_cycles;
    } else {
        buffer_add(&a->lines, &line, sizeof line);
    }
}

static void mark(assembler *a, uint32_t start, size_t size, asm_use use) {
    uint8_t *uses = a->result->use + start;
    const uint8_t *taken = use == ASM_WRITTEN ? memchr(uses, ASM_WRITTEN, size) : NULL;
    if (taken && !a->pass.overlapping)
        asm_warning(a, a->operation->text.start,
                    "this overwrites what an earlier line put at %04X; check the ORG before it",
                    (unsigned)(taken - a->result->use));
    a->pass.overlapping = taken;
    for (size_t i = 0; i < size; i++)
        uses[i] = GREATER(uses[i], use);
}

/// Moves the address on. Gives the memory to fill, or NULL if there is none.
static uint8_t *advance(assembler *a, size_t size, asm_use use, unsigned least_cycles,
                        unsigned most_cycles) {
    segment *s = a->pass.segment;
    uint32_t start = s->address;
    const char *at = a->operation->text.start;
    if (size > ASM_ADDRESSES - start) {
        if (!a->pass.overflowed)
            asm_error(a, at, "the program goes past FFFF here; make it smaller, or lower its ORG");
        a->pass.overflowed = true;
        s->address = ASM_ADDRESSES;
        return NULL;
    }
    if (!size)
        return NULL;
    a->pass.expansion += size / 8;
    a->work += size / 8;
    map_line(a, size, least_cycles, most_cycles);
    s->address += size;
    if (holds_no_bytes(a)) {
        if (use == ASM_WRITTEN)
            asm_warning(a, at, "the segment %s is not loaded, so these bytes are lost; use `.res`",
                        s->name);
        return NULL;
    }
    mark(a, start, size, use);
    return a->result->memory + start;
}

void output_code(assembler *a, bytes code, unsigned least_cycles, unsigned most_cycles) {
    if (!a->pass.has_code && !a->pass.has_entry)
        a->result->entry = a->pass.segment->address;
    a->pass.has_code = true;
    uint8_t *memory = advance(a, code.size, ASM_WRITTEN, least_cycles, most_cycles);
    if (memory)
        memcpy(memory, code.data, code.size);
}

void output_data(assembler *a, bytes data) {
    uint8_t *memory = advance(a, data.size, ASM_WRITTEN, 0, 0);
    if (memory)
        memcpy(memory, data.data, data.size);
}

void output_fill(assembler *a, size_t count, uint8_t filler) {
    uint8_t *memory =
        advance(a, count, holds_no_bytes(a) && !filler ? ASM_RESERVED : ASM_WRITTEN, 0, 0);
    if (memory)
        memset(memory, filler, count);
}

void output_reserve(assembler *a, size_t count) {
    advance(a, count, ASM_RESERVED, 0, 0);
}

void output_set_origin(assembler *a, uint32_t address) {
    a->pass.segment->address = address;
    a->pass.segment->is_placed = true;
    a->pass.phase = 0;
}

void output_select_segment(assembler *a, span name) {
    // ld65 puts STARTUP first, where a source that has both would have it anyway.
    name = span_is(name, "STARTUP") ? span_of("CODE") : name;
    char capitals[QUOTE_BYTES];
    span_capitals((span){name.start, LESSER(name.size, sizeof capitals - 1)}, capitals,
                  sizeof capitals);
    segment *s = a->segments;
    while (s < a->segments + a->segment_count && strcmp(s->name, capitals) != 0)
        s++;
    if (s == a->segments + ASM_MOST_SEGMENTS) {
        asm_error(a, a->operation->text.start, "a program may have %d segments", ASM_MOST_SEGMENTS);
        return;
    }
    if (s == a->segments + a->segment_count) {
        s->name = pool_copy(&a->result->pool, capitals, strlen(capitals));
        a->segment_count++;
    }
    a->pass.segment = s;
    a->pass.phase = 0;
}

void output_finish(assembler *a) {
    assembly *result = a->result;
    // pasmo and ca65 write reserved bytes at either end as zeros; CP/M's assemblers leave them out.
    asm_use least = a->cpu == ASM_8080 ? ASM_WRITTEN : ASM_RESERVED;
    uint32_t first = 0, end = ASM_ADDRESSES;
    while (end && result->use[end - 1] < least)
        end--;
    while (first < end && result->use[first] < least)
        first++;
    result->first = first;
    result->size = end - first;
    if (!a->pass.has_code && !a->pass.has_entry)
        result->entry = first;
    result->line_count = ITEM_COUNT(asm_line, a->lines);
    result->lines =
        (asm_line *)pool_copy(&result->pool, (const char *)a->lines.data, a->lines.size);
}
