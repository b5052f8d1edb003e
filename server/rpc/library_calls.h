// Named snapshots and media that the server keeps.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method library_methods[];

/// KeepSnapshot for an internal call. Where a quota would refuse the snapshot, it is kept as one of
/// the automatic ones of rpc/backup.h.
extern const call_stages library_keep_despite_quota;
