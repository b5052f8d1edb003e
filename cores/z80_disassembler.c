// The Z80's disassembler, and the 8080's, whose instructions it inherited under other names.
#include <stdio.h>

#include "cores/z80_forms.h"

enum {
    PREFIX_CB = 0xCB,
    PREFIX_IX = 0xDD,
    PREFIX_ED = 0xED,
    PREFIX_IY = 0xFD,
    REGISTER_H = 4,
    REGISTER_L = 5,
    IN_MEMORY = 6, ///< In the place of a register.
    PAIR_HL = 2,
    PAIR_LAST = 3, ///< SP or AF.
};

typedef struct decoding {
    const memory_view *memory;
    bool zilog;
    uint16_t bc, de, hl, sp;
    uint16_t next;     ///< The address of the first byte not yet read.
    const char *index; ///< "IX" or "IY" if that stands for HL, and `hl` is then its value.

    uint8_t opcode;
    unsigned d, s;  ///< The opcode's two fields for registers.
    bool displaced; ///< An operand is (IX+d) or (IY+d).
    int displacement;
    uint16_t number; ///< For %n, %w, %e or %r.
} decoding;

static uint8_t fetch(decoding *x) {
    return x->memory->peek(x->memory, x->next++);
}

static const char *text_of(const decoding *x, const form *f) {
    return x->zilog ? f->zilog : f->intel;
}

/// Each table covers all opcodes.
static const form *fetch_form(decoding *x, const form *f) {
    x->opcode = fetch(x);
    x->d = x->opcode >> 3 & 7;
    x->s = x->opcode & 7;
    while ((x->opcode & f->mask) != f->opcode || !text_of(x, f))
        f++;
    return f;
}

static void fetch_displacement(decoding *x) {
    x->displaced = true;
    x->displacement = (fetch(x) ^ 0x80) - 0x80;
}

static void fetch_number(decoding *x, const char *text) {
    x->number = 8 * x->d; // A restart has its address in the opcode.
    while (*text) {
        if (*text++ != '%')
            continue;
        char code = *text;
        if (code == 'n' || code == 'w' || code == 'e')
            x->number = fetch(x);
        if (code == 'w')
            x->number |= fetch(x) << 8;
        if (code == 'e')
            x->number = x->next + (int8_t)x->number;
    }
}

static bool is_operand_in_memory(const decoding *x, place where) {
    return (where == IN_D && x->d == IN_MEMORY) || (where == IN_S && x->s == IN_MEMORY);
}

static void touch(const decoding *x, instruction *in, place where, bool writes) {
    if (where == NOWHERE || (where <= IN_S && !is_operand_in_memory(x, where)))
        return;
    uint16_t operand = x->hl + x->displacement;
    const uint16_t addresses[] = {
        [IN_D] = operand,        [IN_S] = operand,    [AT_PAIR] = x->d / 2 ? x->de : x->bc,
        [AT_HL] = x->hl,         [AT_DE] = x->de,     [BYTE_AT_W] = x->number,
        [WORD_AT_W] = x->number, [STACK_TOP] = x->sp, [BELOW_STACK] = x->sp - 2,
    };
    instruction_touch(in, addresses[where], writes);
    if (where >= WORD_AT_W)
        instruction_touch(in, addresses[where] + 1, writes);
}

// Words.

typedef enum voice {
    INTEL,
    ZILOG,
    PLAIN,
} voice;

typedef struct speech {
    char *text;
    size_t size;
    voice voice;
} speech;

#define SAY(to, ...) instruction_say((to)->text, (to)->size, __VA_ARGS__)
/// For an operand of a meaning that has words in it.
#define SAY_PHRASE(to, ...) phrase_format((to)->text, (to)->size, __VA_ARGS__)

static void say_register(const decoding *x, const speech *to, unsigned number) {
    bool half = x->index && !x->displaced && (number == REGISTER_H || number == REGISTER_L);
    char address[8] = "HL";
    if (x->displaced)
        snprintf(address, sizeof address, "%.2s%c%02X", x->index, x->displacement < 0 ? '-' : '+',
                 (uint8_t)GREATER(x->displacement, -x->displacement));
    if (number != IN_MEMORY)
        SAY(to, "%s%c", half ? x->index : "", "BCDEHL-A"[number]);
    else if (to->voice == PLAIN)
        SAY_PHRASE(to, "the byte at %s", address);
    else if (to->voice == ZILOG)
        SAY(to, "(%s)", address);
    else
        SAY(to, "M");
}

static void say_pair(const decoding *x, const speech *to, unsigned number) {
    static const char *const names[][5] = {
        [INTEL] = {"B", "D", "H", "SP", "PSW"},
        [ZILOG] = {"BC", "DE", "HL", "SP", "AF"},
        [PLAIN] = {"BC", "DE", "HL", "SP"},
    };
    if (to->voice == PLAIN && number > PAIR_LAST)
        SAY_PHRASE(to, "A and the flags");
    else
        SAY(to, "%s", number == PAIR_HL && x->index ? x->index : names[to->voice][number]);
}

static void say_condition(const speech *to, unsigned number) {
    static const char *const names[][2] = {
        {"NZ", "the result was not zero"},    {"Z", "the result was zero"},
        {"NC", "the carry is clear"},         {"C", "the carry is set"},
        {"PO", "the parity flag is clear"},   {"PE", "the parity flag is set"},
        {"P", "the result was not negative"}, {"M", "the result was negative"},
    };
    if (to->voice == PLAIN)
        SAY_PHRASE(to, "%s", names[number][1]);
    else
        SAY(to, "%s", names[number][0]);
}

static void say_field(const decoding *x, const speech *to, char code) {
    unsigned pair = x->d / 2;
    if (code == 'd' || code == 's')
        say_register(x, to, code == 'd' ? x->d : x->s);
    else if (code == 'p' || code == 'q')
        say_pair(x, to, pair + (code == 'q' && pair == PAIR_LAST));
    else if (code == 'h')
        say_pair(x, to, PAIR_HL);
    else if (code == 'c' || code == 'j')
        say_condition(to, code == 'c' ? x->d : x->d % 4);
    else if (code == 'b')
        SAY(to, "%u", x->d);
    else
        SAY(to, "%0*X", code == 'n' || code == 'r' ? 2 : 4, x->number);
}

static void say(const decoding *x, const speech *to, const char *pattern) {
    for (; *pattern; pattern++) {
        if (*pattern == '%')
            say_field(x, to, *++pattern);
        else
            SAY(to, "%c", *pattern);
    }
}

static void add_words(const decoding *x, instruction_words *words, const char *text,
                      const char *meaning) {
    say(x, &(speech){words->text, sizeof words->text, x->zilog ? ZILOG : INTEL}, text);
    meaning_draft draft = {0};
    for (; *meaning; meaning++) {
        if (*meaning == '%')
            say_field(x, &(speech){meaning_add_operand(&draft), sizeof *draft.operands, PLAIN},
                      *++meaning);
        else
            instruction_say(draft.code, sizeof draft.code, "%c", *meaning);
    }
    meaning_finish(&draft, words);
}

/// Decodes what follows the opcode.
static instruction complete(decoding *x, const form *f, uint16_t address,
                            instruction_words *words) {
    if (x->index && !x->displaced &&
        (is_operand_in_memory(x, f->reads) || is_operand_in_memory(x, f->writes)))
        fetch_displacement(x);
    fetch_number(x, text_of(x, f));
    instruction in = {.length = (uint16_t)(x->next - address), .flow = f->flow};
    in.target = f->flow == FLOW_REPEAT          ? x->next - 2
                : f->flow == FLOW_COMPUTED_JUMP ? x->hl
                                                : x->number;
    touch(x, &in, f->reads, false);
    touch(x, &in, f->writes, true);
    if (words) {
        *words = (instruction_words){0};
        add_words(x, words, text_of(x, f), f->meaning);
    }
    return in;
}

instruction i8080_decode(const i8080 *cpu, const memory_view *memory, uint16_t address,
                         instruction_words *words) {
    decoding x = {memory, false, cpu->bc, cpu->de, cpu->hl, cpu->sp, .next = address};
    return complete(&x, fetch_form(&x, plain_forms), address, words);
}

/// After DD CB the operand is always in memory, and a register that is named gets a copy.
static instruction decode_indexed_cb(decoding *x, uint16_t address, instruction_words *words) {
    fetch_displacement(x);
    const form *f = fetch_form(x, cb_forms);
    unsigned named = x->s;
    x->s = IN_MEMORY;
    instruction in = complete(x, f, address, words);
    x->s = named;
    if (words && f->writes && named != IN_MEMORY)
        add_words(x, words, ",%s", "; copy it into %s");
    return in;
}

static bool is_index_prefix(uint8_t code) {
    return code == PREFIX_IX || code == PREFIX_IY;
}

instruction z80_decode(const z80 *cpu, const memory_view *memory, uint16_t address,
                       instruction_words *words) {
    decoding x = {memory, true, cpu->bc, cpu->de, cpu->hl, cpu->sp, .next = address};
    uint8_t first = memory->peek(memory, address), code = first;
    if (is_index_prefix(first)) {
        code = memory->peek(memory, address + 1);
        x.next += !is_index_prefix(code);
        if (code != PREFIX_ED) {
            x.index = first == PREFIX_IX ? "IX" : "IY";
            x.hl = first == PREFIX_IX ? cpu->ix : cpu->iy;
        }
    }
    const form *forms = code == PREFIX_CB ? cb_forms : code == PREFIX_ED ? ed_forms : plain_forms;
    x.next += forms != plain_forms;
    if (x.index && code == PREFIX_CB)
        return decode_indexed_cb(&x, address, words);
    return complete(&x, fetch_form(&x, forms), address, words);
}
