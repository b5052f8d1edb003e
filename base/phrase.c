#include "base/phrase.h"

#include <stdio.h>

#include "base/utf8.h"

// A message is OPEN, its code, ARGUMENT before each argument, and CLOSE.
enum {
    OPEN = 0xF8,
    ARGUMENT = 0xF9,
    CLOSE = 0xFA,
    MOST_DEPTH = 16,
};

// Reading.

/// The length of what comes before the first `end` that is outside all messages.
static size_t span(bytes text, uint8_t end) {
    size_t length = 0;
    for (unsigned depth = 0; length < text.size && (depth || text.data[length] != end); length++)
        depth += (text.data[length] == OPEN) - (depth && text.data[length] == CLOSE);
    return length;
}

static bytes take(bytes *rest, size_t length) {
    bytes front = {rest->data, LESSER(length, rest->size)};
    *rest = (bytes){rest->data + front.size, rest->size - front.size};
    return front;
}

bool phrase_next_part(bytes *rest, phrase_part *part) {
    if (!rest->size)
        return false;
    if (*rest->data != OPEN) {
        *part = (phrase_part){.text = take(rest, span(*rest, OPEN))};
        return true;
    }
    take(rest, 1);
    bytes inside = take(rest, span(*rest, CLOSE));
    take(rest, 1);
    bytes code = take(&inside, span(inside, ARGUMENT));
    *part = (phrase_part){.is_message = true, .text = code, .arguments = inside};
    return true;
}

bool phrase_next_argument(bytes *rest, bytes *argument) {
    if (!rest->size)
        return false;
    take(rest, 1);
    *argument = take(rest, span(*rest, ARGUMENT));
    return true;
}

bool phrase_next_line(bytes *rest, bytes *line) {
    if (!rest->size)
        return false;
    *line = take(rest, span(*rest, '\n'));
    take(rest, 1);
    return true;
}

/// In a code that phrase_printf made, the places come in order.
static void add_english_message(phrase_part message, buffer *out) {
    bytes argument;
    for (unsigned number = 1; phrase_next_argument(&message.arguments, &argument); number++) {
        char place[16];
        size_t length = snprintf(place, sizeof place, "{%u}", number);
        const uint8_t *found = memmem(message.text.data, message.text.size, place, length);
        if (!found)
            break;
        bytes before = take(&message.text, found - message.text.data);
        take(&message.text, length);
        buffer_add(out, before.data, before.size);
        phrase_english(argument, out);
    }
    buffer_add(out, message.text.data, message.text.size);
}

void phrase_english(bytes phrase, buffer *out) {
    for (phrase_part part; phrase_next_part(&phrase, &part);)
        add_english_message(part, out);
}

void phrase_copy_english(char *to, size_t size, const char *phrase) {
    buffer english = {0};
    phrase_english(bytes_of_text(phrase), &english);
    utf8_copy(to, size, buffer_text(&english));
    buffer_free(&english);
}

void phrase_copy(char *to, size_t size, const char *phrase) {
    if (strlen(phrase) < size)
        memmove(to, phrase, strlen(phrase) + 1);
    else
        phrase_copy_english(to, size, phrase);
}

// Writing.

/// Whether it holds messages, all whole. A file's name in an old encoding may have the same bytes.
static bool has_messages(const char *text) {
    bool any = false;
    int depth = 0;
    for (const uint8_t *c = (const uint8_t *)text; *c; c++) {
        any |= *c == OPEN;
        depth += (*c == OPEN) - (*c == CLOSE);
        if (depth < (*c == ARGUMENT) || depth > MOST_DEPTH)
            return false;
    }
    return any && !depth;
}

/// Literals lie between the program's ELF header and its variables. What users send never does.
static bool is_literal(const char *text) {
    // NOLINTNEXTLINE(bugprone-reserved-identifier): the linker defines it.
    extern const char __ehdr_start[] __attribute__((visibility("hidden")));
    static volatile char variable = 1;
    return (uintptr_t)__ehdr_start < (uintptr_t)text && (uintptr_t)text < (uintptr_t)&variable;
}

static void add_verbatim(buffer *out, const char *text) {
    for (const uint8_t *c = (const uint8_t *)text; *c; c++)
        buffer_add_u8(out, *c >= OPEN && *c <= CLOSE ? '?' : *c);
}

void phrase_add_message(buffer *out, const char *code, const char *const *arguments, size_t count) {
    buffer_add_u8(out, OPEN);
    add_verbatim(out, code);
    for (size_t i = 0; i < count; i++) {
        buffer_add_u8(out, ARGUMENT);
        phrase_add(out, arguments[i]);
    }
    buffer_add_u8(out, CLOSE);
}

void phrase_add(buffer *out, const char *text) {
    if (has_messages(text))
        buffer_add(out, text, strlen(text));
    else if (*text && is_literal(text))
        phrase_add_message(out, text, NULL, 0);
    else
        add_verbatim(out, text);
}

/// Steps over the arguments of one conversion, such as "%.*s". Returns the string, if it is one.
static const char *skip_conversion(const char *conversion, va_list *arguments) {
    // NOLINTBEGIN(bugprone-branch-clone, clang-analyzer-valist.Uninitialized): the types differ.
    for (const char *star = conversion; (star = strchr(star, '*')); star++)
        (void)va_arg(*arguments, int);
    if (strchr(conversion, 's'))
        return va_arg(*arguments, const char *);
    if (strpbrk(conversion, "efgEFG"))
        (void)va_arg(*arguments, double);
    else if (strstr(conversion, "ll") || strchr(conversion, 'j'))
        (void)va_arg(*arguments, long long);
    else if (strpbrk(conversion, "lztp"))
        (void)va_arg(*arguments, long);
    else
        (void)va_arg(*arguments, int);
    // NOLINTEND(bugprone-branch-clone, clang-analyzer-valist.Uninitialized)
    return NULL;
}

static void add_argument(buffer *out, const char *conversion, va_list *arguments) {
    va_list before;
    va_copy(before, *arguments);
    const char *text = skip_conversion(conversion, arguments);
    buffer_add_u8(out, ARGUMENT);
    if (text && strcmp(conversion, "%s") == 0) {
        phrase_add(out, text);
    } else {
        buffer formatted = {0};
        buffer_vprintf(&formatted, conversion, before);
        add_verbatim(out, buffer_text(&formatted));
        buffer_free(&formatted);
    }
    va_end(before);
}

void phrase_vprintf(buffer *out, const char *format, va_list arguments) {
    if (strcmp(format, "%s") == 0) {
        const char *text =
            va_arg(arguments, const char *); // NOLINT(clang-analyzer-valist.Uninitialized)
        phrase_add(out, text ? text : "");
        return;
    }
    va_list rest;
    va_copy(rest, arguments);
    buffer values = {0};
    unsigned count = 0;
    buffer_add_u8(out, OPEN);
    while (*format && strcmp(format, "\n") != 0) {
        if (*format != '%' || format[1] == '%') {
            buffer_add_u8(out, *format);
            format += *format == '%' ? 2 : 1;
            continue;
        }
        char conversion[16];
        int length = 2 + strspn(format + 1, "-+ #0123456789.*hlzjt");
        snprintf(conversion, sizeof conversion, "%.*s", length, format);
        add_argument(&values, conversion, &rest);
        buffer_printf(out, "{%u}", ++count);
        format += length;
    }
    buffer_add(out, values.data, values.size);
    buffer_add_u8(out, CLOSE);
    buffer_add(out, format, strlen(format));
    out->failed |= values.failed;
    buffer_free(&values);
    va_end(rest);
}

void phrase_printf(buffer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    phrase_vprintf(out, format, arguments);
    va_end(arguments);
}

void phrase_format(char *to, size_t size, const char *format, ...) {
    buffer whole = {0};
    va_list arguments;
    va_start(arguments, format);
    phrase_vprintf(&whole, format, arguments);
    va_end(arguments);
    phrase_copy(to, size, buffer_text(&whole));
    buffer_free(&whole);
}
