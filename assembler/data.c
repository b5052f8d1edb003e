#include "assembler/data.h"

#include "assembler/expression.h"
#include "assembler/literals.h"
#include "assembler/output.h"
#include "assembler/scopes.h"

/// Takes an expression that must fit `size` bytes. `pending` bytes are not yet emitted.
static uint32_t take_number(assembler *a, unsigned size, size_t pending) {
    // ca65's '*' is the address of the item, and the others' '$' that of the line.
    if (a->cpu == ASM_6502)
        a->here = output_address(a) + pending;
    const token *first = a->token;
    value v = expression(a);
    expression_fits(a, v, size, token_range(first, a->token));
    return v.number;
}

static void take_bytes(assembler *a, buffer *out) {
    do {
        const token *t = a->token;
        bool is_string = t->kind == TOKEN_STRING || t->kind == TOKEN_OPEN_STRING;
        if (is_string && (t[1].kind == TOKEN_END || token_is_mark(t + 1, ',')))
            literal_string(a, a->token++, out);
        else
            buffer_add_u8(out, take_number(a, 1, out->size));
    } while (accept_mark(a, ','));
}

static void emit(assembler *a, buffer *data) {
    a->expanded.failed |= data->failed;
    output_data(a, buffer_bytes(data));
    buffer_free(data);
}

void data_bytes(assembler *a) {
    buffer data = {0};
    take_bytes(a, &data);
    emit(a, &data);
}

void data_string_with_zero(assembler *a) {
    buffer data = {0};
    take_bytes(a, &data);
    buffer_add_u8(&data, 0);
    emit(a, &data);
}

void data_string_with_top_bit(assembler *a) {
    buffer data = {0};
    take_bytes(a, &data);
    if (data.size)
        data.data[data.size - 1] |= 0x80;
    emit(a, &data);
}

/// Each number must fit `size` bytes. `order` names those that are stored, "0" being the lowest.
static void take_numbers(assembler *a, unsigned size, const char *order) {
    do {
        uint32_t number = take_number(a, size, 0);
        for (const char *index = order; *index; index++)
            output_data(a, (bytes){&(uint8_t){number >> 8 * (*index - '0')}, 1});
    } while (accept_mark(a, ','));
}

void data_words(assembler *a) {
    take_numbers(a, 2, "01");
}

void data_big_endian_words(assembler *a) {
    take_numbers(a, 2, "10");
}

void data_double_words(assembler *a) {
    take_numbers(a, 4, "0123");
}

void data_low_bytes(assembler *a) {
    take_numbers(a, 4, "0");
}

void data_high_bytes(assembler *a) {
    take_numbers(a, 4, "1");
}

static void fill_or_reserve(assembler *a, size_t count) {
    if (accept_mark(a, ','))
        output_fill(a, count, take_number(a, 1, 0));
    else
        output_reserve(a, count);
}

void data_space(assembler *a) {
    fill_or_reserve(a, expression_within(a, 0, ASM_ADDRESSES).number);
}

void data_structure(assembler *a) {
    output_reserve(a, (uint16_t)scopes_size(a).number);
}

void data_align(assembler *a) {
    uint32_t step = expression_within(a, 1, ASM_ADDRESSES).number;
    fill_or_reserve(a, (step - output_address(a) % step) % step);
}
