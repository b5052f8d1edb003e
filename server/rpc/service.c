#include "server/rpc/service.h"

#include <assert.h>

#include "server/rpc/access_calls.h"
#include "server/rpc/create_calls.h"
#include "server/rpc/debug_calls.h"
#include "server/rpc/input_calls.h"
#include "server/rpc/inspect_calls.h"
#include "server/rpc/library_calls.h"
#include "server/rpc/media_calls.h"
#include "server/rpc/profile_calls.h"
#include "server/rpc/program_calls.h"
#include "server/rpc/replay_calls.h"
#include "server/rpc/session_calls.h"
#include "server/rpc/setup_calls.h"
#include "server/rpc/sharing_calls.h"
#include "server/rpc/time_calls.h"
#include "server/rpc/timeline_calls.h"

void service_add_methods(rpc_table *table) {
    rpc_table_add(table, access_methods);
    rpc_table_add(table, create_methods);
    rpc_table_add(table, debug_methods);
    rpc_table_add(table, profile_methods);
    rpc_table_add(table, program_methods);
    rpc_table_add(table, input_methods);
    rpc_table_add(table, inspect_methods);
    rpc_table_add(table, library_methods);
    rpc_table_add(table, media_methods);
    rpc_table_add(table, replay_methods);
    rpc_table_add(table, session_methods);
    rpc_table_add(table, setup_methods);
    rpc_table_add(table, sharing_methods);
    rpc_table_add(table, time_methods);
    rpc_table_add(table, timeline_methods);
}

void service_add_hooks(service *s, const call_hooks *hooks) {
    assert(s->hook_count < MOST_HOOK_TABLES);
    s->hooks[s->hook_count++] = hooks;
}
