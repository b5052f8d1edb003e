#include "assembler/literals.h"

#include <ctype.h>

#include "assembler/diagnostics.h"
#include "assembler/sources.h"
#include "base/utf8.h"

enum {
    NO_DIGIT = 99,
    NO_CODE = -1,
    FIRST_BEYOND_ASCII = 0x80,
};

static unsigned digit_of(char c) {
    return c >= '0' && c <= '9' ? c - '0' : isxdigit((uint8_t)c) ? toupper(c) - 'A' + 10 : NO_DIGIT;
}

bool literal_is_number(const assembler *a, const token *t) {
    if (t->kind != TOKEN_MARK)
        return t->kind == TOKEN_WORD && !token_is_name(t);
    return t->text.size == 1 && t[1].kind == TOKEN_WORD && token_touches_next(t) &&
           strchr(a->cpu == ASM_6502 ? "$%" : "$%#&", *t->text.start);
}

static span drop_front(span text, size_t count) {
    return (span){text.start + count, text.size - count};
}

/// Takes the prefix or the suffix off a number.
static unsigned take_base(const assembler *a, span *digits) {
    char first = *digits->start, second = digits->size > 1 ? toupper((uint8_t)digits->start[1]) : 0;
    if (first == '&' && (second == 'H' || second == 'O' || second == 'X')) {
        *digits = drop_front(*digits, 2);
        return second == 'H' ? 16 : second == 'O' ? 8 : 2;
    }
    if (digit_of(first) == NO_DIGIT || (first == '0' && second == 'X')) {
        *digits = drop_front(*digits, first == '0' ? 2 : 1);
        return first == '%' ? 2 : 16;
    }
    char last = toupper((uint8_t)span_end(*digits)[-1]);
    if (digit_of(last) >= a->pass.radix && strchr("HBOQD", last)) {
        digits->size--;
        return last == 'H' ? 16 : last == 'B' ? 2 : last == 'D' ? 10 : 8;
    }
    if (first == '0' && second == 'B' && a->pass.radix == 10) {
        *digits = drop_front(*digits, 2);
        return 2;
    }
    return a->pass.radix;
}

static value refuse_number(assembler *a, span text, unsigned base) {
    bool is_hex = base == 10;
    for (size_t i = 0; i < text.size; i++)
        is_hex &= digit_of(text.start[i]) != NO_DIGIT;
    if (is_hex)
        asm_error(a, text.start, "`%s` is no decimal number; in hex, write `%s%s%s`",
                  quote(text).text, a->cpu == ASM_6502 ? "$" : "", quote(text).text,
                  a->cpu == ASM_6502 ? "" : "h");
    else
        asm_error(a, text.start, "`%s` is no number in base %u; check its digits", quote(text).text,
                  base);
    return (value){.unknown = true};
}

value literal_number(assembler *a) {
    const token *first = a->token;
    a->token += first->kind == TOKEN_MARK ? 2 : 1;
    span text = token_range(first, a->token), digits = text;
    unsigned base = take_base(a, &digits);
    uint64_t number = 0, most = a->cpu == ASM_6502 ? UINT32_MAX : UINT16_MAX;
    if (!digits.size)
        return refuse_number(a, text, base);
    for (size_t i = 0; i < digits.size && number <= most; i++) {
        if (digits.start[i] == '$' || digits.start[i] == '_')
            continue;
        if (digit_of(digits.start[i]) >= base)
            return refuse_number(a, text, base);
        number = number * base + digit_of(digits.start[i]);
    }
    if (number > most)
        asm_error(a, text.start, "`%s` is too large; a number may be up to %u", quote(text).text,
                  (unsigned)most);
    return (value){.number = (int32_t)number, .unknown = number > most};
}

span literal_contents(const token *string) {
    return (span){string->text.start + 1, string->text.size - 2};
}

static int find_code(const asm_codes *codes, size_t count, uint32_t character) {
    uint32_t capital = utf8_capital(character);
    const uint32_t choices[] = {character, capital, capital == U'Ё' ? U'Е' : capital};
    for (size_t choice = 0; choice < COUNT_OF(choices); choice++) {
        for (const asm_codes *run = codes; run < codes + count; run++) {
            bytes rest = bytes_of_text(run->characters);
            for (int code = run->first; rest.size; code++)
                if (utf8_next(&rest) == choices[choice])
                    return code;
        }
    }
    return NO_CODE;
}

static int code_of(assembler *a, const token *string, uint32_t character) {
    static const asm_codes koi7 = {0x60, ASM_KOI7_60_7E};
    const asm_target *target = a->request->target;
    if (character < FIRST_BEYOND_ASCII) {
        if (a->pass.charmap[character])
            return a->pass.charmap[character] - 1;
        // Sources for the 6502 count on 'A' being 41, and set bit 7 themselves.
        if (character < ' ' || !target->codes ||
            (a->cpu == ASM_6502 && *string->text.start == '\''))
            return character;
    }
    int16_t uncached = 0;
    int16_t *known = character < COUNT_OF(a->known_codes) ? &a->known_codes[character] : &uncached;
    if (!*known)
        *known = 1 + (target->codes ? find_code(target->codes, target->code_count, character)
                                    : find_code(&koi7, 1, character));
    int code = *known - 1;
    if (!target->codes && code != NO_CODE && !a->pass.warned_of_koi7) {
        a->pass.warned_of_koi7 = true;
        asm_warning(a, string->text.start,
                    "no machine is named, so Cyrillic letters become KOI-7 capitals");
    }
    return code;
}

/// Takes what follows a backslash. An escape gives a code, and not a character of the machine.
static int take_escape(bytes *rest) {
    static const char letters[] = "nrtabe0", codes[] = "\n\r\t\a\b\x1B";
    unsigned base = *rest->data == 'x' ? 16 : 8, code = 0;
    size_t first = base == 16, used = first;
    while (used < LESSER(rest->size, 3) && digit_of(rest->data[used]) < base)
        code = code * base + digit_of(rest->data[used++]);
    if (used == first) {
        const char *letter = strchr(letters, *rest->data);
        if (!letter)
            return NO_CODE;
        code = (uint8_t)codes[letter - letters];
        used = 1;
    }
    *rest = (bytes){rest->data + used, rest->size - used};
    return (uint8_t)code;
}

bool literal_string(assembler *a, const token *string, buffer *out) {
    char delimiter = *string->text.start;
    if (string->kind == TOKEN_OPEN_STRING)
        return asm_error(a, string->text.start, "the string does not end; close it with %c",
                         delimiter);
    for (bytes rest = span_bytes(literal_contents(string)); rest.size;) {
        const char *at = (const char *)rest.data;
        uint32_t character = utf8_next(&rest);
        int code = NO_CODE;
        if (character == '\\' && delimiter == '"' && a->pass.rules.escapes) {
            code = take_escape(&rest);
            character = code == NO_CODE ? utf8_next(&rest) : 0;
        } else if (character == (uint32_t)delimiter && rest.size) {
            utf8_next(&rest);
        }
        if (character >= FIRST_BEYOND_ASCII && !sources_check_encoding(a, at))
            return false;
        code = code == NO_CODE ? code_of(a, string, character) : code;
        if (code == NO_CODE)
            return asm_error(a, at, "the machine has no character \"%s\"; write a code as a number",
                             quote(span_between(at, (const char *)rest.data)).text);
        buffer_add_u8(out, code);
    }
    return true;
}
