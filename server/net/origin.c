#include "server/net/origin.h"

#include <string.h>
#include <strings.h>

static bool is_listed(const char *word, size_t length, const char *words) {
    for (; *words; words += strcspn(words, " ") + 1)
        if (strcspn(words, " ") == length && strncasecmp(words, word, length) == 0)
            return true;
    return false;
}

bool origin_host_is_local(const char *host, const char *names) {
    static const char suffix[] = ".localhost";
    size_t length = strcspn(host, ":"), suffix_length = sizeof suffix - 1;
    if (host[0] == '[' || strspn(host, "0123456789.") == length)
        return true;
    if (length > suffix_length &&
        strncasecmp(host + length - suffix_length, suffix, suffix_length) == 0)
        return true;
    return is_listed(host, length, "localhost ") || is_listed(host, length, names);
}

bool origin_is_allowed(const char *origin, const char *host, const char *origins) {
    const char *authority = strstr(origin, "://");
    return (authority && *host && strcasecmp(authority + 3, host) == 0) ||
           is_listed(origin, strlen(origin), origins);
}
