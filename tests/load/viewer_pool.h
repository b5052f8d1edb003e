// Viewers by the thousand, each with a libmashzal connection of its own, read by one thread.
//
// A tick with sound says when it happened in guest time. Its delay is how much longer it took to
// arrive than the viewer's quickest tick, and it is late if that is more than its frame lasts.
// Every 16th viewer also decodes its pictures. A bad picture or a lost connection is fatal.
#pragma once

#include <pthread.h>

#include "load/measure.h"

typedef struct viewer_stats {
    uint64_t ticks, bytes;
    uint64_t late; ///< How many of the ticks in `delays` were late.
    delays delays;
} viewer_stats;

typedef struct viewer_pool viewer_pool;

viewer_pool *viewer_pool_start(const test_server *server);

/// Connects a viewer to the session that the token is for.
void viewer_pool_add(viewer_pool *c, const char *token);

/// Gives the counts since the previous call, and resets them.
void viewer_pool_take_stats(viewer_pool *c, viewer_stats *out);

/// Disconnects all viewers, and frees the pool.
void viewer_pool_stop(viewer_pool *c);

/// Calls `take` for each descriptor of an epoll set that is readable, once there is one or a while
/// has passed. It rests for a millisecond first, as waking this thread for every message would
/// cost the sender what viewers on other hosts do not.
void viewer_pool_read_ready(int epoll, void (*take)(void *source));
