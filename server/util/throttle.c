#include "server/util/throttle.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "base/bytes.h"

bool throttle_take(throttle *t, uint64_t now, size_t count, uint32_t most, uint32_t period) {
    double leaked = (double)(now - t->updated) * most / period;
    t->level = GREATER(t->level - leaked, 0);
    t->updated = now;
    if (t->level + (double)count > most)
        return false;
    t->level += (double)count;
    return true;
}

void host_of_address(const char *address, char host[HOST_NAME_BYTES]) {
    struct in6_addr v6;
    if (inet_pton(AF_INET6, address, &v6) != 1) {
        snprintf(host, HOST_NAME_BYTES, "%s", address);
        return;
    }
    memset(v6.s6_addr + sizeof v6 / 2, 0, sizeof v6 / 2);
    inet_ntop(AF_INET6, &v6, host, HOST_NAME_BYTES);
}

throttle *throttle_for(throttle_table *table, const char *address) {
    char host[HOST_NAME_BYTES];
    host_of_address(address, host);
    bytes key = bytes_of_text(host);
    return &table->buckets[crc32(0, key.data, key.size) % THROTTLE_TABLE_SIZE];
}
