#include "server/util/random_id.h"

#include <sodium.h>
#include <stdint.h>

void random_text(char *text, size_t length) {
    // No letter that looks like a digit, and nothing that a URL or a shell would take amiss.
    static const char alphabet[32 + 1] = "23456789abcdefghijkmnpqrstuvwxyz";
    randombytes_buf(text, length);
    for (size_t i = 0; i < length; i++)
        text[i] = alphabet[(uint8_t)text[i] % 32];
    text[length] = 0;
}
