#include "server/classroom/look_alike.h"

#include <unicode/uchar.h>
#include <unicode/unorm2.h>
#include <unicode/uspoof.h>
#include <unicode/ustring.h>

#include "base/bytes.h"

enum {
    /// Of UTF-16. Each step can make a name several times longer.
    MOST_UNITS = 4096,
};

typedef struct text16 {
    UChar units[MOST_UNITS];
    int32_t length;
} text16;

static void drop_ignorable(text16 *text) {
    int32_t kept = 0;
    for (int32_t at = 0; at < text->length;) {
        int32_t start = at;
        UChar32 ch;
        U16_NEXT(text->units, at, text->length, ch);
        while (start < at && !u_hasBinaryProperty(ch, UCHAR_DEFAULT_IGNORABLE_CODE_POINT))
            text->units[kept++] = text->units[start++];
    }
    text->length = kept;
}

static uint64_t hash_skeleton(const USpoofChecker *checker, const text16 *text,
                              UErrorCode *status) {
    text16 skeleton;
    skeleton.length = uspoof_getSkeleton(checker, 0, text->units, text->length, skeleton.units,
                                         MOST_UNITS, status);
    size_t size = U_SUCCESS(*status) ? skeleton.length * sizeof(UChar) : 0;
    return bytes_hash((bytes){(const uint8_t *)skeleton.units, size}, 0);
}

// After a failure, ICU's functions do nothing until the status is cleared.
name_shape name_shape_of(const char *name) {
    UErrorCode status = U_ZERO_ERROR;
    text16 typed = {0}, plain, capitals;
    u_strFromUTF8WithSub(typed.units, MOST_UNITS, &typed.length, name, -1, 0xFFFD, NULL, &status);
    typed.length = U_SUCCESS(status) ? typed.length : 0;
    drop_ignorable(&typed);
    const UNormalizer2 *compatible = unorm2_getNFKCInstance(&status);
    plain.length =
        unorm2_normalize(compatible, typed.units, typed.length, plain.units, MOST_UNITS, &status);
    capitals.length =
        u_strToUpper(capitals.units, MOST_UNITS, plain.units, plain.length, "", &status);
    USpoofChecker *checker = uspoof_open(&status);
    name_shape shape = {hash_skeleton(checker, &plain, &status),
                        hash_skeleton(checker, &capitals, &status)};
    uspoof_close(checker);
    uint64_t of_bytes = bytes_hash(bytes_of_text(name), 0);
    return U_SUCCESS(status) ? shape : (name_shape){of_bytes, of_bytes};
}
