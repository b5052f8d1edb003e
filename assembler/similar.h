// Finding the word that a misspelt one was meant to be.
#pragma once

#include "assembler/lexer.h"

enum {
    SIMILAR_MOST_LETTERS = 32,
};

/// In capitals, with Latin letters for Cyrillic ones of the same shape.
typedef struct plain_word {
    uint32_t letters[SIMILAR_MOST_LETTERS];
    size_t count; ///< 0 if the word is too long.
} plain_word;

typedef struct similar_search {
    plain_word wanted;
    span best; ///< Empty while there is none.
    unsigned best_distance;
} similar_search;

similar_search similar_begin(span word);

/// Keeps the candidate if it is the nearest so far, and at most one slip of the hand away.
void similar_consider(similar_search *search, span candidate);

/// Whether `word` looks just like `latin`, but has Cyrillic letters.
bool similar_has_lookalikes(span word, span latin);
