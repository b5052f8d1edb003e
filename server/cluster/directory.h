// Applies the changes of the directory bucket in order, and tracks how up to date this node is.
//
// A bucket keeps only the latest revision of a key. A gap in the revisions therefore means that a
// page was skipped for a later form of it, which is yet to come. A *barrier* asks for the bucket's
// last revision, and has passed once that revision has come with no new gap.
#pragma once

#include "server/cluster/node.h"

/// The visitor for the backend's watch, with this node as its context. Any thread may call it.
void directory_receive(void *self, const char *key, bytes value, uint64_t revision);

/// Returns a number. Once `cl->barrier.passed` has reached it, this node knows all that any node
/// had stored before this call.
uint64_t directory_want_barrier(cluster *cl);

/// Begins a barrier if one is wanted or a gap is open, and none is under way.
void directory_begin_barrier(cluster *cl);

/// Makes ready to watch from the first revision again, after NATS has lost writes.
void directory_rewind(cluster *cl);

/// Like directory_rewind, for a new node: the barriers start afresh too.
void directory_forget(cluster *cl);
