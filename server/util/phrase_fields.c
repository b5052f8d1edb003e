#include "server/util/phrase_fields.h"

#include "base/utf8.h"

static char *valid_text(arena *a, bytes text) {
    char *raw = arena_allocate(a, 2, text.size + 1), *valid = raw + text.size + 1;
    if (text.size)
        memcpy(raw, text.data, text.size);
    utf8_copy(valid, text.size + 1, raw);
    return valid;
}

static Mashzal__Phrase *convert(arena *a, bytes phrase);

static Mashzal__Phrase *convert_part(arena *a, phrase_part part) {
    Mashzal__Phrase *to = arena_message(a, &mashzal__phrase__descriptor);
    *(part.is_message ? &to->code : &to->verbatim) = valid_text(a, part.text);
    size_t count = 0;
    bytes argument;
    for (bytes rest = part.arguments; phrase_next_argument(&rest, &argument);)
        count++;
    to->arguments = count ? arena_allocate(a, count, sizeof(Mashzal__Phrase *)) : NULL;
    while (to->n_arguments < count && phrase_next_argument(&part.arguments, &argument))
        to->arguments[to->n_arguments++] = convert(a, argument);
    return to;
}

static Mashzal__Phrase *convert(arena *a, bytes phrase) {
    size_t count = 0;
    phrase_part part = {0};
    for (bytes rest = phrase; phrase_next_part(&rest, &part);)
        count++;
    if (count <= 1)
        return convert_part(a, part);
    Mashzal__Phrase *to = arena_message(a, &mashzal__phrase__descriptor);
    to->arguments = arena_allocate(a, count, sizeof(Mashzal__Phrase *));
    while (phrase_next_part(&phrase, &part))
        to->arguments[to->n_arguments++] = convert_part(a, part);
    return to;
}

void phrase_fields_set(arena *a, const char *text, char **english, Mashzal__Phrase **coded) {
    *english = "";
    *coded = NULL;
    if (!text || !*text)
        return;
    buffer phrase = {0}, plain = {0};
    phrase_add(&phrase, text);
    phrase_english(buffer_bytes(&phrase), &plain);
    *english = valid_text(a, buffer_bytes(&plain));
    *coded = convert(a, buffer_bytes(&phrase));
    buffer_free(&phrase);
    buffer_free(&plain);
}
