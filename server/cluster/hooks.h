// Connects the cluster to what sessions, clients and calls do.
#pragma once

#include "server/cluster/node.h"

void cluster_add_hooks(cluster *cl);
