// Generated programs, and our own firmware, give the bytes that pasmo and ca65 give.
#include "assembler/opcodes.h"
#include "base/file.h"
#include "harness/process.h"
#include "helpers.h"

enum {
    PROGRAMS = 6,
    LABELS = 40,
    CONSTANTS = 8,
    MACRO_EVERY = 7,
};

/// One program, as our assembler gets it and as the other one does. They differ only for the 8080,
/// whose mnemonics pasmo lacks.
typedef struct program {
    asm_cpu cpu;
    uint64_t seed;
    buffer ours, theirs;
} program;

#define PICK(p, ...)   \
    ((const char *[]){ \
        __VA_ARGS__})[random_below(&(p)->seed, COUNT_OF(((const char *[]){__VA_ARGS__})))]

PRINTF_LIKE(2, 3) static void add_line(program *p, const char *format, ...) {
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    buffer_printf(&p->ours, "%s\n", line);
    buffer_printf(&p->theirs, "%s\n", line);
}

static void add_term(program *p, buffer *out, unsigned depth);

static void add_expression(program *p, buffer *out, unsigned depth) {
    add_term(p, out, depth);
    for (unsigned count = random_below(&p->seed, 3); count; count--) {
        if (random_below(&p->seed, 4) == 0) {
            buffer_printf(out, " %s %u",
                          p->cpu == ASM_6502 ? PICK(p, "/", ".mod", "<<", ">>")
                                             : PICK(p, "/", "mod", "shl", ">>"),
                          1 + random_below(&p->seed, 4));
        } else {
            buffer_printf(out, " %s ",
                          p->cpu == ASM_6502 ? PICK(p, "+", "&", "|", "^")
                                             : PICK(p, "+", "-", "*", "and", "|", "xor"));
            add_term(p, out, depth);
        }
    }
}

static void add_term(program *p, buffer *out, unsigned depth) {
    unsigned kind = random_below(&p->seed, depth ? 7 : 6), number = random_below(&p->seed, 0x1000);
    if (kind == 0)
        buffer_printf(out, "label%u", number % LABELS);
    else if (kind == 1)
        buffer_printf(out, "constant%u", number % CONSTANTS);
    else if (kind == 2)
        buffer_printf(out, "'%c'", 'A' + number % 26);
    else if (kind < 6)
        buffer_printf(out, kind == 3 ? "%u" : kind == 4 ? "$%X" : "0%Xh", number);
    if (kind < 6)
        return;
    buffer_add_u8(out, '(');
    add_expression(p, out, depth - 1);
    buffer_add_u8(out, ')');
}

/// An expression that does not start with a bracket, and fits `mask`.
static const char *masked(program *p, unsigned mask) {
    static buffer text;
    text.size = 0;
    buffer_printf(&text, "%u & (", mask);
    add_expression(p, &text, 2);
    buffer_add_u8(&text, ')');
    return buffer_text(&text);
}

static const char *number_for(program *p, const opcode_form *form, size_t index, unsigned label) {
    form_field field = form->fields[index];
    if (field.kind == FIELD_CONSTANT)
        return formatted("%u", field.constant);
    if (field.kind == FIELD_RELATIVE)
        return formatted("label%u", label);
    if (field.kind == FIELD_DISPLACEMENT)
        return formatted("%u", random_below(&p->seed, 128));
    // Whether the 6502 gets the zero page depends on where the name is defined.
    if (p->cpu == ASM_6502 && *form->key.operands[index] != '#')
        return formatted("%s%u", field.kind == FIELD_WORD ? "label" : PICK(p, "constant", "later"),
                         random_below(&p->seed, CONSTANTS));
    return masked(p, field.kind == FIELD_WORD ? 0xFFFF : 0xFF);
}

static void add_form(buffer *out, const opcode_form *form, const char *const *numbers) {
    buffer_printf(out, "\t%s", form->key.mnemonic);
    for (size_t i = 0; i < FORM_MOST_OPERANDS && *form->key.operands[i]; i++) {
        buffer_add_u8(out, i ? ',' : ' ');
        for (const char *c = form->key.operands[i]; *c; c++) {
            if (*c != '%')
                buffer_add_u8(out, *c);
            else if (form->fields[i].kind == FIELD_CONSTANT)
                buffer_printf(out, "%u", form->fields[i].constant);
            else
                buffer_printf(out, "%s", *numbers++);
        }
    }
    buffer_add_u8(out, '\n');
}

static bool is_known_to_peer(asm_cpu cpu, const opcode_form *form) {
    const form_key *key = &form->key;
    if (cpu == ASM_6502)
        return !strstr("SBX LXA", key->mnemonic);
    return !*key->operands[2] &&
           !(form->length == 4 && form->code[1] == 0xCB && (form->code[3] & 7) != 6) &&
           !(form->code[0] == 0xED && (form->code[1] | 1) == 0x71);
}

static void add_instruction(program *p, const opcode_form *form, unsigned label) {
    if (!is_known_to_peer(p->cpu, form))
        return;
    char *numbers[FORM_MOST_OPERANDS] = {0};
    size_t count = 0;
    for (size_t i = 0; i < FORM_MOST_OPERANDS; i++)
        if (form->fields[i].kind != FIELD_NONE && form->fields[i].kind != FIELD_CONSTANT)
            numbers[count++] = must_copy_text(number_for(p, form, i, label));
    add_form(&p->ours, form, (const char *const *)numbers);
    add_form(&p->theirs, p->cpu == ASM_8080 ? opcodes_counterpart(form, ASM_Z80) : form,
             (const char *const *)numbers);
    while (count)
        free(numbers[--count]);
}

static void add_directives(program *p) {
    bool mos = p->cpu == ASM_6502;
    unsigned small = random_below(&p->seed, 4);
    add_line(p, mos ? " .byte %s,\"a;b\"" : " db %s,'a;''b'", masked(p, 0xFF));
    add_line(p, mos ? " .word %s,*" : " dw %s", masked(p, 0xFFFF));
    add_line(p, mos ? " .res %u" : " ds %u", small);
    add_line(p,
             mos ? " .if constant%u > 99\n pair 1,2\n .else\n pair 3,constant0\n .endif"
                 : " if constant%u > 99\n pair 1,2\n else\n pair 3,constant0\n endif",
             small);
    add_line(
        p, mos ? " .repeat %u,n\n: .byte n*3\n bne :-\n .endrepeat" : " rept %u,n\n db n*3\n endm",
        small);
}

/// Has every form of every instruction, from a random one on.
static void generate(program *p) {
    bool mos = p->cpu == ASM_6502;
    for (unsigned i = 0; i < CONSTANTS; i++)
        add_line(p, "constant%u %s %u", i, mos ? "=" : "equ", random_below(&p->seed, 256));
    add_line(p, mos ? " .org %u" : " org %u", 0x200 + random_below(&p->seed, 0x8000));
    add_line(p, "%s",
             mos ? ".macro pair one,two\n .local here\nhere: .word here,one+two\n.endmacro"
                 : "pair macro one,two\n local here\nhere: dw here,one+two\n endm");
    form_list all = opcodes_all(p->cpu);
    size_t count = all.end - all.begin, start = random_below(&p->seed, count);
    for (size_t i = 0, label = 0; i < count; i++) {
        if (i * LABELS >= label * count) {
            if (label % MACRO_EVERY == 0)
                add_directives(p);
            add_line(p, "label%zu:", label++);
        }
        add_instruction(p, &all.begin[(start + i) % count], label - 1);
    }
    for (unsigned i = 0; i < CONSTANTS; i++)
        add_line(p, "later%u %s %u", i, mos ? "=" : "equ", random_below(&p->seed, 256));
}

static void assert_same_as(const assembly *result, const char *command) {
    if (result->error_count)
        FAIL("%s", diagnostics_of(result));
    buffer said = {0};
    process peer = process_start("exec 2>&1; %s", command);
    if (process_finish(&peer, &said))
        FAIL("%s: %s", command, buffer_text(&said));
    buffer theirs = test_read_file(scratch_path("peer.bin"));
    for (const asm_line *l = result->lines; l < result->lines + result->line_count; l++) {
        size_t offset = l->address - result->first;
        if (offset + l->size <= theirs.size &&
            memcmp(theirs.data + offset, result->memory + l->address, l->size) != 0)
            FAIL("%s differs at %s:%u", command, result->files[l->file], l->line);
    }
    assert_int_equal(result->size, theirs.size);
    assert_memory_equal(result->memory + result->first, theirs.data, theirs.size);
    buffer_free(&theirs);
    buffer_free(&said);
}

static void compare_programs(asm_cpu cpu, const char *command) {
    for (uint64_t seed = 1; seed <= PROGRAMS; seed++) {
        program p = {cpu, seed, {0}, {0}};
        generate(&p);
        test_write_file(scratch_path("peer.s"), buffer_bytes(&p.theirs));
        assembly *result = assemble_text(cpu, buffer_text(&p.ours));
        assert_true(result->size > 300);
        assert_same_as(result, command);
        assembly_free(result);
        buffer_free(&p.ours);
        buffer_free(&p.theirs);
    }
}

TEST(the_8080_agrees_with_pasmo) {
    compare_programs(ASM_8080, "pasmo --bin peer.s peer.bin");
}

TEST(the_z80_agrees_with_pasmo) {
    compare_programs(ASM_Z80, "pasmo --bin peer.s peer.bin");
}

TEST(the_6502_agrees_with_ca65) {
    compare_programs(ASM_6502, "ca65 --cpu 6502X peer.s && ld65 -t none -o peer.bin peer.o");
}

#define MACHINES TESTS_SOURCE_DIR "/../machines/"

/// What the firmware's own folder lacks is part of the BASIC that several machines share.
static bool read_firmware(void *context, const char *path, buffer *out, error_info *err) {
    (void)context;
    return file_read(path, ASM_MOST_SOURCE_BYTES, out, err) ||
           file_read(formatted(MACHINES "basic/firmware/%s", file_base_name(path)),
                     ASM_MOST_SOURCE_BYTES, out, err);
}

TEST(firmware_agrees_with_pasmo) {
    static const char *const sources[][2] = {
        {MACHINES "rk86/firmware", "monitor.asm"},
        {MACHINES "rk86/firmware", "basic.asm"},
        {MACHINES "orionpro/firmware", "monitor128.asm"},
        {MACHINES "orionpro/firmware", "ordos.asm"},
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        char *path = must_copy_text(formatted("%s/%s", sources[i][0], sources[i][1]));
        buffer source = test_read_file(path);
        assembly *result =
            assemble(&(asm_request){&(asm_target){.cpu = ASM_Z80}, path, buffer_bytes(&source),
                                    .read_file = read_firmware});
        assert_same_as(result, formatted("pasmo -I '%s' -I '" MACHINES
                                         "basic/firmware' --bin '%s' peer.bin",
                                         sources[i][0], path));
        assembly_free(result);
        buffer_free(&source);
        free(path);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_8080_agrees_with_pasmo),
        cmocka_unit_test(the_z80_agrees_with_pasmo),
        cmocka_unit_test(the_6502_agrees_with_ca65),
        cmocka_unit_test(firmware_agrees_with_pasmo),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
