// Lists of networks, and the address of a client behind proxies. An address is text: IPv4, IPv6,
// or "unix" for a peer on a Unix socket. A list is a buffer, and a zeroed one is empty.
#pragma once

#include <netinet/in.h>

#include "base/buffer.h"

/// Takes an address, ADDRESS/BITS, or "none", which holds no address.
bool networks_add(buffer *networks, const char *text, error_info *err);
bool networks_hold(const buffer *networks, const char *address);

/// The address at the other end of a socket.
void networks_peer(int fd, char address[INET6_ADDRSTRLEN]);

/// Replaces a peer's address with its client's: takes addresses off the end of an X-Forwarded-For
/// header for as long as the one who vouches is among `proxies`. False if some of the header is
/// left, which means that the request may have come from further away.
bool networks_trace(const buffer *proxies, const char *forwarded, char address[INET6_ADDRSTRLEN]);
