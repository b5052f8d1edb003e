// Parses a server's link into what a connection needs.
#pragma once

#include "base/error.h"

enum {
    ADDRESS_PART_SIZE = 256,
};

typedef struct address {
    bool secure;
    bool local;                        ///< `host` is the path of a Unix socket.
    char host[ADDRESS_PART_SIZE];      ///< An IPv6 address is without its brackets.
    char authority[ADDRESS_PART_SIZE]; ///< For the Host header.
    uint16_t port;
    char path[ADDRESS_PART_SIZE]; ///< The websocket's URL path.
    char token[ADDRESS_PART_SIZE];
    char watch[ADDRESS_PART_SIZE]; ///< The id of a published session.
} address;

/// Takes the forms that mashzal_connect lists. An error never quotes the link, which is a secret.
bool address_parse(address *to, const char *link, error_info *err);
