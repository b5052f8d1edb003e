#include "lib/failure.h"

#include <assert.h>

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
