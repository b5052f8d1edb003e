#include "cli/arguments.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>

#include "base/utf8.h"

static const char decimal_digits[] = "0123456789";
static const char hex_digits[] = "0123456789abcdefABCDEF";

/// The words that are still to be read.
typedef struct cursor {
    char **next, **end;
} cursor;

static bool has_more(const cursor *in) {
    return in->next < in->end;
}

#define REFUSE(err, ...) error_raise(err, ERROR_INVALID_ARGUMENT, __VA_ARGS__)

// ---- Numbers

bool arguments_parse_hex(const char *text, uint32_t most, uint32_t *value, error_info *err) {
    const char *digits = text + (*text == '$' ? 1 : strncasecmp(text, "0x", 2) == 0 ? 2 : 0);
    size_t size = strspn(digits, hex_digits);
    unsigned long long number = strtoull(digits, NULL, 16);
    if (!size || (digits[size] && strcasecmp(digits + size, "h") != 0) || number > most)
        return REFUSE(err, "\"%s\" is not a hex number from 0 to %X", text, most);
    *value = number;
    return true;
}

bool arguments_may_be_symbol(const char *text) {
    return *text && *text != '-' && (!strchr("0123456789$", *text) || strpbrk(text, "+-:"));
}

bool arguments_parse_count(const char *text, uint32_t *count, error_info *err) {
    unsigned long long number = strtoull(text, NULL, 10);
    if (!*text || text[strspn(text, decimal_digits)] || number > UINT32_MAX)
        return REFUSE(err, "\"%s\" is not a decimal number from 0 to %u", text, UINT32_MAX);
    *count = number;
    return true;
}

static const struct unit {
    const char *name;
    uint64_t microseconds;
} units[] = {
    {"us", 1},       {"ms", 1000},      {"s", 1000000},    {"sec", 1000000},
    {"m", 60000000}, {"min", 60000000}, {"h", 3600000000},
};

static const struct unit *find_unit(const char *name) {
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strcasecmp(name, units[i].name) == 0)
            return &units[i];
    return NULL;
}

static size_t number_size(const char *text) {
    size_t whole = strspn(text, decimal_digits);
    size_t fraction = text[whole] == '.' ? strspn(text + whole + 1, decimal_digits) : 0;
    return fraction ? whole + 1 + fraction : whole;
}

static bool scale_time(const char *text, const struct unit *unit, uint64_t *microseconds,
                       error_info *err) {
    // Below this bound a double represents every count of microseconds exactly.
    static const double longest = 1e15;
    if (!number_size(text) || !unit)
        return REFUSE(err, "\"%s\" is not a time; write it like 500ms, 2s, 1.5s or 3min", text);
    double scaled = strtod(text, NULL) * (double)unit->microseconds;
    if (scaled > longest)
        return REFUSE(err, "\"%s\" is too long a time", text);
    *microseconds = (uint64_t)(scaled * 2 + 1) / 2;
    return true;
}

bool arguments_parse_time(const char *text, uint64_t *microseconds, error_info *err) {
    return scale_time(text, find_unit(text + number_size(text)), microseconds, err);
}

// ---- One reader for each kind of value. Callers ensure that a word is left.

static bool read_time(arguments *a, cursor *in, error_info *err) {
    a->has_time = true;
    const char *text = *in->next++;
    if (!text[number_size(text)] && has_more(in) && find_unit(*in->next))
        return scale_time(text, find_unit(*in->next++), &a->microseconds, err);
    return arguments_parse_time(text, &a->microseconds, err);
}

static bool read_number(cursor *in, char **symbolic, uint32_t *number, error_info *err) {
    char *text = *in->next++;
    *symbolic = arguments_may_be_symbol(text) ? text : NULL;
    error_info ignored;
    return arguments_parse_hex(text, UINT32_MAX, number, *symbolic ? &ignored : err) || *symbolic;
}

static bool read_address(arguments *a, cursor *in, error_info *err) {
    a->has_address = true;
    return read_number(in, &a->address_text, &a->address, err);
}

static bool read_value(arguments *a, cursor *in, error_info *err) {
    return read_number(in, &a->value_text, &a->value, err);
}

static bool read_count(arguments *a, cursor *in, error_info *err) {
    a->has_count = true;
    return arguments_parse_count(*in->next++, &a->count, err);
}

/// Drops a unit that follows the next word, with a space before it or none.
static const char *take_without_unit(cursor *in, const char *unit) {
    char *text = *in->next++, *end = text + strspn(text, decimal_digits);
    if (end > text && strcasecmp(end, unit) == 0)
        *end = 0;
    else if (has_more(in) && strcasecmp(*in->next, unit) == 0)
        in->next++;
    return text;
}

static bool read_percent(arguments *a, cursor *in, error_info *err) {
    a->has_count = true;
    return arguments_parse_count(take_without_unit(in, "%"), &a->count, err);
}

static bool read_hertz(arguments *a, cursor *in, error_info *err) {
    return arguments_parse_count(take_without_unit(in, "Hz"), &a->value, err) &&
           (a->value || REFUSE(err, "a tone of 0 Hz cannot be heard"));
}

static bool parse_frame(const char *text, uint64_t *frame, error_info *err) {
    uint32_t number = 0;
    bool is_end = strcasecmp(text, "end") == 0;
    bool good = is_end || arguments_parse_count(text, &number, err);
    *frame = is_end ? UINT64_MAX : number;
    return good;
}

static bool read_frame(arguments *a, cursor *in, error_info *err) {
    return parse_frame(*in->next++, &a->frame, err);
}

static bool read_last_frame(arguments *a, cursor *in, error_info *err) {
    return parse_frame(*in->next++, &a->last_frame, err);
}

static bool read_bytes(arguments *a, cursor *in, error_info *err) {
    do {
        uint32_t value;
        if (!arguments_parse_hex(*in->next++, UINT8_MAX, &value, err))
            return false;
        buffer_add_u8(&a->values, value);
    } while (has_more(in) && strcasecmp(*in->next, "within") != 0);
    return buffer_check(&a->values, err);
}

static bool read_file(arguments *a, cursor *in, error_info *err) {
    a->file = *in->next++;
    return *a->file || REFUSE(err, "the file's name is empty");
}

/// A backslash before any other character stands for itself.
static bool read_text(arguments *a, cursor *in, error_info *err) {
    static const char letters[] = "nrte\\", meanings[] = "\n\r\t\x1B\\";
    char *to = a->text = *in->next++;
    for (const char *from = a->text; *from; from++) {
        const char *letter = from[0] == '\\' && from[1] ? strchr(letters, from[1]) : NULL;
        from += letter != NULL;
        *to++ = letter ? meanings[letter - letters] : *from;
    }
    *to = 0;
    return utf8_valid(bytes_of_text(a->text)) || REFUSE(err, "the text is not UTF-8");
}

static bool read_phrase(arguments *a, cursor *in, error_info *err) {
    return read_text(a, in, err) && (*a->text || REFUSE(err, "the text to look for is empty"));
}

static bool read_id(arguments *a, cursor *in, UNUSED error_info *err) {
    a->id = *in->next++;
    return true;
}

static bool read_name(arguments *a, cursor *in, UNUSED error_info *err) {
    a->id = ascii_lower(*in->next++);
    return true;
}

static bool read_slot(arguments *a, cursor *in, UNUSED error_info *err) {
    a->slot = ascii_lower(*in->next++);
    return true;
}

static bool read_kind(arguments *a, cursor *in, UNUSED error_info *err) {
    a->kind = ascii_lower(*in->next++);
    return true;
}

static bool read_scripts(arguments *a, cursor *in, UNUSED error_info *err) {
    for (; has_more(in); in->next++)
        string_list_add(&a->list, *in->next, strlen(*in->next));
    return true;
}

/// Reads the next word, ignoring spaces around `joiner`, so that "Ctrl + C" is "Ctrl+C".
static buffer read_joined(cursor *in, uint8_t joiner) {
    buffer joined = {0};
    do {
        buffer_printf(&joined, "%s", *in->next++);
    } while (has_more(in) && ((uint8_t) * *in->next == joiner ||
                              (joined.size && joined.data[joined.size - 1] == joiner)));
    return joined;
}

static bool read_keys(arguments *a, cursor *in, error_info *err) {
    buffer joined = read_joined(in, '+');
    const char *rest = buffer_text(&joined);
    bool name_due = true;
    while (*rest) {
        // A name's first character may itself be a plus.
        size_t size = 1 + strcspn(rest + 1, "+");
        string_list_add(&a->list, rest, size);
        name_due = rest[size] == '+';
        rest += size + name_due;
    }
    buffer_free(&joined);
    return !name_due || REFUSE(err, "a key's name is missing");
}

static bool read_settings(arguments *a, cursor *in, error_info *err) {
    bool good = true;
    while (good && has_more(in) && strcasecmp(*in->next, "within") != 0) {
        buffer joined = read_joined(in, '=');
        const char *text = buffer_text(&joined);
        size_t size = strcspn(text, "=");
        good = (size && text[size] && text[size + 1]) ||
               REFUSE(err, "\"%s\" is not NAME=VALUE; put quotes around a value with spaces", text);
        if (good) {
            string_list_add(&a->list, text, size);
            ascii_lower(a->list.items[a->list.count - 1]);
            string_list_add(&a->list, text + size + 1, strlen(text + size + 1));
        }
        buffer_free(&joined);
    }
    return good;
}

static bool read_condition(arguments *a, cursor *in, error_info *err) {
    while (has_more(in))
        buffer_printf(&a->values, "%s%s", a->values.size ? " " : "", *in->next++);
    a->text = (char *)buffer_text(&a->values);
    return buffer_check(&a->values, err) && (*a->text || REFUSE(err, "the condition is empty"));
}

static bool read_pattern(arguments *a, cursor *in, error_info *err) {
    a->text = *in->next++;
    return *a->text || REFUSE(err, "the text to look for is empty");
}

static bool read_axis(cursor *in, int32_t *position, error_info *err) {
    char *end;
    const char *text = *in->next++;
    long number = strtol(text, &end, 10);
    *position = (int32_t)number;
    return (*text && !*end && number >= INT8_MIN && number <= INT8_MAX) ||
           REFUSE(err, "\"%s\" is not a decimal number from -128 to 127", text);
}

static bool read_x(arguments *a, cursor *in, error_info *err) {
    return read_axis(in, &a->x, err);
}

static bool read_y(arguments *a, cursor *in, error_info *err) {
    return read_axis(in, &a->y, err);
}

static bool read_buttons(arguments *a, cursor *in, error_info *err) {
    for (; has_more(in); in->next++) {
        const char *text = strcasecmp(*in->next, "fire") == 0 ? "1" : *in->next;
        if (*text < '1' || *text > '3' || text[1])
            return REFUSE(err, "\"%s\" is not a button; they are 1, 2 and 3", text);
        a->buttons |= 1U << (*text - '1');
    }
    return true;
}

static bool read_target(arguments *a, cursor *in, error_info *err) {
    arguments named = {0};
    bool good = read_file(&named, in, err);
    a->target = named.file;
    return good;
}

static const struct value_kind {
    const char *placeholder;
    bool (*read)(arguments *a, cursor *in, error_info *err);
    bool free_text;
} value_kinds[] = {
    {"ADDR", read_address, false},
    {"BUTTON...", read_buttons, false},
    {"BYTE...", read_bytes, false},
    {"CONDITION", read_condition, false},
    {"COUNT", read_count, false},
    {"FILE", read_file, true},
    {"FRAME", read_frame, false},
    {"HERTZ", read_hertz, false},
    {"ID", read_id, false},
    {"ITEM", read_id, true},
    {"KEY+...", read_keys, false},
    {"KIND", read_kind, false},
    {"LABEL", read_text, true},
    {"LAST", read_last_frame, false},
    {"MACHINE", read_name, false},
    {"NAME", read_name, false},
    {"NAME=VALUE...", read_settings, true},
    {"OUTFILE", read_target, true},
    {"PERCENT", read_percent, false},
    {"PHRASE", read_phrase, true},
    {"REGEX", read_pattern, true},
    {"REGISTER=VALUE...", read_settings, false},
    {"ROLE=FILE...", read_settings, true},
    {"SCRIPT...", read_scripts, true},
    {"SLOT", read_slot, false},
    {"SPACE", read_name, false},
    {"TEXT", read_text, true},
    {"TIME", read_time, false},
    {"VALUE", read_value, false},
    {"X", read_x, false},
    {"Y", read_y, false},
};

// ---- The usage line

/// One word of a usage line.
typedef struct term {
    const char *name;
    int size;
    bool opens, closes; ///< The word begins or ends an optional part in brackets.
} term;

static bool next_term(const char **usage, term *t) {
    const char *start = *usage + strspn(*usage, " ");
    t->opens = *start == '[';
    t->name = start + t->opens;
    t->size = (int)strcspn(t->name, "] ");
    t->closes = t->name[t->size] == ']';
    *usage = t->name + t->size + t->closes;
    return t->size > 0;
}

/// The kind of value that a term stands for, or NULL if it is a keyword.
static const struct value_kind *kind_of(term t) {
    for (size_t i = 0; i < COUNT_OF(value_kinds); i++) {
        const char *name = value_kinds[i].placeholder;
        if (strncmp(t.name, name, t.size) == 0 && !name[t.size])
            return &value_kinds[i];
    }
    assert(islower((uint8_t)*t.name));
    return NULL;
}

static bool is_keyword(term t, const char *word) {
    for (const char *choice = t.name; choice < t.name + t.size; choice++) {
        size_t size = strcspn(choice, "|] ");
        if (strncasecmp(choice, word, size) == 0 && !word[size])
            return true;
        choice += size;
    }
    return false;
}

/// Whether a word begins the optional part that `t` opens, and not the one after it.
static bool starts_optional_part(term t, const char *rest, const char *word) {
    if (!kind_of(t))
        return is_keyword(t, word);
    return !next_term(&rest, &t) || kind_of(t) || !is_keyword(t, word);
}

static bool read_term(arguments *a, term t, cursor *in, error_info *err) {
    if (!has_more(in))
        return REFUSE(err, "%.*s is missing", t.size, t.name);
    const struct value_kind *kind = kind_of(t);
    if (kind)
        return kind->read(a, in, err);
    if (!is_keyword(t, *in->next))
        return REFUSE(err, "\"%s\" is not one of %.*s", *in->next, t.size, t.name);
    char *keyword = ascii_lower(*in->next++);
    a->keyword = *a->keyword ? a->keyword : keyword;
    return true;
}

bool arguments_parse(arguments *a, const char *usage, string_list *source, size_t first,
                     error_info *err) {
    *a = (arguments){.source = *source};
    a->file = a->target = a->text = a->id = a->slot = a->kind = a->keyword = "";
    *source = (string_list){0};
    cursor in = {a->source.items + first, a->source.items + a->source.count};

    bool skipping = false;
    term t;
    for (const char *rest = usage; next_term(&rest, &t); skipping = skipping && !t.closes) {
        if (t.opens)
            skipping = !has_more(&in) || !starts_optional_part(t, rest, *in.next);
        if (!skipping && !read_term(a, t, &in, err))
            return false;
    }
    return !has_more(&in) ||
           REFUSE(err, "\"%s\" is not expected here%s", *in.next,
                  arguments_take_free_text(usage) ? "; put quotes around what has spaces" : "");
}

bool arguments_take_free_text(const char *usage) {
    for (term t; next_term(&usage, &t);)
        if (kind_of(t) && kind_of(t)->free_text)
            return true;
    return false;
}

void arguments_free(arguments *a) {
    buffer_free(&a->values);
    string_list_free(&a->list);
    string_list_free(&a->source);
}
