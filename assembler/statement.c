#include "assembler/statement.h"

#include "assembler/advice.h"
#include "assembler/conditions.h"
#include "assembler/diagnostics.h"
#include "assembler/directives.h"
#include "assembler/expression.h"
#include "assembler/instructions.h"
#include "assembler/macros.h"
#include "assembler/output.h"
#include "assembler/scopes.h"
#include "assembler/symbols.h"

enum {
    MOST_SUGGESTIONS = 200, ///< In a pass.
};

/// What a word does at the start of a statement. All are empty if it is none of these.
typedef struct operation {
    const macro *macro;
    form_list forms;
    const directive *directive;
} operation;

/// A label without a colon that has its line to itself.
typedef struct lone_word {
    const symbol *label;
    bool is_indented;
} lone_word;

static bool is_known(operation op) {
    return op.macro || op.directive || opcodes_found(op.forms);
}

static bool has_comma(const token *t) {
    while (t->kind != TOKEN_END && !token_is_mark(t, ','))
        t++;
    return t->kind != TOKEN_END;
}

static operation find_operation(assembler *a, const token *t) {
    static const directive equals = {"=", NULL, ROLE_CONSTANT, 0};
    if (t->kind != TOKEN_WORD)
        return (operation){.directive =
                               token_is_mark(t, '=') || span_is(t->text, ":=") ? &equals : NULL};
    operation op = {.macro = macros_find(a, t->text)};
    if (op.macro)
        return op;
    // SET is both an instruction of the Z80 and a directive.
    if (!span_is(t->text, "SET") || has_comma(t))
        op.forms = instructions_find(a->pass.mnemonics, t->text);
    if (!opcodes_found(op.forms))
        op.directive = directives_find(a, t->text);
    return op;
}

static bool takes_name(operation op) {
    directive_role role = op.directive ? op.directive->role : ROLE_PLAIN;
    return role == ROLE_CONSTANT || role == ROLE_VARIABLE || role == ROLE_MACRO;
}

static bool is_colon(const token *t) {
    return token_is_mark(t, ':') || span_is(t->text, "::");
}

/// Whether a statement's first word is its label. The word has no colon after it.
static bool is_bare_label(assembler *a, const token *t, operation first) {
    bool is_indented = t->text.start != a->line.start;
    // This spares nearly every line a second search.
    if (is_known(first) && is_indented && t[1].kind == TOKEN_WORD && !span_is(t[1].text, "EQU"))
        return false;
    operation second = find_operation(a, t + 1);
    // A name that is also a directive's, such as "title" or "page", is a label before an operation.
    if (is_known(first))
        return takes_name(second) || (first.directive && first.directive->role == ROLE_PLAIN &&
                                      is_known(second) && t[2].kind != TOKEN_END);
    if (is_known(second) || t[1].kind == TOKEN_END)
        return !advice_is_other_mnemonic(a, t->text) || !is_indented;
    // One of the two words is misspelt: "loop mvj a,1" or "mvj a,1".
    return !is_indented && token_is_name(t + 1) && !token_is_mark(t + 2, ',') &&
           !advice_is_other_mnemonic(a, t->text) &&
           (t[2].kind != TOKEN_END || advice_similar_operation(a, t[1].text).size);
}

static symbol *define_label(assembler *a, span name) {
    symbol *s =
        symbols_define(a, name, DEFINE_LABEL, (value){output_address(a), .is_address = true});
    // The rest of the line may have a fault of its own.
    a->statement_failed = false;
    return s;
}

/// Takes the label, if there is one, and finds the operation that follows it.
static span take_label(assembler *a, operation *op) {
    const token *t = a->token;
    // In "bne :+" and "lda ::count" the colon belongs to the operand.
    bool has_colon = token_is_name(t) && is_colon(t + 1) &&
                     (token_touches_next(t) || !is_known(find_operation(a, t)));
    *op = has_colon ? (operation){0} : find_operation(a, t);
    if (!has_colon && !(token_is_name(t) && is_bare_label(a, t, *op)))
        return (span){t->text.start, 0};
    a->token += 1 + has_colon;
    *op =
        token_is_name(a->token) && token_is_mark(a->token + 1, ':') && token_touches_next(a->token)
            ? (operation){0}
            : find_operation(a, a->token);
    return t->text;
}

static void assign(assembler *a, span name, const directive *d) {
    if (d->role == ROLE_MACRO) {
        macros_define(a, name);
        return;
    }
    if (!name.size) {
        asm_error(a, a->operation->text.start, "`%s` needs a name before it",
                  quote(a->operation->text).text);
        return;
    }
    value v = expression(a);
    // In M80 and its kin, '=' may give a name a new value.
    bool varies =
        d->role == ROLE_VARIABLE || (a->cpu != ASM_6502 && token_is_mark(a->operation, '='));
    symbols_define(a, name, varies ? DEFINE_VARIABLE : DEFINE_CONSTANT, v);
}

static void run_directive(assembler *a, const directive *d) {
    if (d->role == ROLE_IF)
        conditions_if(a, d->test);
    else
        d->run(a);
}

static void count_mnemonic(assembler *a, span word, bool is_ours) {
    if (!a->request->detect_mnemonics || a->pass.mnemonics != ASM_Z80)
        return;
    bool is_intel = advice_is_other_mnemonic(a, word);
    a->pass.intel_only += is_intel && !is_ours;
    a->pass.zilog_only += is_ours && !is_intel;
}

static void perform(assembler *a, operation op) {
    span word = a->operation->text;
    count_mnemonic(a, word, opcodes_found(op.forms));
    if (op.macro)
        macros_call(a, op.macro);
    else if (op.directive)
        run_directive(a, op.directive);
    else if (opcodes_found(op.forms))
        instructions_assemble(a, op.forms);
    else if (token_is_name(a->operation))
        advise_on_operation(a, word);
    else
        asm_error(a, word.start,
                  "a statement cannot start with `%s`; write a label or an instruction, or `;` "
                  "before a comment",
                  quote(word).text);
}

/// ca65's unnamed label, and "*=" for ORG. False if the statement is neither.
static bool take_marks(assembler *a) {
    if (a->cpu == ASM_6502 && accept_mark(a, ':')) {
        define_label(a, span_of(symbols_unnamed(++a->pass.unnamed_count).text));
        return true;
    }
    if (!token_is_mark(a->token, '*') || !token_is_mark(a->token + 1, '='))
        return false;
    a->token += 2;
    output_set_origin(a, expression_within(a, 0, UINT16_MAX).number);
    return true;
}

/// Takes a label and an operation. If a second label follows the first, it is left.
static void assemble_statement(assembler *a) {
    const token *first = a->operation = a->token;
    a->here = output_address(a);
    if (take_marks(a) || (a->pass.members && scopes_take_member(a)))
        return;
    operation op;
    span label = take_label(a, &op);
    a->operation = a->token;
    bool moves = op.directive && op.directive->role == ROLE_ORIGIN;
    const symbol *s = label.size && !takes_name(op) && !moves ? define_label(a, label) : NULL;
    if (s && first[1].kind == TOKEN_END) {
        lone_word word = {s, label.start != a->line.start};
        buffer_add(&a->lone_words, &word, sizeof word);
    }
    if (a->token->kind == TOKEN_END ||
        (label.size && token_is_mark(a->token + 1, ':') && !is_known(op)))
        return;
    a->token++;
    if (takes_name(op))
        assign(a, label, op.directive);
    else
        perform(a, op);
    expect_end(a);
    if (label.size && moves)
        define_label(a, label);
}

/// Where lines are skipped, only the directives of conditions count.
static void skip_statement(assembler *a) {
    const token *t = a->token;
    if (is_colon(t + 1) && token_touches_next(t))
        t += 2;
    else if (t->text.start == a->line.start && !directives_find(a, t->text))
        t++;
    const directive *d = t->kind == TOKEN_WORD ? directives_find(a, t->text) : NULL;
    if (d && d->role >= ROLE_IF) {
        a->operation = t;
        a->token = t + 1;
        run_directive(a, d);
    }
    take_rest(a);
}

/// Splits `*rest` into tokens, up to the end of a statement.
static void read_tokens(assembler *a, span *rest) {
    token *t = a->tokens;
    for (; (*t = lexer_next(rest, a->pass.rules)).kind != TOKEN_END; t++) {
        // CP/M's ASM takes several statements on a line, with '!' between.
        if (a->cpu == ASM_8080 && t > a->tokens && token_is_mark(t, '!') &&
            (t[-1].kind != TOKEN_MARK || token_is_mark(t - 1, ')') || token_is_mark(t - 1, '$')) &&
            !span_is(a->tokens->text, "TITLE")) {
            *t = (token){TOKEN_END, {t->text.start, 0}};
            break;
        }
    }
    // Looking ahead by two is safe anywhere.
    t[1] = t[2] = *t;
    a->token = a->tokens;
}

/// A comment of the kinds that do not start with a semicolon.
static bool is_comment(assembler *a) {
    span line = a->line;
    if (a->pass.comment_delimiter) {
        if (memchr(line.start, a->pass.comment_delimiter, line.size))
            a->pass.comment_delimiter = '\0';
        return true;
    }
    if (!line.size || *line.start != '*')
        return !line.size;
    span rest = span_trim((span){line.start + 1, line.size - 1});
    return !rest.size || *rest.start != '=' || (rest.size > 1 && rest.start[1] == '=');
}

void statement_assemble_line(assembler *a) {
    if (is_comment(a))
        return;
    if (a->pass.has_defines && conditions_active(a))
        macros_apply_defines(a);
    span line = a->line, rest = line;
    const frame *reading = a->frame;
    size_t lines_read = a->pass.lines_read;
    if (line.size > LINE_MOST_BYTES) {
        asm_stop(a, NULL, "the line is longer than %d bytes; split it", LINE_MOST_BYTES);
        return;
    }
    bool has_more;
    do {
        read_tokens(a, &rest);
        has_more = rest.size && *rest.start != ';';
        // Old editors number their lines.
        if (a->token->text.start == line.start && a->token->kind == TOKEN_WORD &&
            !token_is_name(a->token) && a->cpu != ASM_6502 && !token_is_mark(a->token + 1, ':'))
            a->token++;
        while (a->token->kind != TOKEN_END && !a->stopped) {
            a->statement_failed = false;
            if (conditions_active(a))
                assemble_statement(a);
            else
                skip_statement(a);
        }
    } while (has_more && a->frame == reading && a->pass.lines_read == lines_read && !a->stopped);
    // What follows a macro's call or a block would come out of order.
    if (has_more)
        asm_error(a, NULL, "nothing may follow this statement; start a new line in place of `!`");
}

void statement_end_pass(assembler *a) {
    for (size_t i = 0; i < ITEM_COUNT(lone_word, a->lone_words); i++) {
        lone_word word = ITEMS(lone_word, a->lone_words)[i];
        span name = word.label->name;
        if (word.label->used == a->pass_number || a->pass_number == 1)
            continue;
        span similar = a->pass.suggestions++ < MOST_SUGGESTIONS ? advice_similar_operation(a, name)
                                                                : (span){0};
        error_info error;
        if (similar.size)
            error_set(&error, ERROR_INVALID_ARGUMENT,
                      "`%s` is no instruction; write `%s`, or put a colon after a label",
                      quote(name).text, quote(similar).text);
        else
            error_set(&error, ERROR_INVALID_ARGUMENT,
                      "`%s` is no instruction, directive or macro here; if it is a label, put a "
                      "colon after it",
                      quote(name).text);
        if (word.is_indented || similar.size)
            diagnostics_add(a, word.label->origin, !word.is_indented, &error);
    }
    a->lone_words.size = 0;
}
