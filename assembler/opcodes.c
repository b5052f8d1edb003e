#include "assembler/opcodes.h"

#include <assert.h>
#include <ctype.h>
#include <pthread.h>
#include <stdlib.h>

#include "assembler/timing.h"
#include "cores/instruction.h"

// Each opcode is disassembled at SAMPLE_ADDRESS, with SAMPLE_BYTE + N as its byte N wherever an
// operand can be. So every operand's number starts with 7, and shows where it came from.
enum {
    SAMPLE_ADDRESS = 0x7000,
    SAMPLE_BYTE = 0x70,

    MOST_FORMS = 1400,
    OPCODES = 256,
    PREFIX_CB = 0xCB,
    PREFIX_IX = 0xDD,
    PREFIX_ED = 0xED,
    PREFIX_IY = 0xFD,
    Z80_IN_MEMORY = 6, ///< In the place of a register.
    MOS6502_NOP = 0xEA,
};

typedef struct form_table {
    opcode_form forms[MOST_FORMS];
    size_t count;
    const opcode_form *unprefixed[OPCODES];
} form_table;

static form_table tables[ASM_6502 + 1];

typedef struct sample {
    memory_view view;
    uint8_t code[FORM_MOST_BYTES];
} sample;

static uint8_t peek_sample(const memory_view *view, uint16_t address) {
    return ((const sample *)view)->code[address % FORM_MOST_BYTES];
}

static unsigned disassemble(asm_cpu cpu, const sample *s, instruction_words *words) {
    static const i8080 intel;
    static const z80 zilog;
    static const mos6502 mos;
    return cpu == ASM_8080  ? i8080_decode(&intel, &s->view, SAMPLE_ADDRESS, words).length
           : cpu == ASM_Z80 ? z80_decode(&zilog, &s->view, SAMPLE_ADDRESS, words).length
                            : mos6502_decode(&mos, &s->view, SAMPLE_ADDRESS, words).length;
}

static form_field field_of(unsigned long number, size_t digits, bool after_plus) {
    if (number < SAMPLE_BYTE)
        return (form_field){FIELD_CONSTANT, .constant = number};
    if (number >> 8 == SAMPLE_ADDRESS >> 8)
        return (form_field){FIELD_RELATIVE, .offset = 1};
    field_kind kind = digits == 4 ? FIELD_WORD : after_plus ? FIELD_DISPLACEMENT : FIELD_BYTE;
    return (form_field){kind, .offset = (uint8_t)number - SAMPLE_BYTE};
}

/// Fills in the key and the fields from a disassembler's text.
static void parse_form(const char *text, opcode_form *form) {
    size_t length = strcspn(text, " ");
    memcpy(form->key.mnemonic, text, length);
    size_t operand = 0, used = 0;
    bool inside = false;
    for (text += length + (text[length] == ' '); *text; text++) {
        inside = *text == '(' || (inside && *text != ')');
        if (*text == ',' && !inside) {
            operand++;
            used = 0;
        } else if (isdigit(*text)) {
            char *end;
            unsigned long number = strtoul(text, &end, 16);
            form->fields[operand] = field_of(number, end - text, text[-1] == '+');
            form->key.operands[operand][used++] = '%';
            text = end - 1;
        } else if (*text != '$') {
            form->key.operands[operand][used++] = *text;
        }
    }
}

static int compare_forms(const opcode_form *a, const opcode_form *b) {
    int order = memcmp(&a->key, &b->key, sizeof a->key);
    for (size_t i = 0; !order && i < FORM_MOST_OPERANDS; i++)
        order = a->fields[i].kind != b->fields[i].kind
                    ? a->fields[i].kind - b->fields[i].kind
                    : a->fields[i].constant - b->fields[i].constant;
    return order;
}

/// Where several opcodes are written alike, the one that is added first stays.
static void add_form(asm_cpu cpu, const uint8_t *opcode, size_t size) {
    sample s = {{peek_sample}, {0, SAMPLE_BYTE + 1, SAMPLE_BYTE + 2, SAMPLE_BYTE + 3}};
    memcpy(s.code, opcode, size);
    instruction_words words;
    opcode_form form = {.length = disassemble(cpu, &s, &words)};
    memcpy(form.code, s.code, sizeof form.code);
    parse_form(words.text, &form);

    form_table *table = &tables[cpu];
    size_t low = 0;
    for (size_t high = table->count; low < high;) {
        size_t middle = (low + high) / 2;
        int order = compare_forms(&table->forms[middle], &form);
        if (!order)
            return;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    assert(table->count < MOST_FORMS);
    timing_measure(cpu, form.code, &form.least_cycles, &form.most_cycles);
    memmove(&table->forms[low + 1], &table->forms[low], (table->count++ - low) * sizeof form);
    table->forms[low] = form;
}

static bool is_z80_prefix(uint8_t code) {
    return code == PREFIX_CB || code == PREFIX_IX || code == PREFIX_ED || code == PREFIX_IY;
}

static void index_unprefixed(form_table *table) {
    for (const opcode_form *form = table->forms; form < table->forms + table->count; form++)
        if (!is_z80_prefix(form->code[0]))
            table->unprefixed[form->code[0]] = form;
}

static void make_8080(void) {
    for (unsigned code = 0; code < OPCODES; code++)
        add_form(ASM_8080, (uint8_t[]){code}, 1);
    index_unprefixed(&tables[ASM_8080]);
}

static void add_indexed(uint8_t prefix) {
    for (unsigned code = 0; code < OPCODES; code++) {
        if (!is_z80_prefix(code))
            add_form(ASM_Z80, (uint8_t[]){prefix, code}, 2);
        // Of the eight opcodes for each BIT, the documented one names memory.
        add_form(ASM_Z80, (uint8_t[]){prefix, PREFIX_CB, SAMPLE_BYTE + 2, code ^ Z80_IN_MEMORY}, 4);
    }
}

static void make_z80(void) {
    for (unsigned code = 0; code < OPCODES; code++)
        if (!is_z80_prefix(code))
            add_form(ASM_Z80, (uint8_t[]){code}, 1);
    for (unsigned code = 0; code < OPCODES; code++) {
        add_form(ASM_Z80, (uint8_t[]){PREFIX_CB, code}, 2);
        add_form(ASM_Z80, (uint8_t[]){PREFIX_ED, code}, 2);
    }
    add_indexed(PREFIX_IX);
    add_indexed(PREFIX_IY);
    index_unprefixed(&tables[ASM_Z80]);
}

static void make_6502(void) {
    add_form(ASM_6502, (uint8_t[]){MOS6502_NOP}, 1);
    for (unsigned code = 0; code < OPCODES; code++)
        add_form(ASM_6502, (uint8_t[]){code}, 1);
}

form_list opcodes_all(asm_cpu cpu) {
    static pthread_once_t once[] = {PTHREAD_ONCE_INIT, PTHREAD_ONCE_INIT, PTHREAD_ONCE_INIT};
    pthread_once(&once[cpu], cpu == ASM_8080 ? make_8080 : cpu == ASM_Z80 ? make_z80 : make_6502);
    return (form_list){tables[cpu].forms, tables[cpu].forms + tables[cpu].count};
}

/// The first form whose key compares as `least` or more.
static const opcode_form *bound(form_list forms, const form_key *key, size_t size, int least) {
    while (opcodes_found(forms)) {
        const opcode_form *middle = forms.begin + (forms.end - forms.begin) / 2;
        if (memcmp(&middle->key, key, size) < least)
            forms.begin = middle + 1;
        else
            forms.end = middle;
    }
    return forms.begin;
}

form_list opcodes_matching(form_list forms, const form_key *key, size_t operand_count) {
    size_t size = (1 + operand_count) * FORM_WORD_BYTES;
    forms.begin = bound(forms, key, size, 0);
    forms.end = bound(forms, key, size, 1);
    return forms;
}

const opcode_form *opcodes_counterpart(const opcode_form *form, asm_cpu cpu) {
    opcodes_all(cpu);
    return tables[cpu].unprefixed[form->code[0]];
}
