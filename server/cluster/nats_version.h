// Which release of nats-server a cluster runs on, and whether that is safe.
#pragma once

#include "server/cluster/nats_client.h"

/// A release as one number, so that later ones compare greater.
#define NATS_RELEASE(major, minor, patch) ((major)*1000000U + (minor)*1000U + (patch))

/// The earliest release that keeps every key through a crash.
#define RECOMMENDED_NATS NATS_RELEASE(2, 10, 0)

/// The release of the server that `c` is connected to. With `all_servers`, the oldest among that
/// and the other servers of its cluster that answer. It blocks.
bool nats_version_find(nats_client *c, bool all_servers, unsigned *release, error_info *err);

/// Fails with ERROR_BAD_SETTING if buckets with so many replicas are unsafe on that release.
bool nats_version_check(unsigned release, unsigned replicas, error_info *err);

/// Logs a warning if there is reason to upgrade.
void nats_version_advise(unsigned release);
