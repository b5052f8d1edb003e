#include "assembler/advice.h"

#include <ctype.h>

#include "assembler/diagnostics.h"
#include "assembler/directives.h"
#include "assembler/expression.h"
#include "assembler/instructions.h"
#include "assembler/similar.h"
#include "assembler/symbols.h"

enum {
    MOST_SUGGESTIONS = 30, ///< In a pass. Each looks at every name.
    ON_REGISTER = 0x80,    ///< The 8080's ADD B to CMP A, eight opcodes for each operation.
    ON_NUMBER = 0xC6,      ///< Its ADI to CPI, eight apart.
};

/// Appends a shape as a manual would write it, as in "(IX+n)".
static void add_shape(buffer *out, const char *shape, span number) {
    for (; *shape; shape++) {
        if (*shape == '%')
            buffer_printf(out, "%s", quote(number).text);
        else
            buffer_add_u8(out, *shape);
    }
}

/// Appends the form with the instruction's own number in it.
static void add_form(buffer *out, const opcode_form *form, const written_instruction *in) {
    span number = span_of("n");
    for (size_t i = 0; i < in->count; i++)
        if (in->operands[i].number_text.size)
            number = in->operands[i].number_text;
    buffer_printf(out, "%s", form->key.mnemonic);
    for (size_t i = 0; i < FORM_MOST_OPERANDS && *form->key.operands[i]; i++) {
        buffer_add_u8(out, i ? ',' : ' ');
        if (form->fields[i].kind == FIELD_CONSTANT)
            buffer_printf(out, "%u", form->fields[i].constant);
        else
            add_shape(out, form->key.operands[i], number);
    }
}

// An unknown first word.

static asm_cpu other_maker(const assembler *a) {
    return a->pass.mnemonics == ASM_8080 ? ASM_Z80 : ASM_8080;
}

bool advice_is_other_mnemonic(const assembler *a, span word) {
    return a->cpu != ASM_6502 && opcodes_found(instructions_find(other_maker(a), word));
}

/// Reads the operands as the other maker's, and reports how this one writes the instruction.
static bool translate(assembler *a) {
    form_list forms = instructions_find(other_maker(a), a->operation->text);
    if (a->cpu == ASM_6502 || a->statement_failed || !opcodes_found(forms))
        return false;
    written_instruction in = {0};
    memcpy(in.key.mnemonic, forms.begin->key.mnemonic, sizeof in.key.mnemonic);
    a->token = a->operation + 1;
    a->statement_failed = true;
    operands_take(a, other_maker(a), &in);
    a->statement_failed = false;
    forms = instructions_match(a, other_maker(a), forms, &in);
    if (!opcodes_found(forms))
        return false;
    const opcode_form *ours = opcodes_counterpart(forms.begin, a->pass.mnemonics);
    buffer cure = {0};
    if (ours)
        add_form(&cure, ours, &in);
    if (!ours)
        asm_error(a, in.text.start,
                  "`%s` exists only on the Z80; do it with the 8080's instructions",
                  quote(in.text).text);
    else if (a->pass.mnemonics == ASM_8080)
        asm_error(a, in.text.start, "`%s` is written as for the Z80; for the 8080, write `%s`",
                  quote(in.text).text, buffer_text(&cure));
    else
        asm_error(a, in.text.start,
                  "`%s` is written as for the 8080; write `%s`, or put `.8080` before such lines",
                  quote(in.text).text, buffer_text(&cure));
    buffer_free(&cure);
    return true;
}

static void consider_directive(void *search, span name) {
    similar_consider(search, name);
}

span advice_similar_operation(assembler *a, span word) {
    similar_search search = similar_begin(word);
    form_list all = opcodes_all(a->pass.mnemonics);
    a->pass.expansion += all.end - all.begin;
    for (const opcode_form *form = all.begin; form < all.end; form++)
        if (form == all.begin || strcmp(form->key.mnemonic, form[-1].key.mnemonic) != 0)
            similar_consider(&search, span_of(form->key.mnemonic));
    directives_each_name(consider_directive, &search);
    return search.best;
}

void advise_on_operation(assembler *a, span word) {
    if (translate(a))
        return;
    span similar =
        a->pass.suggestions++ < MOST_SUGGESTIONS ? advice_similar_operation(a, word) : (span){0};
    if (similar.size && similar_has_lookalikes(word, similar))
        asm_error(
            a, word.start,
            "`%s` has Cyrillic letters in place of Latin ones; type `%s` with the Latin layout",
            quote(word).text, quote(similar).text);
    else if (similar.size && !advice_is_other_mnemonic(a, word))
        asm_error(a, word.start, "`%s` is no instruction; did you mean `%s`?", quote(word).text,
                  quote(similar).text);
    else
        asm_error(a, word.start,
                  "`%s` is no instruction, directive or macro here; if it is a label, put a colon "
                  "after it",
                  quote(word).text);
}

// Operands.

/// The 8080 has one mnemonic for an operation on a register, and another for it on a number or a
/// pair. This gives the other.
static const char *sibling_of(const opcode_form *form) {
    static const char *const pairs[][2] = {{"MOV", "MVI"},  {"MVI", "MOV"},  {"INR", "INX"},
                                           {"INX", "INR"},  {"DCR", "DCX"},  {"DCX", "DCR"},
                                           {"LXI", "MVI"},  {"LDA", "LDAX"}, {"STA", "STAX"},
                                           {"LDAX", "LDA"}, {"STAX", "STA"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (!strcmp(form->key.mnemonic, pairs[i][0]))
            return pairs[i][1];
    uint8_t code = form->code[0];
    if ((code & 0xC0) != ON_REGISTER && (code & 0xC7) != ON_NUMBER)
        return NULL;
    opcode_form sibling = {.code = {(code & 0x38) | (code >= ON_NUMBER ? ON_REGISTER : ON_NUMBER)}};
    return opcodes_counterpart(&sibling, ASM_8080)->key.mnemonic;
}

static bool suggest_sibling(assembler *a, form_list forms, const written_instruction *in) {
    const char *sibling = sibling_of(forms.begin);
    form_key key = in->key;
    if (!sibling || !in->count ||
        !span_capitals(span_of(sibling), key.mnemonic, sizeof key.mnemonic))
        return false;
    form_list found = opcodes_matching(opcodes_all(ASM_8080), &key, FORM_MOST_OPERANDS);
    const operand *last = &in->operands[in->count - 1];
    // "MOV A,HL" has no number, but a name that is meant as a register.
    if (!opcodes_found(found) || (last->value.unknown && operands_is_register(ASM_Z80, last->text)))
        return false;
    const char *name = found.begin->key.mnemonic;
    if (operand_is(in, in->count - 1, "%"))
        asm_error(a, in->text.start, "`%s`: use `%s` for a number", quote(in->text).text, name);
    else
        asm_error(a, in->text.start, "`%s`: use `%s` for the register %s", quote(in->text).text,
                  name, quote(in->operands[strcmp(name, "MVI") ? in->count - 1 : 0].text).text);
    return true;
}

/// Appends all that the forms have as one of their operands.
static void list_choices(buffer *out, form_list forms, size_t index) {
    const char *previous = "";
    for (const opcode_form *form = forms.begin; form < forms.end; form++) {
        const char *shape = form->key.operands[index];
        if (!*shape || !strcmp(shape, previous))
            continue;
        buffer_printf(out, "%s", *previous ? ", " : "");
        add_shape(out, shape, span_of("n"));
        previous = shape;
    }
}

/// The 6502's operands make sense only together, as in "(n),Y".
static void list_modes(assembler *a, form_list forms, const written_instruction *in) {
    buffer modes = {0};
    for (const opcode_form *form = forms.begin; form < forms.end; form++) {
        if (form > forms.begin && !memcmp(&form->key, &form[-1].key, sizeof form->key))
            continue;
        buffer_printf(&modes, "%s`", modes.size ? ", " : "");
        add_form(&modes, form, &(written_instruction){0});
        buffer_add_u8(&modes, '`');
    }
    asm_error(a, in->count ? in->operands[0].text.start : in->text.start,
              "there is no `%s`; with n for a number, write one of: %s", quote(in->text).text,
              buffer_text(&modes));
    buffer_free(&modes);
}

void advise_on_operands(assembler *a, form_list forms, const written_instruction *in) {
    if (a->statement_failed)
        return;
    if (a->cpu == ASM_6502) {
        list_modes(a, forms, in);
        return;
    }
    if ((a->pass.mnemonics == ASM_8080 && suggest_sibling(a, forms, in)) || translate(a))
        return;
    size_t fitting = 0;
    while (fitting < in->count && opcodes_found(opcodes_matching(forms, &in->key, fitting + 1)))
        fitting++;
    buffer choices = {0};
    if (fitting < FORM_MOST_OPERANDS)
        list_choices(&choices, opcodes_matching(forms, &in->key, fitting), fitting);
    if (fitting == in->count)
        asm_error(a, span_end(in->text),
                  "`%s` lacks an operand; with n for a number, add one of: %s",
                  quote(in->text).text, buffer_text(&choices));
    else if (!choices.size)
        asm_error(a, in->operands[fitting].text.start, "`%s` has too many operands; remove `%s`",
                  quote(in->text).text, quote(in->operands[fitting].text).text);
    else
        asm_error(a, in->operands[fitting].text.start,
                  "`%s` cannot have `%s`; with n for a number, write one of: %s",
                  quote(in->text).text, quote(in->operands[fitting].text).text,
                  buffer_text(&choices));
    buffer_free(&choices);
}

void advise_on_constant(assembler *a, form_list forms, const written_instruction *in,
                        size_t index) {
    buffer choices = {0};
    for (const opcode_form *form = forms.begin; form < forms.end; form++) {
        unsigned constant = form->fields[index].constant;
        buffer_printf(&choices, constant < 10 ? "%s%u" : "%s%Xh", choices.size ? ", " : "",
                      constant);
    }
    const operand *o = &in->operands[index];
    asm_error(a, o->text.start, "`%s` cannot have the number %d; write one of: %s",
              quote(in->text).text, o->value.number, buffer_text(&choices));
    buffer_free(&choices);
}

// Names.

static bool is_hex_without_zero(span name) {
    for (size_t i = 0; i + 1 < name.size; i++)
        if (!isxdigit((uint8_t)name.start[i]))
            return false;
    return name.size > 1 && name.size <= sizeof "FFFF" &&
           toupper((uint8_t)span_end(name)[-1]) == 'H';
}

static span similar_symbol(assembler *a, span name) {
    similar_search search = similar_begin(name);
    for (size_t i = 0; i < ITEM_COUNT(symbol *, a->symbols); i++) {
        const symbol *s = ITEMS(symbol *, a->symbols)[i];
        if ((s->kind == SYMBOL_VALUE && s->pass) || s->kind == SYMBOL_MACHINE)
            similar_consider(&search, s->name);
    }
    return search.best;
}

void advise_on_undefined(assembler *a, span name) {
    // In the first pass every name from further down is undefined, and there will be a second.
    if (a->pass_number == 1)
        a->statement_failed = a->pass.has_undefined = true;
    if (a->statement_failed)
        return;
    span similar = a->pass.suggestions++ < MOST_SUGGESTIONS ? similar_symbol(a, name) : (span){0};
    if (is_hex_without_zero(name))
        asm_error(a, name.start, "`%s` is not defined; a hex number starts with a digit: `0%s`",
                  quote(name).text, quote(name).text);
    else if (operands_is_register(a->pass.mnemonics, name))
        asm_error(a, name.start, "`%s` is a register, and cannot be part of an expression",
                  quote(name).text);
    else if (similar.size && similar.size == name.size &&
             !strncasecmp(similar.start, name.start, name.size))
        asm_error(a, name.start,
                  "`%s` is defined only in another part of the program; give it a name that is not "
                  "local",
                  quote(name).text);
    else if (similar.size)
        asm_error(a, name.start, "`%s` is not defined; did you mean `%s`?", quote(name).text,
                  quote(similar).text);
    else
        asm_error(a, name.start, "`%s` is not defined; add it as a label or a constant",
                  quote(name).text);
}
