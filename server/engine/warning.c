#include "server/engine/warning.h"

static const char *const texts[] = {
    [WARNING_KIND(OLDER_REPLAY)] = "this replay was made with an older emulation; it may differ "
                                   "along the way, and ends where it ended",
    [WARNING_KIND(REPLAY_ENDS_DIFFERENTLY)] =
        "this replay was made with an older emulation, and now ends in another state than it did",
    [WARNING_KIND(INPUTS_PLAYED_AGAIN)] =
        "the server stopped without saving, and its emulation has changed since; the last inputs "
        "were played again, and the result may differ",
    [WARNING_KIND(PAST_LOST)] = "the stored session was damaged; its present state is whole, but "
                                "it cannot be rewound as far as before",
    [WARNING_KIND(EARLIER_STATE)] = "the stored session was damaged, and has gone back to its last "
                                    "sound state; what was done after that is lost",
};

Mashzal__SessionWarning *warning_pack(arena *a, session_warning warning) {
    if (!warning.kind)
        return NULL;
    Mashzal__SessionWarning *packed = arena_message(a, &mashzal__session_warning__descriptor);
    packed->kind = warning.kind;
    packed->frame = warning.frame;
    packed->text = (char *)texts[warning.kind];
    return packed;
}

session_warning warning_unpack(const Mashzal__SessionWarning *packed) {
    bool is_known = packed && (unsigned)packed->kind < COUNT_OF(texts);
    return is_known ? (session_warning){packed->kind, packed->frame} : (session_warning){0};
}
