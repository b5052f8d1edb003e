#include "server/net/throttle.h"

#include <string.h>
#include <zlib.h>

bool throttle_take(throttle *t, uint64_t now, size_t count, uint32_t most, uint32_t period) {
    double leaked = (double)(now - t->updated) * most / period;
    t->level = GREATER(t->level - leaked, 0);
    t->updated = now;
    if (t->level + (double)count > most)
        return false;
    t->level += (double)count;
    return true;
}

throttle *throttle_for(throttle_table *table, const char *address) {
    return &table->buckets[crc32(0, (const Bytef *)address, strlen(address)) % THROTTLE_TABLE_SIZE];
}
