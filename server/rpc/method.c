#include "server/rpc/method.h"

#include <assert.h>

void rpc_table_add(rpc_table *table, const rpc_method methods[]) {
    for (const rpc_method *m = methods; m->which; m++) {
        assert((size_t)m->which < RPC_NUMBERS && !table->by_number[m->which]);
        table->by_number[m->which] = m;
    }
}

const rpc_method *rpc_table_find(const rpc_table *table, Mashzal__Request__CallCase which) {
    return (size_t)which < RPC_NUMBERS ? table->by_number[which] : NULL;
}

const char *rpc_method_name(const rpc_method *method) {
    return protobuf_c_message_descriptor_get_field(&mashzal__request__descriptor, method->which)
        ->name;
}
