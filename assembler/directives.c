#include "assembler/directives.h"

#include "assembler/conditions.h"
#include "assembler/data.h"
#include "assembler/diagnostics.h"
#include "assembler/expression.h"
#include "assembler/instructions.h"
#include "assembler/literals.h"
#include "assembler/macros.h"
#include "assembler/output.h"
#include "assembler/scopes.h"
#include "assembler/symbols.h"

static void ignore(assembler *a) {
    take_rest(a);
}

// Addresses.

static void set_origin(assembler *a) {
    output_set_origin(a, expression_within(a, 0, UINT16_MAX).number);
}

static void begin_phase(assembler *a) {
    a->pass.phase = expression_within(a, 0, UINT16_MAX).number - (int32_t)a->pass.segment->address;
}

static void end_phase(assembler *a) {
    a->pass.phase = 0;
}

static void select_named_segment(assembler *a) {
    bool quoted = a->token->kind == TOKEN_STRING;
    output_select_segment(a, quoted ? literal_contents(a->token++) : expect_name(a));
    if (accept_mark(a, ':'))
        expect_name(a);
}

/// As `.bss` does.
static void select_own_segment(assembler *a) {
    span name = a->operation->text;
    output_select_segment(a, (span){name.start + 1, name.size - 1});
}

static void select_code(assembler *a) {
    output_select_segment(a, span_of("CODE"));
}

static void select_data(assembler *a) {
    output_select_segment(a, span_of("DATA"));
}

static void end_source(assembler *a) {
    a->pass.ended = true;
    if (a->token->kind == TOKEN_END)
        return;
    a->result->entry = expression_within(a, 0, UINT16_MAX).number;
    a->pass.has_entry = true;
}

// How the source is read.

static bool check_cpu(assembler *a, bool fits) {
    return fits ||
           asm_error(
               a, a->operation->text.start,
               "`%s` is for another CPU; remove it, or choose another machine",
               quote(span_trim(span_between(a->operation->text.start, span_end(take_rest(a)))))
                   .text);
}

static void choose_mnemonics(assembler *a) {
    if (check_cpu(a, a->cpu != ASM_6502))
        a->pass.mnemonics = span_is(a->operation->text, ".Z80") ? ASM_Z80 : ASM_8080;
}

static void choose_6502(assembler *a) {
    span name = a->token->kind == TOKEN_STRING ? literal_contents(a->token) : a->token->text;
    if (check_cpu(a, a->cpu == ASM_6502 &&
                         (!name.size || span_is(name, "6502") || span_is(name, "6502X"))))
        take_rest(a);
}

static void set_radix(assembler *a) {
    a->pass.radix = 10;
    value radix = expression_within(a, 2, 16);
    a->pass.radix = radix.unknown ? 10 : radix.number;
}

static void begin_comment(assembler *a) {
    span rest = span_trim(span_between(span_end(a->operation->text), span_end(a->line)));
    if (rest.size && !memchr(rest.start + 1, *rest.start, rest.size - 1))
        a->pass.comment_delimiter = *rest.start;
    take_rest(a);
}

/// The other features of ca65 allow what is always allowed here.
static void choose_features(assembler *a) {
    for (; a->token->kind != TOKEN_END; a->token++)
        if (span_is(a->token->text, "STRING_ESCAPES"))
            a->pass.rules.escapes = true;
}

static void map_character(assembler *a) {
    value from = expression_within(a, 0, UINT8_MAX);
    if (expect_mark(a, ','))
        a->pass.charmap[from.number] = 1 + expression_within(a, 0, UINT8_MAX).number;
}

// The source's own messages.

static span take_message(assembler *a) {
    bool quoted = a->token->kind == TOKEN_STRING && a->token[1].kind == TOKEN_END;
    return quoted ? literal_contents(a->token++) : take_rest(a);
}

static void raise_error(assembler *a) {
    asm_error(a, a->operation->text.start, "the source reports an error: %s",
              quote(take_message(a)).text);
}

static void raise_warning(assembler *a) {
    asm_warning(a, a->operation->text.start, "the source warns: %s", quote(take_message(a)).text);
}

static void assert_true(assembler *a) {
    const token *first = a->token;
    value v = expression(a);
    span message = token_range(first, a->token);
    bool only_warns = false;
    if (accept_mark(a, ',') && token_is_name(a->token)) {
        only_warns = span_is(a->token->text, "WARNING") || span_is(a->token->text, "LDWARNING");
        a->token++;
        accept_mark(a, ',');
    }
    message = a->token->kind == TOKEN_END ? message : take_message(a);
    if (v.number || v.unknown)
        return;
    if (only_warns)
        asm_warning(a, first->text.start, "an assertion fails: %s", quote(message).text);
    else
        asm_error(a, first->text.start, "an assertion fails: %s", quote(message).text);
}

static void refuse_stray_end(assembler *a) {
    asm_error(a, a->operation->text.start, "this `%s` closes nothing; remove it",
              quote(a->operation->text).text);
}

static void refuse_unsupported(assembler *a) {
    asm_error(a, a->operation->text.start,
              "`%s` is not supported; build this with its own tools, and load the result",
              quote(a->operation->text).text);
}

#define IF(names, test) \
    { names, NULL, ROLE_IF, test }
#define PLAIN(names, run) \
    { names, run, ROLE_PLAIN, 0 }

static const directive directives[] = {
    {"EQU", NULL, ROLE_CONSTANT, 0},
    {"SET DEFL ASET", NULL, ROLE_VARIABLE, 0},
    {"ORG", set_origin, ROLE_ORIGIN, 0},
    PLAIN("END", end_source),
    PLAIN("PHASE", begin_phase),
    PLAIN("DEPHASE", end_phase),
    PLAIN(".SEGMENT", select_named_segment),
    PLAIN(".CODE .RODATA .DATA .BSS .ZEROPAGE", select_own_segment),
    PLAIN("ASEG CSEG", select_code),
    PLAIN("DSEG", select_data),

    PLAIN("DB DEFB DEFM DM .BYTE .BYT .ASCII", data_bytes),
    PLAIN("DW DEFW .WORD .ADDR", data_words),
    PLAIN(".DBYT", data_big_endian_words),
    PLAIN(".DWORD", data_double_words),
    PLAIN(".LOBYTES", data_low_bytes),
    PLAIN(".HIBYTES", data_high_bytes),
    PLAIN(".ASCIIZ", data_string_with_zero),
    PLAIN("DC", data_string_with_top_bit),
    PLAIN("DS DEFS .RES", data_space),
    PLAIN(".TAG", data_structure),
    PLAIN("ALIGN", data_align),
    PLAIN("INCLUDE", sources_include),
    PLAIN("MACLIB", sources_include_library),
    PLAIN("INCBIN", sources_include_binary),

    IF("IF IFT COND", TEST_TRUE),
    IF("IFE IFF", TEST_TRUE | TEST_NEGATED),
    IF("IFDEF", TEST_DEFINED),
    IF("IFNDEF", TEST_DEFINED | TEST_NEGATED),
    IF("IFB .IFBLANK", TEST_BLANK),
    IF("IFNB .IFNBLANK", TEST_BLANK | TEST_NEGATED),
    IF("IFIDN", TEST_IDENTICAL),
    IF("IFDIF", TEST_IDENTICAL | TEST_NEGATED),
    IF("IF1", TEST_FIRST_PASS),
    IF("IF2", TEST_FIRST_PASS | TEST_NEGATED),
    {"ELSEIF", conditions_else_if, ROLE_BRANCH, 0},
    {"ELSE", conditions_else, ROLE_BRANCH, 0},
    {"ENDIF ENDC", conditions_end, ROLE_BRANCH, 0},

    {"MACRO .MAC", NULL, ROLE_MACRO, 0},
    {"REPT .REPEAT", macros_repeat_count, ROLE_REPEAT, 0},
    {"IRP", macros_repeat_list, ROLE_REPEAT, 0},
    {"IRPC", macros_repeat_characters, ROLE_REPEAT, 0},
    {"ENDM ENDR .ENDMACRO .ENDMAC .ENDREPEAT .ENDREP", refuse_stray_end, ROLE_END_OF_BLOCK, 0},
    PLAIN("EXITM .EXITMACRO .EXITMAC", macros_exit),
    PLAIN(".SHIFT", macros_shift),
    PLAIN(".DEFINE", macros_define_text),

    PLAIN("PROC", scopes_procedure),
    PLAIN(".SCOPE", scopes_scope),
    PLAIN(".ENUM", scopes_enum),
    PLAIN(".STRUCT", scopes_struct),
    PLAIN("ENDP .ENDPROC .ENDSCOPE .ENDENUM .ENDSTRUCT", scopes_end),
    PLAIN("LOCAL", scopes_local),

    PLAIN(".8080 .Z80", choose_mnemonics),
    PLAIN(".SETCPU .P02", choose_6502),
    PLAIN(".RADIX", set_radix),
    PLAIN(".COMMENT", begin_comment),
    PLAIN(".FEATURE", choose_features),
    PLAIN(".CHARMAP", map_character),
    PLAIN("ERROR .FATAL", raise_error),
    PLAIN(".WARNING", raise_warning),
    PLAIN("ASSERT", assert_true),

    // For listings and linkers, of which there are none.
    PLAIN("TITLE SUBTTL PAGE EJECT NAME .LIST .XLIST .LALL .SALL .XALL .CREF .XCREF .SFCOND "
          ".LFCOND .TFCOND .PRINTX .OUT .LISTBYTES .DEBUGINFO .CASE .SMART .AUTOIMPORT .RELOC "
          "PUBLIC ENTRY GLOBAL EXTRN EXT .EXPORT .EXPORTZP .IMPORT .IMPORTZP .GLOBALZP",
          ignore),
    PLAIN("COMMON .MACPACK .UNION .PUSHSEG .POPSEG .CONSTRUCTOR .DESTRUCTOR .PC02 .PSC02 .P816",
          refuse_unsupported),
};

static span next_name(const char **names) {
    span name = {*names, strcspn(*names, " ")};
    *names += name.size + strspn(*names + name.size, " ");
    return name;
}

void directives_enter(assembler *a) {
    for (const directive *d = directives; d < directives + COUNT_OF(directives); d++)
        for (const char *names = d->names; *names;)
            symbols_enter(a, SYMBOL_DIRECTIVE, NULL, next_name(&names))->meaning = d;
}

void directives_each_name(void (*visit)(void *context, span name), void *context) {
    for (const directive *d = directives; d < directives + COUNT_OF(directives); d++)
        for (const char *names = d->names; *names;)
            visit(context, next_name(&names));
}

const directive *directives_find(assembler *a, span name) {
    const symbol *s = symbols_find(a, SYMBOL_DIRECTIVE, NULL, name);
    if (!s && name.size && *name.start == '.')
        s = symbols_find(a, SYMBOL_DIRECTIVE, NULL, (span){name.start + 1, name.size - 1});
    return s ? s->meaning : NULL;
}

bool directives_is_built_in(assembler *a, span name) {
    return directives_find(a, name) || opcodes_found(instructions_find(a->pass.mnemonics, name));
}

int directives_block_nesting(assembler *a, span line, span *label) {
    span rest = line;
    token first = lexer_next(&rest, a->pass.rules), word = lexer_next(&rest, a->pass.rules);
    bool has_colon = token_is_mark(&word, ':') || span_is(word.text, "::");
    const directive *d =
        first.kind == TOKEN_WORD && !has_colon ? directives_find(a, first.text) : NULL;
    if (d && d->role != ROLE_PLAIN)
        word = first;
    else if (has_colon)
        word = lexer_next(&rest, a->pass.rules);
    d = word.kind == TOKEN_WORD ? directives_find(a, word.text) : NULL;
    *label = span_between(line.start, word.text.start);
    return !d ? 0
              : (d->role == ROLE_MACRO || d->role == ROLE_REPEAT) - (d->role == ROLE_END_OF_BLOCK);
}
