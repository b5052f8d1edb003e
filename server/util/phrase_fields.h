// Puts phrases (base/phrase.h) into the protocol's messages: as English, and as a Phrase beside it.
#pragma once

#include "base/phrase.h"
#include "mashzal.pb-c.h"
#include "server/util/arena.h"

/// Sets `field` and `field_phrase`. `text` is taken as phrase_add takes it, and may be NULL.
#define SET_PHRASE(a, message, field, text) \
    phrase_fields_set(a, text, &(message)->field, &(message)->field##_phrase)

/// Leaves `*coded` NULL for an empty text.
void phrase_fields_set(arena *a, const char *text, char **english, Mashzal__Phrase **coded);
