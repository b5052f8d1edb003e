#include "assembler/similar.h"

#include "base/utf8.h"

enum {
    SAME,
    SWAPPED, ///< Two neighbours have changed places.
    DOUBLED, ///< A letter is there twice, or once for twice.
    ONE_LETTER,
    DIFFERENT,

    SHORTEST = 3, ///< Below this, every word is one letter from another.
};

static plain_word plain(span word) {
    plain_word result = {0};
    for (bytes rest = span_bytes(word); rest.size;) {
        if (result.count == SIMILAR_MOST_LETTERS)
            return (plain_word){0};
        result.letters[result.count++] = utf8_latin_twin(utf8_capital(utf8_next(&rest)));
    }
    return result;
}

static unsigned distance(const plain_word *a, const plain_word *b) {
    if (a->count < b->count)
        return distance(b, a);
    size_t front = 0, back = 0;
    while (front < b->count && a->letters[front] == b->letters[front])
        front++;
    while (front + back < b->count &&
           a->letters[a->count - 1 - back] == b->letters[b->count - 1 - back])
        back++;
    size_t left = a->count - front - back;
    if (!left || !b->count || a->count < SHORTEST)
        return !left && a->count ? SAME : DIFFERENT;
    if (left == 1)
        return a->count > b->count && front && a->letters[front] == a->letters[front - 1]
                   ? DOUBLED
                   : ONE_LETTER;
    bool swapped = left == 2 && a->count == b->count &&
                   a->letters[front] == b->letters[front + 1] &&
                   a->letters[front + 1] == b->letters[front];
    return swapped ? SWAPPED : DIFFERENT;
}

similar_search similar_begin(span word) {
    return (similar_search){.wanted = plain(word), .best_distance = DIFFERENT};
}

void similar_consider(similar_search *search, span candidate) {
    // A letter takes one byte or two.
    if (candidate.size + 1 < search->wanted.count || candidate.size > 2 * search->wanted.count + 2)
        return;
    plain_word word = plain(candidate);
    unsigned d = distance(&search->wanted, &word);
    if (d < search->best_distance) {
        search->best = candidate;
        search->best_distance = d;
    }
}

bool similar_has_lookalikes(span word, span latin) {
    plain_word a = plain(word), b = plain(latin);
    return word.size > latin.size && distance(&a, &b) == SAME;
}
