// The library's items that a caller may use.
#pragma once

#include "server/rpc/pipeline.h"
#include "server/store/library.h"

/// NULL if there is none, or the caller may not use it.
item *call_find_item(const call *c, const char *id, error_info *err);

/// For `before`: has the contents of a library item that the caller may use put in `batch.found`.
bool call_fetch_item(call *c, const char *id, Mashzal__ItemKind kind, const item **found,
                     error_info *err);

/// The contents of the medium that was fetched with this index.
bool call_fetched_medium(const call *c, size_t index, bytes *contents, error_info *err);

/// Deletes the items that belong to a session.
void call_delete_items(call *c, const session *s);
