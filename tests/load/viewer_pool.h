// Viewers by the thousand, each with a libmashzal connection of its own, read by one thread.
//
// A tick with sound says when it happened in guest time. Its delay is how much longer it took to
// arrive than the viewer's quickest tick, and it is late if that is more than its frame lasts.
// Every 16th viewer also decodes its pictures. A bad picture or a lost connection is fatal.
#pragma once

#include <pthread.h>

#include "load/measure.h"

typedef struct crowd_tally {
    uint64_t ticks, bytes;
    uint64_t late; ///< Of those in `delays`.
    delays delays;
} crowd_tally;

typedef struct crowd crowd;

crowd *crowd_start(const hall *h);

/// Connects a viewer to the session that the token is for.
void crowd_add(crowd *c, const char *token);

/// What has come since the last time.
void crowd_take_tally(crowd *c, crowd_tally *out);

/// Hangs up.
void crowd_stop(crowd *c);

/// Calls `take` for each descriptor of an epoll set that is readable, once there is one or a while
/// has passed. It rests for a millisecond first, as waking this thread for every message would
/// cost the sender what viewers on other hosts do not.
void crowd_read_ready(int epoll, void (*take)(void *source));
