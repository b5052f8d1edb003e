#include "server/rpc/login_limit.h"

#include "base/phrase.h"
#include "server/rpc/service.h"
#include "server/util/log.h"

enum {
    MINUTE = 60000,
};

static throttle *guesses_in(throttle_table *table, const call *c) {
    return throttle_for(table, call_client(c)->connection->address);
}

static bool take_guess(const call *c, throttle *t, uint32_t most) {
    return throttle_take(t, uv_now(&call_service(c)->loop), 1, most, MINUTE);
}

bool call_is_guessing_codes(const call *c) {
    throttle copy = *guesses_in(&call_service(c)->wrong_codes, c);
    return !take_guess(c, &copy, c->limits->wrong_codes_per_minute);
}

bool call_refuse_code(call *c, error_info *err) {
    take_guess(c, guesses_in(&call_service(c)->wrong_codes, c), c->limits->wrong_codes_per_minute);
    return call_refuse_guess(c, N_("no room has that code"), err);
}

bool call_refuse_guess(call *c, const char *why, error_info *err) {
    if (!take_guess(c, guesses_in(&call_service(c)->wrong_tokens, c),
                    c->limits->wrong_tokens_per_minute))
        return error_raise(err, ERROR_RATE_LIMITED,
                           "too many wrong tokens have come from this address; wait a minute");
    LOG_INFO("wrong token or code", TEXT_FIELD("address", call_client(c)->connection->address));
    return error_raise(err, ERROR_UNAUTHENTICATED, "%s", why);
}
