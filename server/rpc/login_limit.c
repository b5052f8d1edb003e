#include "server/rpc/login_limit.h"

#include "server/rpc/service.h"
#include "server/util/log.h"

enum {
    MINUTE = 60000,
};

static throttle *guesses_of(const call *c) {
    return throttle_for(&call_service(c)->wrong_tokens, call_client(c)->connection->address);
}

static bool take_guess(const call *c, throttle *t) {
    return throttle_take(t, uv_now(&call_service(c)->loop), 1, c->limits->wrong_tokens_per_minute,
                         MINUTE);
}

bool call_is_throttled(const call *c) {
    throttle copy = *guesses_of(c);
    return !take_guess(c, &copy);
}

bool call_refuse_guess(call *c, const char *why, error_info *err) {
    if (!take_guess(c, guesses_of(c)))
        return error_raise(err, ERROR_RATE_LIMITED,
                           "too many wrong tokens have come from this address; wait a minute");
    LOG_INFO("wrong token or code", TEXT_FIELD("address", call_client(c)->connection->address));
    return error_raise(err, ERROR_UNAUTHENTICATED, "%s", why);
}
