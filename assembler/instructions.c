#include "assembler/instructions.h"

#include "assembler/advice.h"
#include "assembler/diagnostics.h"
#include "assembler/expression.h"
#include "assembler/output.h"
#include "assembler/symbols.h"

form_list instructions_find(asm_cpu cpu, span mnemonic) {
    form_key key;
    return span_capitals(mnemonic, key.mnemonic, sizeof key.mnemonic)
               ? opcodes_matching(opcodes_all(cpu), &key, 0)
               : (form_list){0};
}

// Other ways to write an instruction. Each changes it, or is false.

static void insert_operand(written_instruction *in, const char *shape) {
    memmove(in->key.operands[1], in->key.operands[0], (FORM_MOST_OPERANDS - 1) * FORM_WORD_BYTES);
    memmove(in->operands + 1, in->operands, (FORM_MOST_OPERANDS - 1) * sizeof(operand));
    in->count++;
    operand_reshape(in, 0, shape);
    in->operands[0] = (operand){.text = in->text};
}

/// "ASL" for "ASL A", and "ADD B" for "ADD A,B".
static bool add_accumulator(asm_cpu cpu, written_instruction *in) {
    const char *name = in->key.mnemonic;
    bool is_sum = !strcmp(name, "ADD") || !strcmp(name, "ADC") || !strcmp(name, "SBC");
    if (cpu == ASM_6502 ? in->count != 0 : cpu != ASM_Z80 || in->count != 1 || !is_sum)
        return false;
    insert_operand(in, "A");
    return true;
}

/// "SUB A,B" for "SUB B".
static bool drop_accumulator(asm_cpu cpu, written_instruction *in) {
    static const char *const names[] = {"SUB", "AND", "XOR", "OR", "CP"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (cpu != ASM_Z80 || in->count != 2 || !operand_is(in, 0, "A") ||
            strcmp(in->key.mnemonic, names[i]) != 0)
            continue;
        memcpy(in->key.operands[0], in->key.operands[1], FORM_WORD_BYTES);
        operand_reshape(in, 1, "");
        in->operands[0] = in->operands[--in->count];
        return true;
    }
    return false;
}

static bool is_bracketed_sum(const written_instruction *in, size_t i) {
    // With a label in it, "(score+1)" is meant as memory, and must not pass for a number.
    return operand_is(in, i, "(%)") && in->operands[i].is_compound &&
           !in->operands[i].value.is_address;
}

static bool respell_operand(assembler *a, asm_cpu cpu, written_instruction *in, size_t i) {
    operand *o = &in->operands[i];
    symbol *s;
    if (operand_is(in, i, "(IX)") || operand_is(in, i, "(IY)")) {
        operand_reshape(in, i, operand_is(in, i, "(IX)") ? "(IX+%)" : "(IY+%)");
    } else if (i == 1 && operand_is(in, 0, "AF") && operand_is(in, 1, "AF")) {
        operand_reshape(in, i, "AF'");
    } else if (cpu == ASM_Z80 && is_bracketed_sum(in, i)) {
        operand_reshape(in, i, "%");
    } else if (i + 1 == in->count && operands_is_register(cpu, o->text) &&
               (s = symbols_resolve(a, NULL, o->text))) {
        operand_reshape(in, i, "%");
        o->value = symbols_use(a, s);
        o->number_text = o->text;
    } else {
        return false;
    }
    return true;
}

form_list instructions_match(assembler *a, asm_cpu cpu, form_list forms, written_instruction *in) {
    form_list found = opcodes_matching(forms, &in->key, FORM_MOST_OPERANDS);
    if (opcodes_found(found))
        return found;
    if (!add_accumulator(cpu, in))
        drop_accumulator(cpu, in);
    for (size_t i = 0; i < in->count; i++) {
        found = opcodes_matching(forms, &in->key, FORM_MOST_OPERANDS);
        if (opcodes_found(found))
            return found;
        respell_operand(a, cpu, in, i);
    }
    return opcodes_matching(forms, &in->key, FORM_MOST_OPERANDS);
}

/// As in ca65, an address counts as in the zero page only if that is known by this line.
static bool wants_word(const operand *o) {
    if (o->width != WIDTH_ANY || o->value.is_byte)
        return o->width == WIDTH_WORD;
    return o->value.forward || o->value.unknown || o->value.number >> 8;
}

/// Chooses among forms that differ in a constant or in the size of an address.
static const opcode_form *choose_form(assembler *a, form_list forms,
                                      const written_instruction *in) {
    for (size_t i = 0; i < in->count; i++) {
        const operand *o = &in->operands[i];
        if (forms.begin->fields[i].kind != FIELD_CONSTANT)
            continue;
        for (const opcode_form *form = forms.begin; form < forms.end; form++)
            if (form->fields[i].constant == o->value.number)
                return form;
        if (!o->value.unknown)
            advise_on_constant(a, forms, in, i);
        return forms.begin;
    }
    return forms.end - forms.begin > 1 && wants_word(in->operands) ? forms.end - 1 : forms.begin;
}

static uint8_t relative_jump(assembler *a, const opcode_form *form, const operand *o) {
    int32_t distance = (int16_t)(o->value.number - (a->here + form->length));
    if (o->value.unknown || !expression_fits(a, o->value, 2, o->number_text) ||
        (distance >= INT8_MIN && distance <= INT8_MAX))
        return distance;
    if (a->cpu == ASM_6502)
        asm_error(a, o->text.start,
                  "`%s` is %d bytes away, and a branch reaches from -128 to 127; branch on the "
                  "opposite condition over a `JMP`",
                  quote(o->text).text, distance);
    else
        asm_error(a, o->text.start,
                  "`%s` is %d bytes away, and a relative jump reaches from -128 to 127; use `JP`",
                  quote(o->text).text, distance);
    return 0;
}

static void fill_field(assembler *a, const opcode_form *form, size_t index, const operand *o,
                       uint8_t *code) {
    form_field field = form->fields[index];
    int32_t number = expression_signed(a, o->value);
    if (field.kind == FIELD_NONE || field.kind == FIELD_CONSTANT)
        return;
    code[field.offset] = field.kind == FIELD_RELATIVE ? relative_jump(a, form, o) : number;
    if (field.kind == FIELD_WORD)
        code[field.offset + 1] = (uint32_t)number >> 8;
    if (field.kind == FIELD_BYTE && a->cpu == ASM_6502 && *form->key.operands[index] != '#' &&
        !o->value.unknown && number >> 8)
        asm_error(
            a, o->text.start,
            "`%s` is $%04X, but this way of addressing needs the zero page; move it below $100",
            quote(o->number_text).text, (unsigned)number);
    else if (field.kind == FIELD_BYTE || field.kind == FIELD_WORD)
        expression_fits(a, o->value, field.kind == FIELD_BYTE ? 1 : 2, o->number_text);
    else if (field.kind == FIELD_DISPLACEMENT && !o->value.unknown &&
             (number < INT8_MIN || number > INT8_MAX))
        asm_error(a, o->text.start, "`%s` is %d; here it must be from %d to %d",
                  quote(o->number_text).text, number, INT8_MIN, INT8_MAX);
}

static void emit(assembler *a, const opcode_form *form, const written_instruction *in) {
    uint8_t code[FORM_MOST_BYTES];
    memcpy(code, form->code, sizeof code);
    for (size_t i = 0; i < in->count; i++)
        fill_field(a, form, i, &in->operands[i], code);
    // The time is that of the CPU that runs it, whichever mnemonics it is written in.
    const opcode_form *timed =
        a->pass.mnemonics == a->cpu ? form : opcodes_counterpart(form, a->cpu);
    if (!timed) {
        asm_error(a, in->text.start,
                  "`%s` exists only on the Z80; do it with the 8080's instructions",
                  quote(in->text).text);
        timed = form;
    }
    bool leaves_page = a->cpu == ASM_6502 && form->fields[0].kind == FIELD_RELATIVE &&
                       ((a->here + form->length) ^ in->operands[0].value.number) >> 8;
    output_code(a, (bytes){code, form->length}, timed->least_cycles,
                timed->most_cycles + leaves_page);
}

void instructions_assemble(assembler *a, form_list forms) {
    asm_cpu cpu = a->pass.mnemonics;
    written_instruction in = {0};
    memcpy(in.key.mnemonic, forms.begin->key.mnemonic, sizeof in.key.mnemonic);
    const token *first = a->token;
    a->muted++;
    operands_take(a, cpu, &in);
    a->muted--;
    written_instruction respelt = in;
    form_list found = instructions_match(a, cpu, forms, &respelt);
    if (!opcodes_found(found))
        advise_on_operands(a, forms, &in);
    // Undefined names are reported only now, as one may be a register of another CPU.
    for (size_t i = 0; i < in.count && !a->statement_failed; i++) {
        if (in.operands[i].value.unknown) {
            a->token = first;
            operands_take(a, cpu, &(written_instruction){0});
            break;
        }
    }
    if (opcodes_found(found))
        emit(a, choose_form(a, found, &respelt), &respelt);
}
