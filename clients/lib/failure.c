#include "lib/failure.h"

#include <assert.h>
#include <stdlib.h>

#include "base/phrase.h"
#include "base/utf8.h"

static_assert(MASHZAL_UNAVAILABLE == (int)ERROR_UNAVAILABLE, "the codes keep their numbers");

const char *mashzal_status_name(mashzal_status status) {
    static const char *const own[] = {
        "bad_link", "unreachable", "disconnected", "stalled", "bad_message", "pending",
    };
    static_assert(COUNT_OF(own) == MASHZAL_PENDING - MASHZAL_BAD_LINK + 1, "one name for each");
    size_t index = (size_t)status - MASHZAL_BAD_LINK;
    if (index < COUNT_OF(own))
        return own[index];
    return status == MASHZAL_OK ? "ok" : error_code_name((error_code)status);
}

static void add_phrase(buffer *out, const Mashzal__Phrase *from) {
    buffer *parts = must_allocate(from->n_arguments + 1, sizeof *parts);
    const char **texts = must_allocate(from->n_arguments + 1, sizeof *texts);
    for (size_t i = 0; i < from->n_arguments; i++) {
        add_phrase(&parts[i], from->arguments[i]);
        texts[i] = buffer_text(&parts[i]);
    }
    if (*from->code)
        phrase_add_message(out, from->code, texts, from->n_arguments);
    else
        phrase_add(out, from->verbatim);
    for (size_t i = 0; i < from->n_arguments; i++) {
        if (!*from->code)
            phrase_add(out, texts[i]);
        buffer_free(&parts[i]);
    }
    free(texts);
    free(parts);
}

void failure_set_from(error_info *err, int status, const Mashzal__Error *error) {
    buffer phrase = {0};
    if (error->message_phrase)
        add_phrase(&phrase, error->message_phrase);
    failure_set(err, status, "%s", phrase.size ? buffer_text(&phrase) : error->message);
    utf8_copy(err->message, sizeof err->message, error->message);
    buffer_free(&phrase);
}
