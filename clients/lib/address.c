#include "lib/address.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>

#include "lib/failure.h"

enum {
    HTTP_PORT = 80,
    HTTPS_PORT = 443,
    LONGEST_LINK = 1024,
};

static const struct scheme {
    const char *prefix;
    bool secure;
} schemes[] = {{"http://", false}, {"https://", true}, {"ws://", false}, {"wss://", true}};

static bool refuse(error_info *err, const char *why) {
    return failure_raise(err, MASHZAL_BAD_LINK,
                         "the server's link %s; it should look like "
                         "http://HOST:PORT/#token=TOKEN or unix:PATH",
                         why);
}

static bool copy_part(char to[ADDRESS_PART_SIZE], const char *from, size_t size) {
    return snprintf(to, ADDRESS_PART_SIZE, "%.*s", (int)size, from) < ADDRESS_PART_SIZE;
}

/// False if it is there and too long.
static bool take_field(char to[ADDRESS_PART_SIZE], const char *fragment, const char *key) {
    for (const char *next = fragment; *next; next += strcspn(next, "&")) {
        next++;
        if (strncmp(next, key, strlen(key)) == 0) {
            next += strlen(key);
            return copy_part(to, next, strcspn(next, "&"));
        }
    }
    return true;
}

static bool parse_local(address *to, const char *path, error_info *err) {
    if (!*path)
        return refuse(err, "has no path");
    if (strlen(path) >= sizeof((struct sockaddr_un *)0)->sun_path)
        return refuse(err, "has a path that is too long for a socket");
    to->local = true;
    strcpy(to->host, path);
    strcpy(to->authority, "localhost");
    strcpy(to->path, "/ws");
    return true;
}

static bool parse_authority(address *to, error_info *err) {
    bool bracketed = to->authority[0] == '[';
    const char *host = to->authority + bracketed;
    size_t size = strcspn(host, bracketed ? "]" : ":");
    if (!size || (bracketed && !host[size]) || strchr(host, '@'))
        return refuse(err, "has no usable host name");
    copy_part(to->host, host, size);

    const char *rest = host + size + bracketed;
    to->port = to->secure ? HTTPS_PORT : HTTP_PORT;
    if (!*rest)
        return true;
    char *end = NULL;
    unsigned long port =
        *rest == ':' && isdigit((uint8_t)rest[1]) ? strtoul(rest + 1, &end, 10) : 0;
    if (!port || port > UINT16_MAX || *end)
        return refuse(err, "has a port that is not from 1 to 65535");
    to->port = port;
    return true;
}

static bool ends_with(const char *text, size_t size, const char *end) {
    return size >= strlen(end) && memcmp(text + size - strlen(end), end, strlen(end)) == 0;
}

/// The websocket is "ws" in the page's folder.
static bool parse_path(address *to, const char *path, bool of_page) {
    size_t size = strcspn(path, "?");
    if (ends_with(path, size, ".html") || (!of_page && ends_with(path, size, "/ws")))
        size = (const char *)memrchr(path, '/', size) - path;
    else if (ends_with(path, size, "/"))
        size--;
    return snprintf(to->path, sizeof to->path, "%.*s/ws", (int)size, path) < ADDRESS_PART_SIZE;
}

static bool parse_remote(address *to, const char *link, error_info *err) {
    for (const char *c = link; *c; c++)
        if (!isgraph((uint8_t)*c))
            return refuse(err, "holds a space or a character that is not ASCII");
    const char *rest = link;
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        if (strncasecmp(link, schemes[i].prefix, strlen(schemes[i].prefix)) == 0) {
            rest = link + strlen(schemes[i].prefix);
            to->secure = schemes[i].secure;
        }
    }
    if (rest == link && strstr(link, "://"))
        return refuse(err, "has an unknown scheme");
    size_t size = strcspn(rest, "/?");
    bool of_page = rest != link && tolower((uint8_t)*link) == 'h';
    if (!copy_part(to->authority, rest, size) || !parse_path(to, rest + size, of_page))
        return refuse(err, "is too long");
    // Without this a token given as the link would be sent to a name server.
    if (rest == link && !strchr(to->authority, ':'))
        return refuse(err, "has neither a scheme nor a port");
    return parse_authority(to, err);
}

bool address_parse(address *to, const char *link, error_info *err) {
    static const char local[] = "unix:";
    *to = (address){0};
    while (isspace((uint8_t)*link))
        link++;
    size_t size = strlen(link);
    while (size && isspace((uint8_t)link[size - 1]))
        size--;
    char text[LONGEST_LINK];
    if (snprintf(text, sizeof text, "%.*s", (int)size, link) >= LONGEST_LINK)
        return refuse(err, "is too long");

    char *fragment = strrchr(text, '#');
    if (fragment) {
        if (!take_field(to->token, fragment, "token=") ||
            !take_field(to->watch, fragment, "watch="))
            return refuse(err, "is too long");
        *fragment = 0;
    }
    if (strncasecmp(text, local, strlen(local)) == 0)
        return parse_local(to, text + strlen(local), err);
    return parse_remote(to, text, err);
}
