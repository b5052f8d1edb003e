#include "server/net/networks.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#define UNIX_ADDRESS "unix"

enum {
    IPV6_BITS = 128,
    IPV4_BITS = 32,
    IPV4_PLACE = 12, ///< In an IPv4 address that is mapped to IPv6, as ::ffff:a.b.c.d.
};

typedef struct network {
    int family; ///< AF_UNSPEC for none.
    struct in6_addr base;
    unsigned bits;
} network;

static network of_ipv6(struct in6_addr ip) {
    return (network){IN6_IS_ADDR_V4MAPPED(&ip) ? AF_INET : AF_INET6, ip, IPV6_BITS};
}

static network of_ipv4(struct in_addr ip) {
    struct in6_addr mapped = {.s6_addr = {[IPV4_PLACE - 2] = 0xFF, 0xFF}};
    memcpy(mapped.s6_addr + IPV4_PLACE, &ip, sizeof ip);
    return of_ipv6(mapped);
}

static network parse(const char *text, size_t length) {
    char copy[INET6_ADDRSTRLEN];
    struct in_addr v4;
    struct in6_addr v6;
    if (snprintf(copy, sizeof copy, "%.*s", (int)length, text) >= (int)sizeof copy)
        return (network){0};
    return inet_pton(AF_INET, copy, &v4) == 1    ? of_ipv4(v4)
           : inet_pton(AF_INET6, copy, &v6) == 1 ? of_ipv6(v6)
           : strcmp(copy, UNIX_ADDRESS) == 0     ? (network){.family = AF_UNIX}
                                                 : (network){0};
}

static void print(network n, char address[INET6_ADDRSTRLEN]) {
    const uint8_t *ip = n.base.s6_addr + (n.family == AF_INET ? IPV4_PLACE : 0);
    if (!inet_ntop(n.family, ip, address, INET6_ADDRSTRLEN))
        snprintf(address, INET6_ADDRSTRLEN, "%s", n.family == AF_UNIX ? UNIX_ADDRESS : "unknown");
}

bool networks_add(buffer *networks, const char *text, error_info *err) {
    const char *slash = text + strcspn(text, "/");
    network n = parse(text, slash - text);
    bool ok = n.family || strcmp(text, "none") == 0;
    if (*slash) {
        char *end;
        unsigned long bits = strtoul(slash + 1, &end, 10);
        unsigned most = strchr(text, ':') ? IPV6_BITS : IPV4_BITS;
        ok = n.bits && isdigit((unsigned char)slash[1]) && !*end && bits <= most;
        n.bits -= most - bits;
    }
    if (!ok)
        return error_raise(err, ERROR_BAD_SETTING,
                           "\"%s\" is not like 192.0.2.7, 10.0.0.0/8, fd00::/8, unix or none",
                           text);
    buffer_add(networks, &n, sizeof n);
    return buffer_check(networks, err);
}

static bool holds(const network *n, const network *address) {
    const uint8_t *a = n->base.s6_addr, *b = address->base.s6_addr;
    unsigned whole = n->bits / 8, rest = n->bits % 8;
    return n->family && n->family == address->family && memcmp(a, b, whole) == 0 &&
           (!rest || (a[whole] ^ b[whole]) >> (8 - rest) == 0);
}

bool networks_hold(const buffer *networks, const char *address) {
    network wanted = parse(address, strlen(address));
    for (size_t i = 0; i < networks->size / sizeof(network); i++)
        if (holds((const network *)networks->data + i, &wanted))
            return true;
    return false;
}

void networks_peer(int fd, char address[INET6_ADDRSTRLEN]) {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } peer = {.v6 = {0}};
    getpeername(fd, &peer.any, &(socklen_t){sizeof peer});
    print(peer.any.sa_family == AF_INET    ? of_ipv4(peer.v4.sin_addr)
          : peer.any.sa_family == AF_INET6 ? of_ipv6(peer.v6.sin6_addr)
                                           : (network){.family = peer.any.sa_family},
          address);
}

/// Some proxies add the port, as in 192.0.2.7:80 and [2001:db8::7]:80.
static network parse_hop(const char *text, size_t length) {
    network n = parse(text, length);
    if (n.family)
        return n;
    bool bracketed = *text == '[';
    return parse(text + bracketed, strcspn(text + bracketed, bracketed ? "]" : ":"));
}

bool networks_trace(const buffer *proxies, const char *forwarded, char address[INET6_ADDRSTRLEN]) {
    static const char separators[] = ", \t";
    for (size_t end = strlen(forwarded);;) {
        while (end && strchr(separators, forwarded[end - 1]))
            end--;
        if (!end || !networks_hold(proxies, address))
            return !end;
        size_t start = end;
        while (start && !strchr(separators, forwarded[start - 1]))
            start--;
        network hop = parse_hop(forwarded + start, end - start);
        if (!hop.bits)
            return false;
        print(hop, address);
        end = start;
    }
}
